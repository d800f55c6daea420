"""Landings and releases by fleet, and harvest rates by size (Cox et al. 2023, Table 6)."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from mse_core.messages import N_, InputError, Phrase, unknown
from mse_core.numerics.arrays import Array
from mse_core.performance.score import SHARE
from mse_core.performance.statistic import FLEETS, Statistic
from mse_core.run import Run
from mse_core.stock.description import Stock


class _Fate(NamedTuple):
    """What can become of a fish that is caught, in words for all fleets and for one."""

    label: str
    spoke: str
    fleet_label: str
    fleet_spoke: str
    explanation: str


# By the series of a `Run` that each is the mean of
FATES = {
    "landings": _Fate(
        N_("Landings"),
        N_("Landings"),
        N_("{fleet}: landings"),
        N_("{fleet}: landings"),
        N_("The mean weight landed in a year."),
    ),
    "releases": _Fate(
        N_("Releases"),
        N_("Few releases"),
        N_("{fleet}: releases"),
        N_("{fleet}: few releases"),
        N_("The mean weight of undersized fish put back in a year, whether they live or die."),
    ),
    "dead_releases": _Fate(
        N_("Deaths from release"),
        N_("Few deaths from release"),
        N_("{fleet}: deaths from release"),
        N_("{fleet}: few deaths from release"),
        N_("The mean weight that the stock loses in a year because small fish were put back."),
    ),
}


def fates_of(stock: Stock) -> list[str]:
    """The keys of `FATES` that apply. Only a stock with a size limit has live releases."""
    if stock.counts_discards:
        return ["landings", "dead_releases"]
    return list(FATES) if stock.size_limit else ["landings"]


def fleet_statistics(stock: Stock) -> dict[str, Statistic]:
    """Those that say more about a stock than its catch does."""
    fates, labels = fates_of(stock), stock.fleet_labels
    found = [*map(fate_statistic, fates[1:]), *(_SIZE_RATES if stock.size_limit else ())]
    if len(labels) > 1:
        found += [fate_statistic(f, word, label) for word, label in labels.items() for f in fates]
    return {statistic.name: replace(statistic, group=FLEETS) for statistic in found}


def fleet_statistic_named(name: str) -> Statistic | None:
    """Whatever the stock. The fleet's word, such as trap in releases_trap, is taken on trust."""
    for fate in FATES:
        if name == fate or name.startswith(f"{fate}_"):
            return fate_statistic(fate, name[len(fate) + 1 :])
    return next((rate for rate in _SIZE_RATES if rate.name == name), None)


def fate_statistic(name: str, word: str | None = None, label: str = "") -> Statistic:
    """The yearly mean of one of `FATES`, for the fleet with that word or else for all."""

    def compute(run: Run, rows: slice) -> Array:
        if word and word not in run.fleets:
            raise unknown("fleet", word, run.fleets)
        own = [not word or fleet == word for fleet in run.fleets]
        mean: Array = _series(run, name)[rows][:, own].sum(axis=1).mean(axis=0)
        return mean

    fate, wanted = FATES[name], name == "landings"
    if not word:
        return Statistic(name, fate.label, fate.spoke, fate.explanation, "stock", compute, wanted)
    title, spoke = (Phrase(t, fleet=label or word) for t in (fate.fleet_label, fate.fleet_spoke))
    return Statistic(f"{name}_{word}", title, spoke, fate.explanation, "stock", compute, wanted)


def _series(run: Run, name: str) -> Array:
    series: Array = getattr(run, name)
    if not series.size:
        raise InputError("This stock has no size limit, so it has no releases to count.")
    return series


def _mean_rate(size: int) -> Callable[[Run, slice], Array]:
    return lambda run, rows: _series(run, "size_rates")[rows, size].mean(axis=0)


_SIZE_RATES = (
    Statistic(
        "legal_harvest_rate",
        N_("Harvest rate of legal fish"),
        N_("Legal fish left alone"),
        N_("The share of the weight of legal-sized fish that is landed in a year."),
        "%",
        _mean_rate(0),
        higher_is_better=False,
        limits=SHARE,
    ),
    Statistic(
        "sublegal_harvest_rate",
        N_("Harvest rate of undersized fish"),
        N_("Small fish left alone"),
        N_("The share of the weight of undersized fish that is caught in a year, kept or not."),
        "%",
        _mean_rate(1),
        higher_is_better=False,
        limits=SHARE,
    ),
)
