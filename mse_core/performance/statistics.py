"""Performance statistics (Cox et al. 2010; Forrest et al. 2018), each within a replicate."""

from functools import lru_cache

import numpy as np

from mse_core.messages import N_, unknown
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.equilibrium import CONSERVATION_LIMIT, LIMIT_REFERENCE
from mse_core.performance.fleet_statistics import fleet_statistic_named, fleet_statistics
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import Statistic
from mse_core.procedure.limits import Reason
from mse_core.run import Run
from mse_core.stock.description import Stock


def _aav_pct(run: Run, rows: slice) -> Array:
    """Mean absolute change between years inside the period, as a percentage of mean catch."""
    catch = run.catch[rows]
    change = np.abs(np.diff(catch, axis=0)).sum(axis=0) / max(len(catch) - 1, 1)
    return 100 * ratio(change, catch.mean(axis=0))


def _aav_entry_pct(run: Run, rows: slice) -> Array:
    """Forrest et al. (2018), eq. 2, which also counts the change into the period's first year."""
    change = np.abs(np.diff(run.catch, axis=0, prepend=run.last_catch[np.newaxis]))
    return 100 * ratio(change[rows].sum(axis=0), run.catch[rows].sum(axis=0))


def _final_b_bmsy(run: Run, rows: slice) -> Array:
    return ratio(run.spawning_biomass[rows][-1], run.bmsy)


_ALL = (
    Statistic(
        "avg_catch",
        N_("Average catch"),
        N_("Average catch"),
        N_("The mean yearly catch over the period."),
        "stock",
        True,
        lambda run, rows: run.catch[rows].mean(axis=0),
    ),
    Statistic(
        "aav_pct",
        N_("Yearly change in catch"),
        N_("Steady catch"),
        N_("How much the catch moves from one year to the next, on average (AAV)."),
        "points",
        False,
        _aav_pct,
    ),
    Statistic(
        "catch_p05",
        N_("Catch in a lean year"),
        N_("Lean-year catch"),
        N_("The catch that is beaten in 19 years out of 20."),
        "stock",
        True,
        lambda run, rows: np.quantile(run.catch[rows], 0.05, axis=0),
    ),
    Statistic(
        "avg_depletion",
        N_("Average stock size"),
        N_("Stock size"),
        N_("Mean spawning biomass over the period, as a share of unfished."),
        "unfished",
        True,
        lambda run, rows: run.depletion[rows].mean(axis=0),
    ),
    Statistic(
        "final_depletion",
        N_("Final stock size"),
        N_("Final stock size"),
        N_("Spawning biomass at the start of the period's last year, as a share of unfished."),
        "unfished",
        True,
        lambda run, rows: run.depletion[rows][-1],
    ),
    Statistic(
        "p_cons",
        N_("Years above the conservation limit"),
        N_("Safe years"),
        N_("The share of years with spawning biomass above 20% of unfished (Pcons)."),
        "%",
        True,
        lambda run, rows: (run.depletion[rows] > CONSERVATION_LIMIT).mean(axis=0),
        share_of_years=True,
        limits=SHARE,
    ),
    Statistic(
        "avg_cpue",
        N_("Average catch rate"),
        N_("Catch rate"),
        N_("The mean catch per unit of effort that the fishery can expect."),
        "catch_rate",
        True,
        lambda run, rows: run.catch_rate[rows].mean(axis=0),
    ),
    Statistic(
        "final_b_bmsy",
        N_("Final stock size against BMSY"),
        N_("Stock against BMSY"),
        N_("Spawning biomass in the last year, as a share of the size that yields the most."),
        "%",
        True,
        _final_b_bmsy,
    ),
    Statistic(
        "below_lrp",
        N_("Chance of ending in the Critical zone"),
        N_("Out of the Critical zone"),
        N_("Whether spawning biomass in the period's last year is under 40% of BMSY."),
        "%",
        False,
        lambda run, rows: _final_b_bmsy(run, rows) < LIMIT_REFERENCE,
        by_mean=True,
        limits=SHARE,
    ),
    Statistic(
        "closed_years",
        N_("Years with a quota of exactly zero"),
        N_("Quota above zero"),
        N_("The number of years with a quota of zero."),
        "",
        False,
        lambda run, rows: (run.limit[rows] <= 0).sum(axis=0),
        by_mean=True,
    ),
    Statistic(
        "failed_fits",
        N_("Failed assessments"),
        N_("Assessments that work"),
        N_("The number of years in which the assessment failed and the quota was carried over."),
        "",
        False,
        lambda run, rows: (run.reason[rows] == Reason.FAILED_FIT).sum(axis=0),
        by_mean=True,
    ),
    Statistic(
        "avg_limit",
        N_("Average quota"),
        N_("Average quota"),
        N_("The mean yearly catch limit. It is above the catch when the stock cannot supply it."),
        "stock",
        True,
        lambda run, rows: run.limit[rows].mean(axis=0),
    ),
    Statistic(
        "aav_entry_pct",
        N_("Yearly change in catch, first step included"),
        N_("Steady catch from the start"),
        N_("Like the yearly change (AAV), but it also counts the step into the first year."),
        "points",
        False,
        _aav_entry_pct,
    ),
    Statistic(
        "closure_years",
        N_("Years closed"),
        N_("Fishery open"),
        N_("The number of years with no quota, or with at most 1% of the average past catch."),
        "",
        False,
        lambda run, rows: (run.limit[rows] <= run.closure_limit).sum(axis=0),
        by_mean=True,
    ),
)
STATISTICS = {statistic.name: statistic for statistic in _ALL}
# The five of Forrest et al. (2018), in the order of the caption of their Figure 10
FORREST_STATISTICS = ("final_depletion", "final_b_bmsy", "avg_catch", "aav_entry_pct", "below_lrp")


@lru_cache(maxsize=32)
def statistics_of(stock: Stock) -> dict[str, Statistic]:
    """The usual ones, and those of the stock's fleets and releases."""
    return STATISTICS | fleet_statistics(stock)


def find_statistic(name: str, stock: Stock | None = None) -> Statistic:
    """Without a stock, a fleet's name is taken on trust until a run is measured."""
    known = statistics_of(stock) if stock else STATISTICS
    if found := known.get(name) or (None if stock else fleet_statistic_named(name)):
        return found
    raise unknown("statistic", name, known)
