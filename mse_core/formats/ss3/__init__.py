"""The report of a Stock Synthesis model, versions 3.24 and 3.30 (Methot and Wetzel 2013)."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
