"""People's own scenarios."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
