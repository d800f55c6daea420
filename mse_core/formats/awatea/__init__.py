"""The input files of Awatea."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
