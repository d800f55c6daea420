"""Landings and releases by fleet, and harvest rates by size (Cox et al. 2023, Table 6)."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from mse_core.arrays import Array
from mse_core.messages import N_, InputError, Phrase, unknown
from mse_core.performance.statistic import Statistic
from mse_core.run import Run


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


def fleet_statistics(
    labels: Mapping[str, str], *, releasing: bool, lone: bool = False
) -> dict[str, Statistic]:
    """For fleets by their word. A `lone` fleet's own are left out unless they are asked for."""
    fates = list(FATES) if releasing else ["landings"]
    found = [_of_all(fate) for fate in fates[1:]] + (list(_SIZE_RATES) if releasing else [])
    if len(labels) > 1 or lone:
        found += [_of_fleet(fate, word, label) for word, label in labels.items() for fate in fates]
    return {statistic.name: statistic for statistic in found}


def named_fleet(name: str) -> str:
    """The fleet's word in a statistic's name, such as trap in releases_trap."""
    return next((name[len(fate) + 1 :] for fate in FATES if name.startswith(f"{fate}_")), "")


def _of_all(name: str) -> Statistic:
    fate = FATES[name]
    return Statistic(
        name,
        fate.label,
        fate.spoke,
        fate.explanation,
        "stock",
        False,
        lambda run, rows: _series(run, name)[rows].sum(axis=1).mean(axis=0),
    )


def _of_fleet(name: str, word: str, label: str) -> Statistic:
    def compute(run: Run, rows: slice) -> Array:
        if word not in run.fleets:
            raise unknown("fleet", word, run.fleets)
        mean: Array = _series(run, name)[rows, run.fleets.index(word)].mean(axis=0)
        return mean

    fate = FATES[name]
    texts = Phrase(fate.fleet_label, fleet=label), Phrase(fate.fleet_spoke, fleet=label)
    return Statistic(
        f"{name}_{word}", *texts, fate.explanation, "stock", name == "landings", compute
    )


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
        False,
        _mean_rate(0),
    ),
    Statistic(
        "sublegal_harvest_rate",
        N_("Harvest rate of undersized fish"),
        N_("Small fish left alone"),
        N_("The share of the weight of undersized fish that is caught in a year, kept or not."),
        "%",
        False,
        _mean_rate(1),
    ),
)
