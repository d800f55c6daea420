"""What the two pages of advice share. Their probabilities need more futures than other tabs."""

from mse_app.i18n import _, number
from mse_app.ui.screen import REPLICATE_CHOICES, Screen
from mse_app.ui.shell import bar_controls
from mse_app.ui.slots import Children, panel
from mse_core.api import ADVICE_REPLICATES

_CHOICE = "advice.replicates"


def futures(screen: Screen) -> int:
    options = list(map(str, REPLICATE_CHOICES))
    return int(screen.view.one(_CHOICE, options, str(ADVICE_REPLICATES)))


def futures_caption(screen: Screen, first: int, last: int) -> str:
    years = _("Years: {years}.", years=f"{first}–{last}")
    count = number(futures(screen))
    return f"{years} {_('Futures: {count}. Seed: {seed}.', count=count, seed=screen.seed)}"


@panel("advice-bar")
def _bar(screen: Screen) -> Children:
    return bar_controls(screen, _CHOICE, futures(screen))
