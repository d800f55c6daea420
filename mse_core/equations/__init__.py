"""The equations that the operating model and the estimators share."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
