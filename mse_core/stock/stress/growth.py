"""Smaller fish: a lasting change in weight at age."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import SEA, Departure, Stress

GROWTH_SHIFT = Stress(
    "growth-shift",
    N_("A lasting change in the weight of fish"),
    N_("From now on, fish of every age weigh this much more or less. Zones stay put."),
    default=-0.1,
    bounds=(-0.9, 2),
    slider=(-0.5, 0.2, 0.01),
    unit="%",
    effect=lambda change, _year: Departure(weight=1 + change),
    group=SEA,
    condition=N_("fish are up to {strength} lighter"),
    harm=N_("Lighter fish"),
)
