"""Phrases that findings share."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from mse_app.figures.parts.phrases import aside as aside
from mse_app.figures.parts.phrases import percent as percent
from mse_app.i18n import _
from mse_app.wording import chance_text, quantity
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics.agencies import RISK_2, RISK_3
from mse_core.performance.statistics.bmsy import BELOW_LRP, EVER_BELOW_LRP
from mse_core.stock.description import Stock

K = TypeVar("K")

# A change smaller than this share of a figure is called none.
_SAME = 0.005


def about_equal(one: float, other: float) -> bool:
    return abs(one - other) <= _SAME * max(abs(one), abs(other))


def sole_highest(values: Mapping[K, float]) -> K | None:
    """None in a tie, and where there was nothing to compare."""
    ranked = sorted(values, key=values.__getitem__, reverse=True)
    clear = len(ranked) > 1 and not about_equal(values[ranked[0]], values[ranked[1]])
    return ranked[0] if clear else None


def amount(stock: Stock, value: float, unit: str) -> str:
    """Shares are in whole percent."""
    return quantity(stock, value, unit, 0 if unit in ("%", "unfished") else None)


def statistic_text(stock: Stock, statistic: Statistic, value: float) -> str:
    is_chance = statistic in (BELOW_LRP, EVER_BELOW_LRP, RISK_2, RISK_3)
    return chance_text(value) if is_chance else amount(stock, value, statistic.unit)


def span(values: Iterable[float], text: Callable[[float], str]) -> str:
    """From the least to the most, or one figure if they read the same."""
    ordered = sorted(values)
    low, high = text(ordered[0]), text(ordered[-1])
    return low if low == high else _("{low} to {high}", low=low, high=high)


def amounts(stock: Stock, values: Iterable[float], unit: str) -> str:
    text = span(values, lambda value: amount(stock, value, unit))
    return _("{share} of unfished", share=text) if unit == "unfished" else text


def change(before: float, after: float) -> str:
    """As in "rose 12%". `before` is above zero."""
    share = after / before - 1
    if not round(100 * share):
        return _("held steady")
    if share > 0:
        return _("rose {share}", share=percent(share))
    return _("fell {share}", share=percent(share))
