"""Harvest control rules. Each module has a rule, and the kinds that pair it with an indicator."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
