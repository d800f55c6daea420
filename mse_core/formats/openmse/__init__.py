"""The Data sheets of openMSE and DLMtool."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
