"""What the procedure decided: quotas, closures, failed assessments and the first step."""

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.performance.statistic import CATCH, QUOTA, Statistic
from mse_core.procedure.limits import Reason
from mse_core.run import Run


def _aav_entry_pct(run: Run, rows: slice) -> Array:
    """Forrest et al. (2018), eq. 2, which also counts the change into the period's first year."""
    change = np.abs(np.diff(run.catch, axis=0, prepend=run.last_catch[np.newaxis]))
    return 100 * ratio(change[rows].sum(axis=0), run.catch[rows].sum(axis=0))


CLOSED_YEARS = Statistic(
    "closed_years",
    N_("Years with a quota of exactly zero"),
    N_("Quota above zero"),
    N_("The number of years with a quota of zero."),
    "",
    lambda run, rows: (run.limit[rows] <= 0).sum(axis=0),
    higher_is_better=False,
    by_mean=True,
    group=QUOTA,
)
FAILED_FITS = Statistic(
    "failed_fits",
    N_("Failed assessments"),
    N_("Assessments that work"),
    N_("The number of years in which the assessment failed and the quota was carried over."),
    "",
    lambda run, rows: (run.reason[rows] == Reason.FAILED_FIT).sum(axis=0),
    higher_is_better=False,
    by_mean=True,
    group=QUOTA,
)
AVG_LIMIT = Statistic(
    "avg_limit",
    N_("Average quota"),
    N_("Average quota"),
    N_("The mean yearly catch limit. It is above the catch when the stock cannot supply it."),
    "stock",
    lambda run, rows: run.limit[rows].mean(axis=0),
    group=QUOTA,
)
AAV_ENTRY_PCT = Statistic(
    "aav_entry_pct",
    N_("Yearly change in catch, first step included"),
    N_("Steady catch from the start"),
    N_("Like the yearly change (AAV), but it also counts the step into the first year."),
    "points",
    _aav_entry_pct,
    higher_is_better=False,
    group=CATCH,
)
CLOSURE_YEARS = Statistic(
    "closure_years",
    N_("Years closed"),
    N_("Fishery open"),
    N_("The number of years with no quota, or with at most 1% of the average past catch."),
    "",
    lambda run, rows: (run.limit[rows] <= run.closure_limit).sum(axis=0),
    higher_is_better=False,
    by_mean=True,
    group=QUOTA,
)
