"""Breaking points: how strong each stress must be before a procedure misses an objective."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
