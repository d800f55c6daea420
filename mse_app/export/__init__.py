"""Files that leave the dashboard: pictures, spreadsheets and reports."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
