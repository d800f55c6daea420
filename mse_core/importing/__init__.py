"""Turns a person's files, or a sketch, into a stock that is ready to evaluate."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
