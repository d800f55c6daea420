"""Implementation error under effort control: a day at sea does not always kill the same share."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import FISHERY, Departure, Stress

EFFORT_ERROR = Stress(
    "effort-error",
    N_("The same effort catches more in some years"),
    N_("Catchability varies with this log-scale SD. Only rules that set effort feel it."),
    default=0.2,
    bounds=(0, 3),
    slider=(0, 0.6, 0.01),
    effect=lambda sd, _year: Departure(effort_sd=sd),
    settled_by_data=True,
    group=FISHERY,
    condition=N_("the catch for the same effort varies by up to {strength}"),
)
EFFORT_CREEP = Stress(
    "effort-creep",
    N_("The fleets get better at catching fish"),
    N_("Each year the same effort fishes this much harder. Only rules that set effort feel it."),
    default=0.02,
    bounds=(-0.2, 0.2),
    slider=(0, 0.05, 0.005),
    unit="%",
    effect=lambda rise, year: Departure(fishing_power=(1 + rise) ** year),
    settled_by_data=True,
    group=FISHERY,
    condition=N_("the fleets get better at catching fish by up to {strength}"),
    timing="yearly",
)
