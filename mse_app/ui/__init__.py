"""The shell, slots, controls and widgets. Nothing here is about one feature."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
