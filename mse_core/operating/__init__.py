"""The true stock: its dynamics, its equilibrium, its past and its simulated futures."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
