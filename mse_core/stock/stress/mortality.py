"""Stress tests of natural mortality: a lasting rise, and depensatory mortality."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import SEA, Departure, Stress

HIGHER_MORTALITY = Stress(
    "higher-mortality",
    N_("More fish die of natural causes"),
    N_("Natural mortality rises by this much from now on. Zones stay where they were."),
    default=0.25,
    bounds=(-0.9, 5),
    slider=(0, 1, 0.05),
    unit="%",
    effect=lambda rise, _year: Departure(mortality=1 + rise),
    group=SEA,
    condition=N_("natural deaths rise by up to {strength}"),
)
DEPENSATION = Stress(
    "depensation",
    N_("More fish die when the stock is small"),
    N_(
        "Natural mortality rises as the stock shrinks, by up to this much when it is nearly "
        "gone. Zones stay where they were."
    ),
    default=0.25,
    bounds=(0, 5),
    slider=(0, 1, 0.05),
    unit="%",
    effect=lambda rise, _year: Departure(depensation=rise),
    group=SEA,
    condition=N_("natural deaths in a small stock rise by up to {strength}"),
)
