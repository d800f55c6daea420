"""How much futures differ, by procedure and scenario."""

import dash
from dash import html

from mse_app.features.decide import scoring as deciding
from mse_app.figures.intervals import intervals_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui import controls
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel_slot
from mse_core.messages import N_

dash.register_page(__name__, path="/ranges", name=N_("Ranges"), order=51, tab="projections")


def layout(**_query: object) -> Children:
    menu = html.Div([html.Div(), controls.statistics_menu(_("Statistics"))], className="split row")
    return frame(__name__, menu, chart_slot("ranges"), panel_slot("reading-note"), bar="period-bar")


@chart(
    "ranges",
    N_("Ranges by scenario"),
    N_("Markers are typical futures. Bars hold 9 futures in 10."),
    by_period=True,
)
def _ranges(screen: Screen, canvas: Canvas) -> Figure:
    statistics = deciding.statistics(screen)
    return intervals_figure(screen.results(screen.entries), statistics, screen.period, canvas)
