"""What every figure is made of: its sheet, marks, colours and text."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
