"""What a poll's chart shows, beyond the names in the headline above it."""

from collections.abc import Sequence

from mse_app.figures.poll import Support
from mse_app.i18n import _


def majority(support: Sequence[Support], voters: int) -> str:
    if voters < 2:
        return ""
    if 2 * max(one.firsts for one in support) > voters:
        return _("More than half of the voters have the same first choice")
    return _("No rule is the first choice of more than half of the voters")
