"""The kinds of work that the queue can be given."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
