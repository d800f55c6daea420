"""What is known of the lengths of a stock's fish, for rules that read their mean in the catch."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.stock.description import Stock
from mse_core.stock.schedules import Schedules

NO_LENGTH_CURVE = N_(
    "This needs the lengths of fish, and the stock has only weights at age. Import it with a "
    "greatest average length (asymptotic_length) and a growth rate (growth_rate)."
)
NO_LENGTH_DATA = N_(
    "This needs the mean length of the catch, and the stock has no record of it. Import a table "
    "with a column headed 'mean length', and set asymptotic_length and first_capture_length."
)
# In cm. A curve may give the youngest fish no length.
_SHORTEST = 1e-6


@dataclass(frozen=True, eq=False)
class LengthTerms:
    """L-infinity and Lc in cm, and k per year. With two sexes, the growth is that of females.

    `at_age` is the mean length in cm, as [sex, age].
    """

    asymptotic_length: float
    growth_rate: float
    first_capture: float
    at_age: Array


@lru_cache(maxsize=16)
def length_terms(stock: Stock) -> LengthTerms | None:
    """None for a stock that has only weights at age."""
    biology, own = stock.biology, stock.lengths
    if biology.has_lengths:
        greatest, rate = biology.growth_curve.asymptotic_length, biology.growth_curve.rate
        at_age = biology.lengths()
    elif own.asymptotic_length and own.growth_rate:
        greatest, rate = own.asymptotic_length, own.growth_rate
        curve = -greatest * np.expm1(-rate * (biology.ages - own.age_at_zero_length))
        at_age = np.tile(np.maximum(curve, _SHORTEST), (biology.sexes, 1))
    else:
        return None
    first = _half_selected(stock, at_age[0]) if own.first_capture is None else own.first_capture
    return LengthTerms(greatest, rate, first, at_age)


def _half_selected(stock: Stock, lengths: Array) -> float:
    """Each fleet counts by its share of the catch."""
    gears, shares = Schedules.of(stock).selectivity, stock.fleet_shares
    selected = np.sum([shares[name] * gears[f.gear][0] for name, f in stock.fleets.items()], axis=0)
    half = selected.max() / 2
    reached = int(np.argmax(selected >= half))
    around = slice(max(reached - 1, 0), reached + 1)
    return max(float(np.interp(half, selected[around], lengths[around])), stock.size_limit)
