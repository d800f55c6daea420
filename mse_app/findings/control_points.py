"""Where reference-point rules act, and how far their assessments miss."""

from collections.abc import Mapping, Sequence

import numpy as np

from mse_app.figures.parts.results import Entry, Results
from mse_app.findings.words import amounts, percent, span
from mse_app.i18n import _
from mse_app.wording import period_text
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.procedure.corners import Corners
from mse_core.stock.description import Stock


def closures(stock: Stock, corners: Sequence[Mapping[Entry, Corners]]) -> str:
    cutoffs = amounts(stock, (one.cutoff for own in corners for one in own.values()), "spawning")
    return _("Fishing stops at an estimated spawning stock of {range}", range=cutoffs)


def stock_errors(results: Results, period: Period) -> str:
    """The median error in present stock size, from one rule and scenario to another."""
    if not results.complete:
        return ""
    medians = [
        round(float(np.median(error.values)), 2)
        for runs in results.runs.values()
        for run in runs.values()
        for error in relative_errors(run, period)
        if error.name == "spawning"
    ]
    if not medians:
        return ""
    years, low, high = period_text(results.stock, period), min(medians), max(medians)
    if low < 0 < high:
        return _(
            "{years}: assessments typically put the stock from {low} too low to {high} too high",
            years=years,
            low=percent(low),
            high=percent(high),
        )
    facts = {"years": years, "range": span(map(abs, medians), percent)}
    if high > 0:
        return _("{years}: assessments typically put the stock {range} too high", **facts)
    if low < 0:
        return _("{years}: assessments typically put the stock {range} too low", **facts)
    return _("{years}: the typical error in stock size is under 1%", years=years)
