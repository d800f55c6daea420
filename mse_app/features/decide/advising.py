"""What the pages of advice share. Their probabilities need more futures than other tabs."""

from collections.abc import Sequence

from mse_app.i18n import _
from mse_app.ui.selection import Futures, Scenarios
from mse_app.ui.shell import bar_controls, bar_summary
from mse_app.ui.slots import Children, panel
from mse_app.ui.view import View
from mse_core.api import ADVICE_REPLICATES


class AdviceFutures(Futures):
    choice, usual = "advice.replicates", ADVICE_REPLICATES
    in_all, most_in_all = 4000, 8000

    def caption(self, years: Sequence[int]) -> str:
        return _("Years: {years}.", years=f"{years[0]}–{years[-1]}") + f" {self.text}"


@panel("advice-bar")
def _bar(view: View, scenarios: Scenarios, futures: AdviceFutures) -> Children:
    return bar_controls(view, scenarios, futures)


@panel("advice-bar-summary")
def _summary(scenarios: Scenarios, futures: AdviceFutures) -> str:
    return bar_summary(scenarios, futures)
