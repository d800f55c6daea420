"""Pure functions from results to the sentences that title charts and tables."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
