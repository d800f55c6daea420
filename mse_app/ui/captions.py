"""Captions, with which a chart or a table stands alone."""

from collections.abc import Callable
from typing import TypeVar

from mse_app.i18n import _, number
from mse_app.ui import doubts
from mse_app.ui.controls import reading_notes
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.slots import Exhibit
from mse_app.wording import period_text, stock_warnings, stress_text
from mse_core.performance.period import Period

T = TypeVar("T")


def captioned(screen: Screen, exhibit: Exhibit, draw: Callable[[], T]) -> tuple[T, str]:
    """Draws it, to learn what it rests on. Nothing provisional may leave."""
    doubts.forget(screen)
    drawn = draw()
    if not all(results.complete for results in screen.used):
        raise PendingError
    stock, used = screen.stock, screen.used
    scenarios = [s for results in used for s in results.scenarios] or screen.scenarios
    parts = [
        _(exhibit.reading),
        exhibit.about(screen) if exhibit.about else "",
        f"{_(stock.title)}.",
        *stock_warnings(stock),
        *doubts.in_print(screen),
        _("Scenarios: {names}.", names=", ".join(dict.fromkeys(s.name for s in scenarios))),
    ]
    if stresses := screen.applied_stresses:
        tests = "; ".join(stress_text(stock, *item) for item in stresses.items())
        parts.append(_("Under stress: {tests}.", tests=tests))
    if used and len({results.scenarios for results in used}) == 1:
        parts += reading_notes(used[0])
    if exhibit.simulated:
        period = screen.period if exhibit.by_period else Period(1, screen.horizon)
        parts.append(_("Years: {years}.", years=period_text(stock, period)))
        count = number(screen.replicates)
        parts.append(_("Futures: {count}. Seed: {seed}.", count=count, seed=screen.seed))
    return drawn, " ".join(filter(None, parts))
