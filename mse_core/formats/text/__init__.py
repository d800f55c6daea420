"""From bytes to sheets, cells and yearly tables, whatever they hold."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
