"""What a room has made: the document, and the database that keeps it."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
