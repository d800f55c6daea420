"""The true stock: its dynamics, its equilibrium, its past and its simulated futures."""
