"""Fits an operating model to a stock's history."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
