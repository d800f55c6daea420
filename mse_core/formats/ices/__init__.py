"""The files of assessments in the ICES tradition: SAM's fits, FLR's objects and Lowestoft files."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
