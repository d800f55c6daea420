"""The survey's worth: monitoring plans, compared at the same conservation risk."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
