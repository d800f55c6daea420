"""Objectives, scores and advice."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
