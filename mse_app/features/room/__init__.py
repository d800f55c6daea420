"""A shared workshop: joining it, and proposing in it."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
