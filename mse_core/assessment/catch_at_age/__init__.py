"""The catch-at-age model of Cox et al. (2010), which the kind `catch-age` fits."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
