"""The statistical catch-at-age model of Forrest et al. (2018), which `assessment=full` fits."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
