"""Samples the posterior of a catch-at-age model (Edwards, Haigh and Starr 2012, Appendix B).

`problem` needs only NumPy. The other modules need the `posterior` extra: NumPyro and JAX.
"""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
