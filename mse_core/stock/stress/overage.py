"""Implementation error: the catch overruns its limit, openly or not."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import FISHERY, Departure, Stress

OVERAGE = Stress(
    "overage",
    N_("Catch goes over the quota"),
    N_("This much more than the quota is caught each year. It is all reported."),
    default=0.1,
    bounds=(-1, 5),
    slider=(0, 0.5, 0.01),
    unit="%",
    effect=lambda share, _year: Departure(catch=1 + share),
    settled_by_data=True,
    group=FISHERY,
    condition=N_("the catch is up to {strength} over the quota"),
)
UNREPORTED_CATCH = Stress(
    "unreported-catch",
    N_("Some catch goes unreported"),
    N_("The fleets take this much more than they report. It counts in no catch or revenue."),
    default=0.2,
    bounds=(0, 5),
    slider=(0, 1, 0.01),
    unit="%",
    effect=lambda share, _year: Departure(unreported=1 + share),
    group=FISHERY,
    condition=N_("unreported catch adds up to {strength} to the quota"),
)
