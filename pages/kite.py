"""The Kite tab: many statistics at once."""

import dash
from dash import html

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.kite import kite_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.results import HighlightedResults, Simulator
from mse_app.ui.selection import Procedures, Statistics, procedure_picker, statistics_menu
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.view import View
from mse_core.messages import N_, InputError
from mse_core.performance.period import Period

dash.register_page(__name__, path="/kite", name=N_("Kite"), order=40, tab="kite")


def layout(**_query: object) -> Children:
    menu = statistics_menu(_("Spokes"))
    return frame(
        __name__,
        html.Div([panel_slot("kite-controls", "row"), menu], className="split"),
        chart_slot("kite"),
        panel_slot("kite-trouble", live=True),
        bar="period-bar",
    )


@panel("kite-controls")
def _controls(view: View, procedures: Procedures) -> Children:
    return [
        procedure_picker(procedures),
        widgets.switch("magnify", _("Magnify differences"), view.flag("magnify")),
        widgets.switch("dots", _("As dots"), view.flag("dots")),
    ]


@chart(
    "kite",
    N_("Kites"),
    N_(
        "On a kite, further out is better. Compare one spoke at a time: area means nothing. "
        "Risks are means, and the rest medians."
    ),
    by_period=True,
)
def _kite(
    view: View,
    procedures: Procedures,
    statistics: Statistics,
    simulator: Simulator,
    period: Period,
    canvas: Canvas,
) -> Figure:
    spokes = statistics.chosen
    dots = view.flag("dots")
    if len(spokes) < (1 if dots else 3):
        raise InputError("Choose at least three spokes for a kite, or one for dots.")
    results = simulator.results(procedures.highlighted)
    if dots:
        return intervals_figure(results, spokes, period, canvas)
    return kite_figure(results, spokes, period, canvas, magnify=view.flag("magnify"))


@panel("kite-trouble")
def _trouble(results: HighlightedResults) -> Children:
    return trouble_notes(results)
