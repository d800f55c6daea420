"""Estimators of the stock. They see observations and stated assumptions, never the truth."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
