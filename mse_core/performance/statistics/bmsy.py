"""Spawning biomass against BMSY and the limit (Forrest et al. 2018, section 2.2.3)."""

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import RISKS, STOCK, Statistic
from mse_core.performance.statistics import agencies
from mse_core.run import Run


def _final_b_bmsy(run: Run, rows: slice) -> Array:
    return ratio(run.spawning_biomass[rows][-1], run.bmsy)


FINAL_B_BMSY = Statistic(
    "final_b_bmsy",
    N_("Final stock size against BMSY"),
    N_("Stock against BMSY"),
    N_("Spawning biomass in the last year, as a share of the size that yields the most."),
    "%",
    _final_b_bmsy,
    group=STOCK,
)
BELOW_LRP = Statistic(
    "below_lrp",
    N_("Chance of ending in the Critical zone"),
    N_("Out of the Critical zone"),
    N_("Whether spawning biomass in the period's last year is under the limit reference point."),
    "%",
    lambda run, rows: run.under_limit[rows][-1],
    higher_is_better=False,
    by_mean=True,
    limits=SHARE,
    group=RISKS,
)
EVER_BELOW_LRP = Statistic(
    "ever_below_lrp",
    N_("Chance of ever being Critical"),
    N_("Never Critical"),
    agencies.RISK_2.explanation,
    "%",
    agencies.RISK_2.compute,
    higher_is_better=False,
    by_mean=True,
    limits=SHARE,
    group=RISKS,
)
