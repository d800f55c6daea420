"""Later years against the projected range."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
