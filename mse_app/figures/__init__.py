"""Pure functions from results to Plotly figures. Pages, downloads and reports share them."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
