"""Downloads, notes and the report."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
