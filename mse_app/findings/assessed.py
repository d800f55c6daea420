"""What the comparison with an imported assessment shows."""

import math

from mse_app.i18n import _, number
from mse_core.importing.comparison import QUANTITIES, comparisons, has_assessment
from mse_core.stock.description import Stock


def agreement(stock: Stock) -> str:
    if not has_assessment(stock):
        return _("This is our own quick cohort analysis, not the accepted assessment")
    figures = [figure for one in comparisons(stock).values() for figure in one.figures.values()]
    if not figures:
        return _("The assessment states no results to compare")
    if missed := [_(QUANTITIES[figure.name][0]) for figure in figures if not figure.met]:
        return _(
            "These differ from the assessment: {names}", names="; ".join(dict.fromkeys(missed))
        )
    largest = math.ceil(1000 * max(abs(figure.difference) for figure in figures)) / 10
    percent = number(largest or 0.1)
    if any(figure.name == "msy" for figure in figures):
        return _("This is the assessment's stock, to within {percent}%", percent=percent)
    return _("This history is the assessment's, to within {percent}%", percent=percent)


def curves(stock: Stock) -> str:
    if any(s.replay and s.replay.curve_is_fitted for s in stock.scenarios):
        return _("Future young fish follow curves that were fitted here")
    return _("Future young fish follow the assessment's own curve")
