"""Tables, as pure functions of results. Pages, spreadsheets and reports all show the same ones."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
