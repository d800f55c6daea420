"""Prices and costs, and what the card then shows of money and of a person's own share."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
