"""What stands between a rule's advice and the quota, and the record of what decided it."""

from dataclasses import replace
from enum import IntEnum
from typing import Any

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array, Mask
from mse_core.parameter import Parameter, Values
from mse_core.procedure.parts.setting import CATCH, SHARE, Scale
from mse_core.stock.description import Stock

MAX_LAG = 5
# A quota of at most this share of the usual past catch counts as a closure.
CLOSURE_SHARE = 0.01
# The two that `max_change` sets
SIDES = ("max_rise", "max_cut")
_PHASE_IN = ("phase_in_rise", "phase_in_cut")
# Parameters keep 12 digits, and a mean of equal values may fall just short of them.
_ROUNDING = 1e-10


class Reason(IntEnum):
    """What set a year's catch limit."""

    RULE = 0
    LARGEST_RISE = 1
    LARGEST_CUT = 2
    FLOOR = 3
    CEILING = 4
    AGREED = 5
    NO_ASSESSMENT = 6
    FAILED_FIT = 7
    SMALL_CHANGE = 8
    WAIVED = 9
    OLDER_ASSESSMENT = 10


def _share(name: str, label: str, short: str, explanation: str, most: float = 10) -> Parameter:
    return Parameter(
        name, label, explanation, None, (0, most), short=short, unit="%", optional=True
    )


_OVERRULES = N_("As a share of the last quota. It overrules the largest yearly change.")
_AT_FIRST = N_("It replaces the usual limit for the rule's first quotas.")
MAX_CHANGE = _share(
    "max_change",
    N_("Largest yearly change in quota"),
    N_("largest change"),
    N_("Steadier quotas, but a slower response when the stock falls."),
)
AGREED = Parameter(
    "agreed",
    N_("Quotas already agreed for the first years"),
    N_("One for each year, with a slash between them: 4000/3500."),
    default=None,
    unit="stock",
    short=N_("agreed"),
    form="series",
    optional=True,
)
LIMITS = (
    MAX_CHANGE,
    _share("max_rise", N_("Largest rise"), N_("largest rise"), _OVERRULES),
    _share("max_cut", N_("Largest cut"), N_("largest cut"), _OVERRULES),
    Parameter(
        "max_change_years",
        N_("…but only in the first years"),
        N_("Counted from the first quota. When off, it holds in every year."),
        default=None,
        bounds=(0, 500),
        slider=(0, 40, 1),
        short=N_("years limited"),
        form="whole",
        optional=True,
    ),
    Parameter(
        "waive_below",
        N_("No limit on rise or cut below"),
        N_("On the scale that the rule reads. Below it, the quota follows the rule at once."),
        default=None,
        short=N_("unlimited below"),
        optional=True,
    ),
    _share("phase_in_rise", N_("Largest rise while phasing in"), N_("first rise"), _AT_FIRST),
    _share("phase_in_cut", N_("Largest cut while phasing in"), N_("first cut"), _AT_FIRST),
    Parameter(
        "phase_in",
        N_("Quota decisions in the phase-in"),
        N_("It counts the times that the rule is applied, not years."),
        default=1,
        bounds=(1, 100),
        slider=(1, 5, 1),
        short=N_("phase-in"),
        form="whole",
        needs_any=_PHASE_IN,
    ),
    replace(
        _share(
            "min_change",
            N_("Smallest change worth making"),
            N_("smallest change"),
            N_("A smaller change than this leaves the quota as it is."),
        ),
        slider=(0, 0.3, 0.01),
    ),
    Parameter(
        "interval",
        N_("Years between assessments"),
        N_("The quota stays the same until the next assessment."),
        default=1,
        bounds=(1, 20),
        slider=(1, 5, 1),
        short=N_("interval"),
        form="whole",
    ),
    Parameter(
        "lag",
        N_("Extra years before data are ready"),
        N_("At 0, last year's survey and ages set this year's quota."),
        default=0,
        bounds=(0, MAX_LAG),
        slider=(0, MAX_LAG, 1),
        short=N_("lag"),
        form="whole",
    ),
    Parameter(
        "floor",
        N_("Smallest quota"),
        N_("The quota stays at least this high, even when the rule would close the fishery."),
        default=0,
        short=N_("floor"),
        unit="stock",
    ),
    Parameter(
        "ceiling",
        N_("Largest quota"),
        N_("The quota never goes above this, however large the stock."),
        default=None,
        short=N_("ceiling"),
        unit="stock",
        optional=True,
    ),
    CATCH(
        Parameter(
            "last_quota",
            N_("Quota now in force"),
            N_("The first new quota changes from this. When off, it changes from the last catch."),
            default=None,
            short=N_("from"),
            optional=True,
        )
    ),
    AGREED,
)
_OF_EFFORT = {"floor": N_("Least effort"), "ceiling": N_("Most effort")}


