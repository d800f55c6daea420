"""Stress tests: ways in which the future can differ from what a scenario says.

To add one, declare a `Stress` in a module of this package and list that module below.
"""

from collections.abc import Mapping

from mse_core.registry import declared
from mse_core.stock.stress.departure import Departure, Stress

# Private: docs/python.md lists what is public.
__all__: list[str] = []

STRESSES = declared(
    Stress,
    "mse_core.stock.stress.survey",
    "mse_core.stock.stress.recruitment",
    "mse_core.stock.stress.mortality",
    "mse_core.stock.stress.growth",
    "mse_core.stock.stress.overage",
    "mse_core.stock.stress.missed_surveys",
    "mse_core.stock.stress.release_rates",
    "mse_core.stock.stress.effort",
    "mse_core.stock.stress.monitoring",
)


def departure_in(year: int, strengths: Mapping[str, float]) -> Departure:
    """What the named stress tests do together in a projection year, of which the first is 1."""
    effects = (STRESSES[name].effect(strengths[name], year) for name in sorted(strengths))
    return sum(effects, Departure())
