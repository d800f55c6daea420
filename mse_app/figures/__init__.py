"""Pure functions from results to Plotly figures. Pages, downloads and reports share them."""
