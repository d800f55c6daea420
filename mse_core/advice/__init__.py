"""Rebuilding plans and decision tables: the closed loop, under the procedures of each."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
