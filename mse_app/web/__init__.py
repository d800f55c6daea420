"""What the pages share: the shell, the drawing of a screen, routes and widgets."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