def limits_on(status: Scale, *, effort: bool) -> tuple[Parameter, ...]:
    """`LIMITS` for a rule whose status has that scale. Those on effort are shares of today's."""
    limits = [status(p) if p.name == "waive_below" else p for p in LIMITS]
    if not effort:
        return tuple(limits)
    explanation = N_("As a share of today's effort, whatever the rule gives.")
    return tuple(
        replace(SHARE(p), label=_OF_EFFORT[p.name], explanation=explanation, sealed=True)
        if p.name in _OF_EFFORT
        else p
        for p in limits
        if p.name != "last_quota"
    )


def with_sides(given: Values, usual: Values, sides: tuple[str, ...]) -> dict[str, Any]:
    """Values in which `max_change` has set both `sides`, unless they are given too.

    Afterwards a side that is off falls back on `max_change`. So where one is switched off by
    name, `max_change` goes off, and hands its value to the other.
    """
    values = {**usual, **dict.fromkeys(sides if "max_change" in given else ()), **given}
    off = [side for side in sides if side in given and MAX_CHANGE.is_off(given[side])]
    if off:
        both, values["max_change"] = values["max_change"], None
        values |= {side: both for side in sides if side not in off and values[side] is None}
    return values


def largest_changes(limits: Values, *, phasing_in: bool) -> list[float | None]:
    """The largest rise and the largest cut, as shares. None is no limit."""
    names = zip(_PHASE_IN if phasing_in else SIDES, SIDES, strict=True)
    choices = ([limits.get(name) for name in (*own, "max_change")] for own in names)
    return [next((share for share in shares if share is not None), None) for shares in choices]


def reaches(status: Array, threshold: float | Array) -> Mask:
    """Whether it is at the threshold or above, but for rounding."""
    reached: Mask = status >= threshold - _ROUNDING * np.maximum(np.abs(threshold), _ROUNDING**0.5)
    return reached


def closure_limit(stock: Stock) -> float:
    """Smoothing, or a limit on change, shrinks a quota for ever without bringing it to zero."""
    catches = np.sum([fleet.landings for fleet in stock.fleets.values()], axis=0)
    return CLOSURE_SHARE * float(catches.sum()) / max(int(np.count_nonzero(catches)), 1)


def apply_limits(
    advice: Array, last_limit: Array, status: Array, limits: Values, year: int, decision: int
) -> tuple[Array, Array]:
    """The limit and its `Reason`, for a projection `year` and the rule's n-th `decision`, from 1.

    The largest rise and cut come first, then the smallest change, then floor and ceiling. A closed
    fishery reopens at the advice, because no percentage of nothing could reopen it.
    """
    limit, reason = advice, np.full(advice.shape, Reason.RULE.value)
    years = limits.get("max_change_years")
    if years is not None and year > years:
        limits = {**limits, **dict.fromkeys(("max_change", *SIDES))}
    rise, cut = largest_changes(limits, phasing_in=decision <= limits.get("phase_in", 1))
    if rise is not None or cut is not None:
        low = 0 if cut is None else (1 - cut) * last_limit
        high = np.inf if rise is None else np.where(last_limit > 0, (1 + rise) * last_limit, np.inf)
        limit = _held(advice, low, high, reason, Reason.LARGEST_CUT, Reason.LARGEST_RISE)
        if (threshold := limits.get("waive_below")) is not None:
            waived = ~reaches(status, threshold) & (limit != advice)
            limit, reason[waived] = np.where(waived, advice, limit), Reason.WAIVED.value
    if least := limits.get("min_change"):
        small = ~reaches(np.abs(limit - last_limit), least * last_limit) & (limit != last_limit)
        limit, reason[small] = np.where(small, last_limit, limit), Reason.SMALL_CHANGE.value
    return within_bounds(limit, limits, reason), reason


def within_bounds(limit: Array, limits: Values, reason: Array) -> Array:
    """Between floor and ceiling. Where they act, it writes that into `reason`."""
    ceiling = np.inf if limits.get("ceiling") is None else limits["ceiling"]
    return _held(limit, limits.get("floor", 0), ceiling, reason, Reason.FLOOR, Reason.CEILING)


def _held(
    limit: Array,
    low: Array | float,
    high: Array | float,
    reason: Array,
    if_low: Reason,
    if_high: Reason,
) -> Array:
    reason[limit > high] = if_high.value
    reason[limit < low] = if_low.value
    held: Array = np.minimum(np.maximum(limit, low), high)
    return held
