"""What stands between a rule's advice and the quota, and the record of what decided it."""

from enum import IntEnum

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.stock.description import Stock

MAX_LAG = 5
# A quota of at most this share of the usual past catch counts as a closure.
CLOSURE_SHARE = 0.01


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


LIMITS = (
    Parameter(
        "max_change",
        N_("Largest yearly change in quota"),
        N_("Steadier quotas, but a slower response when the stock falls."),
        default=None,
        bounds=(0, 10),
        slider=(0, 1, 0.01),
        short=N_("largest change"),
        unit="%",
        optional=True,
    ),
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
    Parameter(
        "agreed",
        N_("Quotas already agreed for the first years"),
        N_("One for each year, with a slash between them: 4000/3500."),
        default=None,
        unit="stock",
        short=N_("agreed"),
        form="series",
        optional=True,
    ),
)


def closure_limit(stock: Stock) -> float:
    """Smoothing, or a limit on change, shrinks a quota for ever without bringing it to zero."""
    catches = np.sum([fleet.landings for fleet in stock.fleets.values()], axis=0)
    return CLOSURE_SHARE * float(catches.sum()) / max(int(np.count_nonzero(catches)), 1)


def apply_limits(
    advice: Array, last_limit: Array, year: int, values: Values
) -> tuple[Array, Array]:
    """The limit for a projection year (the first is 1), and the `Reason` for it.

    Floor and ceiling overrule the limit on change. A closed fishery reopens at the advice,
    because no percentage of nothing could reopen it.
    """
    bounds: list[tuple[Array | float, Array | float, Reason, Reason]] = []
    change, years = values.get("max_change"), values.get("max_change_years")
    if change is not None and (years is None or year <= years):
        highest = np.where(last_limit > 0, (1 + change) * last_limit, np.inf)
        bounds.append(((1 - change) * last_limit, highest, Reason.LARGEST_CUT, Reason.LARGEST_RISE))
    ceiling = np.inf if values.get("ceiling") is None else values["ceiling"]
    bounds.append((values.get("floor", 0), ceiling, Reason.FLOOR, Reason.CEILING))
    limit, reason = advice, np.full(advice.shape, Reason.RULE.value)
    for low, high, if_low, if_high in bounds:
        reason[limit > high] = if_high.value
        reason[limit < low] = if_low.value
        limit = np.minimum(np.maximum(limit, low), high)
    return limit, reason
