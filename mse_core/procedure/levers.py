"""The settings of any procedure that say how its quota is fished, and by whom."""

import math
from functools import lru_cache

from mse_core.messages import N_, Amount, InputError, Phrase
from mse_core.parameter import Parameter, Values
from mse_core.stock.description import Stock
from mse_core.stock.management import STATUS_QUO, Regulations

SHARE = "share_"
_RELEASING = ("retention", "size-limit")
_ROUNDING = 1e-9

RETENTION = Parameter(
    "retention",
    N_("Small fish"),
    N_("With full retention, every fish that is caught is landed and counts against the quota."),
    default="size-limit",
    form="choice",
    choices={"size-limit": N_("Release them"), "full": N_("Full retention")},
)


@lru_cache(maxsize=32)
def levers_of(stock: Stock) -> tuple[Parameter, ...]:
    """Those for releases if the stock has a size limit, and for shares if it has several fleets."""
    labels = stock.fleet_labels
    levers = []
    if limit := stock.size_limit:
        levers += [RETENTION, _size_limit(limit), *(_cut(*fleet) for fleet in labels.items())]
    if len(labels) > 1:
        levers += [_share(*fleet) for fleet in labels.items()]
    return tuple(levers)


def regulations(stock: Stock, values: Values) -> Regulations:
    """How the quota is fished under a procedure's levers."""
    if all(values.get(lever.name, lever.default) == lever.default for lever in levers_of(stock)):
        return STATUS_QUO
    full, fleets = values.get("retention") == "full", stock.active_fleets
    return Regulations(
        size_limit=None if full else values.get("size_limit"),
        full_retention=full,
        avoided={name: values.get(f"cut_{word}", 0) for word, name in fleets.items()},
        shares=quota_shares(stock, values),
    )


def changes_releases(stock: Stock, values: Values) -> bool:
    """Whether a procedure departs from the stock's own way of fishing, where that has releases."""
    return bool(stock.size_limit) and regulations(stock, values) != STATUS_QUO


def resting_shares(stock: Stock) -> dict[str, float]:
    """Where each share's slider starts: at today's, to the nearest percent."""
    shares = stock.fleet_shares
    return {f"{SHARE}{word}": round(shares[name], 2) for word, name in stock.active_fleets.items()}


def quota_shares(stock: Stock, values: Values) -> dict[str, float]:
    """By fleet. Those without a share of their own divide the rest as they do now."""
    asked = {name: values.get(f"{SHARE}{word}") for word, name in stock.active_fleets.items()}
    given = {name: share for name, share in asked.items() if share is not None}
    others = {name: stock.fleet_shares[name] for name in asked if name not in given}
    if not given:
        return others
    rest = 1 - sum(given.values())
    if rest < -_ROUNDING or (rest > _ROUNDING and not others):
        raise InputError(
            "The fleets' shares of the quota add up to {total}%, but must add up to 100%. "
            "Leave one fleet's share off, and it gets the rest.",
            total=Amount(round(100 * (1 - rest), 6)),
        )
    scale = max(rest, 0) / (sum(others.values()) or 1)
    return {name: given[name] if name in given else scale * others[name] for name in asked}


def _size_limit(usual: float) -> Parameter:
    return Parameter(
        "size_limit",
        N_("Size limit"),
        N_("Shorter fish are released, and some of them die. Only landings use up the quota."),
        default=usual,
        bounds=(0, 1000),
        slider=(math.floor(0.6 * usual), math.ceil(1.25 * usual), 1),
        short=N_("size limit"),
        unit="cm",
        needs=_RELEASING,
    )


def _cut(word: str, label: str) -> Parameter:
    return Parameter(
        f"cut_{word}",
        Phrase(N_("{fleet}: cut in small fish caught"), fleet=label),
        N_("The share of undersized fish that this fleet avoids, by changing its gear or grounds."),
        default=0,
        bounds=(0, 1),
        slider=(0, 1, 0.05),
        short=Phrase(N_("{fleet} avoids"), fleet=label),
        unit="%",
    )


def _share(word: str, label: str) -> Parameter:
    return Parameter(
        f"{SHARE}{word}",
        Phrase(N_("{fleet}: set its share of the quota"), fleet=label),
        N_("Fleets without a set share divide the rest of the quota as they do now."),
        default=None,
        bounds=(0, 1),
        short=Phrase(N_("{fleet} share"), fleet=label),
        unit="%",
        optional=True,
    )
