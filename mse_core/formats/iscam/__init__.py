"""The data files and reports of iSCAM."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
