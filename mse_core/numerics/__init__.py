"""Batched optimisers, linear algebra and random streams. Nothing here is about fish."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
