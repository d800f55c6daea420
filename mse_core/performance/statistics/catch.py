"""The size and steadiness of the catch (Cox et al. 2010, Table 3)."""

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.performance.statistic import CATCH, Statistic
from mse_core.run import Run


def _aav_pct(run: Run, rows: slice) -> Array:
    """Mean absolute change between years inside the period, as a percentage of mean catch."""
    catch = run.catch[rows]
    change = np.abs(np.diff(catch, axis=0)).sum(axis=0) / max(len(catch) - 1, 1)
    return 100 * ratio(change, catch.mean(axis=0))


AVG_CATCH = Statistic(
    "avg_catch",
    N_("Average catch"),
    N_("Average catch"),
    N_("The mean yearly catch over the period."),
    "stock",
    lambda run, rows: run.catch[rows].mean(axis=0),
    group=CATCH,
)
AAV_PCT = Statistic(
    "aav_pct",
    N_("Yearly change in catch"),
    N_("Steady catch"),
    N_("How much the catch moves from one year to the next, on average (AAV)."),
    "points",
    _aav_pct,
    higher_is_better=False,
    group=CATCH,
)
CATCH_P05 = Statistic(
    "catch_p05",
    N_("Catch in a lean year"),
    N_("Lean-year catch"),
    N_("The catch that is beaten in 19 years out of 20."),
    "stock",
    lambda run, rows: np.quantile(run.catch[rows], 0.05, axis=0),
    group=CATCH,
)
