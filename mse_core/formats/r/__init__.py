"""R's saved files, read and written as data. Nothing in them is ever run."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
