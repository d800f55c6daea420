"""The surplus production model of Cox et al. (2010)."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
