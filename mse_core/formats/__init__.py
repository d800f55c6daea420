"""Readers and writers of outside files."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
