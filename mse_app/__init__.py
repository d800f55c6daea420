"""The dashboard, its queue and its command line. Nothing here is a public Python API."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
