"""The input files of Punt's rebuilding program."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
