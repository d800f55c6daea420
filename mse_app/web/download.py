"""A chart as it leaves the dashboard: with a title and a caption, so that it stands alone."""

from typing import Any

from mse_app.figures.sheet import Canvas
from mse_app.i18n import _, number
from mse_app.web.screen import PendingError, Screen
from mse_app.web.slots import CHARTS, Chart
from mse_app.wording import period_text
from mse_core.messages import unknown


def download_figure(screen: Screen, name: str) -> dict[str, Any]:
    if name not in CHARTS:
        raise unknown("chart", name, CHARTS)
    chart = CHARTS[name]
    figure = chart.draw(screen, Canvas(1280, 720, 16, _(chart.title), caption(screen, chart)))
    if screen.unfinished:
        raise PendingError
    return {"figure": figure, "name": name}


def caption(screen: Screen, chart: Chart) -> str:
    names = ", ".join(scenario.name for scenario in screen.scenarios)
    parts = [_(chart.reading), f"{_(screen.stock.title)}.", _("Scenarios: {names}.", names=names)]
    if chart.by_period:
        parts.append(_("Years: {years}.", years=period_text(screen.stock, screen.period)))
    if chart.simulated:
        count = number(screen.replicates)
        parts.append(_("Futures: {count}. Seed: {seed}.", count=count, seed=screen.seed))
    return " ".join(parts)
