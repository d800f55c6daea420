"""Making a stock from people's files."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
