"""Implementation error: the catch overruns its limit."""

from mse_core.messages import N_
from mse_core.stock.stress.departure import Departure, Stress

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
)
