"""How much of a smaller stock is the sea's doing, and how much the fishery's."""

from collections.abc import Sequence

from mse_app.findings.words import percent, span
from mse_app.i18n import _
from mse_app.wording import period_text
from mse_core.performance.attribution import Attribution
from mse_core.performance.period import Period
from mse_core.stock.description import Stock


def whose_doing(stock: Stock, shares: Sequence[Attribution], period: Period) -> str:
    """One share for each rule. The sea's is the same for all, since it is that with no fishing."""
    words = {
        "years": period_text(stock, period),
        "sea": percent(sea := shares[0].sea),
        "fishery": span((share.fishery for share in shares), percent),
    }
    if round(100 * sea) < 0:
        return _("In {years}, the sea adds {sea} to the stock and fishing takes {fishery}", **words)
    return _("In {years}, the sea takes {sea} of the stock and fishing takes {fishery}", **words)
