"""The statistics of the tuna commissions and of ICES.

The definitions are those of ICCAT's swordfish MSE (nswo-mse, R/PMs.R) and of the R package mse
(data-raw/statistics.R). A stock exactly at BMSY, or fished exactly at FMSY, is on neither side.
"""

from collections.abc import Callable

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, Mask, ratio
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import AGENCIES, QUOTA, Statistic
from mse_core.run import Run


def share_of_years(holds: Callable[[Run], Mask]) -> Callable[[Run, slice], Array]:
    """The `compute` of a statistic, given in which years and replicates something holds."""
    return lambda run, rows: holds(run)[rows].mean(axis=0)


def _largest_cut_pct(run: Run, rows: slice) -> Array:
    """A change from a quota of 0 has no size, and counts as no cut."""
    before, after = run.limit[rows][:-1], run.limit[rows][1:]
    largest: Array = ratio(before - after, before).max(axis=0, initial=0)
    return 100 * largest


def _changes_from_zero(run: Run, rows: slice) -> Array:
    before, after = run.limit[rows][:-1], run.limit[rows][1:]
    count: Array = ((before <= 0) & (after > 0)).sum(axis=0)
    return count


P_GREEN = Statistic(
    "p_green",
    N_("Years in the Kobe green"),
    N_("Kobe green"),
    N_("The share of years with spawning biomass over BMSY and fishing under FMSY (PGK)."),
    "%",
    share_of_years(lambda run: (run.spawning_biomass > run.bmsy) & (run.f_fmsy < 1)),
    share_of_years=True,
    limits=SHARE,
    group=AGENCIES,
)
P_OVERFISHING = Statistic(
    "p_overfishing",
    N_("Years of overfishing"),
    N_("No overfishing"),
    N_("The share of years with fishing mortality over FMSY."),
    "%",
    share_of_years(lambda run: run.f_fmsy > 1),
    higher_is_better=False,
    share_of_years=True,
    limits=SHARE,
    group=AGENCIES,
)
P_OVERFISHED = Statistic(
    "p_overfished",
    N_("Years overfished (under BMSY)"),
    N_("Not overfished"),
    N_("The share of years with spawning biomass under BMSY."),
    "%",
    share_of_years(lambda run: run.spawning_biomass < run.bmsy),
    higher_is_better=False,
    share_of_years=True,
    limits=SHARE,
    group=AGENCIES,
)
RISK_1 = Statistic(
    "risk_1",
    N_("Years Critical (risk 1)"),
    N_("Few years Critical (risk 1)"),
    N_("The share of years with spawning biomass under the limit reference point."),
    "%",
    share_of_years(lambda run: run.under_limit),
    higher_is_better=False,
    share_of_years=True,
    limits=SHARE,
    group=AGENCIES,
)
RISK_2 = Statistic(
    "risk_2",
    N_("Ever Critical (risk 2)"),
    N_("Never Critical (risk 2)"),
    N_("Whether spawning biomass is under the limit reference point in any year of the period."),
    "%",
    lambda run, rows: run.under_limit[rows].max(axis=0),
    higher_is_better=False,
    by_mean=True,
    limits=SHARE,
    group=AGENCIES,
)
RISK_3 = Statistic(
    "risk_3",
    N_("Critical in the worst year (risk 3)"),
    N_("Safe in the worst year (risk 3)"),
    N_(
        "The share of futures under the limit reference point, in the year when that share is "
        "largest. With few futures it comes out too high."
    ),
    "%",
    lambda run, rows: 1.0 * run.under_limit[rows],
    higher_is_better=False,
    by_mean=True,
    limits=SHARE,
    peak_year=True,
    group=AGENCIES,
)
LARGEST_CUT_PCT = Statistic(
    "largest_cut_pct",
    N_("Largest cut in the quota"),
    N_("No deep cuts"),
    N_(
        "The largest fall in the quota from one year of the period to the next. The step into its "
        "first year is left out, and so are changes from a quota of zero."
    ),
    "points",
    _largest_cut_pct,
    higher_is_better=False,
    limits=(0, 100),
    group=QUOTA,
)
CHANGES_FROM_ZERO = Statistic(
    "changes_from_zero",
    N_("Reopenings"),
    N_("Few reopenings"),
    N_("How often the quota rises from zero. Such a change has no size in percent."),
    "",
    _changes_from_zero,
    higher_is_better=False,
    by_mean=True,
    group=QUOTA,
)
