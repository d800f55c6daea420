"""What a fishery is: validated descriptions, and the built-in stocks."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
