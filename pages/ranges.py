"""How much futures differ, by procedure and scenario."""

import dash
from dash import html

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import standings
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.results import KeptResults
from mse_app.ui.selection import Statistics, statistics_menu
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.view import View
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.performance.statistic import Statistic

dash.register_page(__name__, path="/ranges", name=N_("Ranges"), order=43, tab="compare")

# No statistic's name can start like this.
_ALL = "_all"


def layout(**_query: object) -> Children:
    controls = [panel_slot("range-choice", "row"), statistics_menu(_("Statistics"))]
    return frame(
        __name__,
        html.Div(controls, className="split row"),
        chart_slot("ranges"),
        under_chart("reading-note"),
        bar="period-bar",
    )


def _options(statistics: Statistics) -> dict[str, str]:
    return {_ALL: _("All statistics")} | {one.name: _(one.label) for one in statistics.chosen}


@panel("range-choice")
def _choice(view: View, statistics: Statistics) -> Children:
    return widgets.pick(view, "range", _("Show"), _options(statistics))


def _shown(view: View, statistics: Statistics) -> list[Statistic]:
    name = view.one("range", _options(statistics))
    return [one for one in statistics.at_least_one if name in (_ALL, one.name)]


def _finding(view: View, statistics: Statistics, results: KeptResults, period: Period) -> str:
    return standings.leaders(results, _shown(view, statistics), period)


@chart(
    "ranges",
    N_("Ranges by scenario"),
    N_("Markers are typical futures. Bars hold 9 futures in 10."),
    by_period=True,
    finding=_finding,
)
def _ranges(
    view: View, statistics: Statistics, results: KeptResults, period: Period, canvas: Canvas
) -> Figure:
    return intervals_figure(results, _shown(view, statistics), period, canvas)
