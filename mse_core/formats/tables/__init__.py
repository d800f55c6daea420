"""People's own tables: their layouts, and which column is which."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
