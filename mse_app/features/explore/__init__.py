"""The procedure on the sliders, and those that are kept."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
