"""Defaults and slider ranges in a stock's own units, worked out once from its history."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import round_range, significant
from mse_core.operating.lengths import historical_mean_length
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.lengths import length_terms

_RECENT_YEARS = 20


def index_values(stock: Stock, name: str = "") -> Array:
    """By historical year, with NaN where there is none. By default, the survey's."""
    return np.array(stock.indices[name or stock.management.survey].values, dtype=float)


def catches(stock: Stock) -> Array:
    """Of all fleets, by historical year."""
    return np.array(stock.landings.sum(axis=(1, 2)))


@lru_cache(maxsize=256)
def reference_rows(stock: Stock, count: int, years: range = range(0), name: str = "") -> list[int]:
    """An index's years among the adopted `years` if the history spans those, or else its latest."""
    rows = stock.indices[name or stock.management.survey].rows
    adopted = [row for row in rows if stock.first_year + row in years]
    spanned = adopted and years[0] in stock.years and years[-1] in stock.years
    return adopted if spanned else rows[-count:]


def reference_index(stock: Stock, count: int, years: range = range(0), name: str = "") -> float:
    """The mean of an index in its `reference_rows`."""
    return _mean(index_values(stock, name)[reference_rows(stock, count, years, name)]) or 1


def reference_catch(stock: Stock, count: int, years: range = range(0)) -> float:
    """The mean catch in the survey's `reference_rows`, to four digits."""
    return significant(_mean(catches(stock)[reference_rows(stock, count, years)]), 4)


def target_length(stock: Stock) -> float:
    """LF=M = 0.75 Lc + 0.25 L-infinity, in cm: the mean length of the catch when F equals M."""
    terms = length_terms(stock)
    assert terms
    return 0.75 * terms.first_capture + 0.25 * terms.asymptotic_length


@lru_cache(maxsize=32)
def sustainable_catch_per_index(stock: Stock) -> float | None:
    """The mean of catch / survey over the years whose mean length was above its target."""
    if length_terms(stock) is None:
        return None
    rates = catches(stock) / index_values(stock)
    rates = rates[(historical_mean_length(stock) > target_length(stock)) & np.isfinite(rates)]
    return _mean(rates) if rates.size else None


@lru_cache(maxsize=128)
def reference_point(stock: Stock, name: str) -> float:
    """One of the `ReferencePoints`: the median over the stock's scenarios, to three digits."""
    models = (operating_model(stock, scenario) for scenario in stock.scenarios)
    return significant(float(np.median([getattr(m.reference_points, name) for m in models])))


def _mean(values: Sequence[float] | Array) -> float:
    return float(np.mean(values)) if len(values) else 0


def _catch_per_index(stock: Stock) -> float:
    rates = catches(stock) / index_values(stock)
    return _mean(rates[np.isfinite(rates)])


_HIGHEST: dict[str, Callable[[Stock], float]] = {
    "catch": lambda stock: 2 * (catches(stock)[-_RECENT_YEARS:].max() or catches(stock).max()),
    "catch per index": lambda stock: 2 * _catch_per_index(stock),
    "spawning": lambda stock: reference_point(stock, "b0"),
    "harvest rate": lambda stock: min(2 * reference_point(stock, "umsy"), 1),
    "fishing mortality": lambda stock: min(3 * reference_point(stock, "fmsy"), 5),
    "length": lambda stock: terms.asymptotic_length if (terms := length_terms(stock)) else 0,
}


@lru_cache(maxsize=256)
def span_of(stock: Stock, span: str) -> tuple[float, float, float]:
    """A slider's range for a `Parameter.span`: a key above, "index", or "index:NAME"."""
    if span in _HIGHEST:
        return round_range(float(_HIGHEST[span](stock)) or 1)
    index = stock.indices[span.partition(":")[2] or stock.management.survey]
    return round_range(1.5 * max(index.observed, default=1))
