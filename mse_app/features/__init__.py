"""What each part of the dashboard does, apart from its pages' layout."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
