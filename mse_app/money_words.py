"""Amounts of money in words. The currency is whatever somebody typed, or nothing."""

import unicodedata

from mse_app.i18n import _, ngettext, number
from mse_core.stock.description import Stock

_MILLION, _BILLION = 1e6, 1e9
_MINUS = "\N{MINUS SIGN}"


def in_scale(value: float, like: float | None = None, digits: int = 3) -> str:
    """The figure alone: 6.24 for 6,243,118. It is in the millions or billions of `like`."""
    shown = _rounded(value, digits) / _step(value if like is None else like, digits)
    return _MINUS * (shown < 0) + number(abs(shown), digits=digits)


def with_scale(figures: str, value: float, digits: int = 3) -> str:
    """Adds the word for the millions or billions that `in_scale` took out of a value."""
    step = _step(value, digits)
    count = abs(_rounded(value, digits)) / step
    if step == 1:
        return figures
    if step == _BILLION:
        text = ngettext("{figure} billion", "{figure} billion", count, figure=figures)
    else:
        text = ngettext("{figure} million", "{figure} million", count, figure=figures)
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def money_figure(value: float, digits: int = 3) -> str:
    """Without its currency: 6.24 million, or 48,200."""
    return with_scale(in_scale(value, digits=digits), value, digits)


def with_currency(stock: Stock, figure: str) -> str:
    """A sign such as $ or CA$ goes where the language puts it. A word or a code follows."""
    currency = stock.economics.currency
    if currency and unicodedata.category(currency[-1]) == "Sc":
        size = figure.removeprefix(_MINUS)
        return _MINUS * (size != figure) + _("{sign}{amount}", sign=currency, amount=size)
    return "\N{NO-BREAK SPACE}".join(filter(None, (figure, currency)))


def whose_prices(stock: Stock) -> str:
    """It goes wherever money is shown."""
    if name := stock.economics.entered_by:
        return _("At steady prices, as given by {name}.", name=name)
    return _("At steady prices, as entered by a user.")


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _step(value: float, digits: int) -> float:
    size = abs(_rounded(value, digits))
    return _BILLION if size >= _BILLION else _MILLION if size >= _MILLION else 1
