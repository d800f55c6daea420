"""Management procedures: an estimator, a control rule and limits on the quota."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
