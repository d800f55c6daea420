"""How much futures differ, by procedure and scenario."""

import dash
from dash import html

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui.results import KeptResults
from mse_app.ui.selection import Statistics, statistics_menu
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel_slot
from mse_core.messages import N_
from mse_core.performance.period import Period

dash.register_page(__name__, path="/ranges", name=N_("Ranges"), order=43, tab="compare")


def layout(**_query: object) -> Children:
    menu = html.Div([html.Div(), statistics_menu(_("Statistics"))], className="split row")
    return frame(__name__, menu, chart_slot("ranges"), panel_slot("reading-note"), bar="period-bar")


@chart(
    "ranges",
    N_("Ranges by scenario"),
    N_("Markers are typical futures. Bars hold 9 futures in 10."),
    by_period=True,
)
def _ranges(statistics: Statistics, results: KeptResults, period: Period, canvas: Canvas) -> Figure:
    return intervals_figure(results, statistics.at_least_one, period, canvas)
