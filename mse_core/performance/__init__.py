"""Measures runs: periods, statistics, objectives and tuning."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
