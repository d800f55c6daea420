"""The statistical catch-at-age (SCA) model of Forrest et al. (2018), for `assessment=full`."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
