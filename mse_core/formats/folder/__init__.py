"""The stock folder, our own format."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
