"""The Kite tab: many statistics at once."""

import dash
from dash import html

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.kite import kite_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui import controls, widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_core.messages import N_, InputError

dash.register_page(__name__, path="/kite", name=N_("Kite"), order=40, tab="kite")


def layout(**_query: object) -> Children:
    menu = controls.statistics_menu(_("Spokes"))
    return frame(
        __name__,
        html.Div([panel_slot("kite-controls", "row"), menu], className="split"),
        chart_slot("kite"),
        panel_slot("kite-trouble", live=True),
        bar="period-bar",
    )


@panel("kite-controls")
def _controls(screen: Screen) -> Children:
    return [
        controls.procedure_picker(screen),
        widgets.switch("magnify", _("Magnify differences"), screen.view.flag("magnify")),
        widgets.switch("dots", _("As dots"), screen.view.flag("dots")),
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
def _kite(screen: Screen, canvas: Canvas) -> Figure:
    spokes = controls.chosen_statistics(screen)
    dots = screen.view.flag("dots")
    if len(spokes) < (1 if dots else 3):
        raise InputError("Choose at least three spokes for a kite, or one for dots.")
    results = screen.results(screen.highlighted)
    if dots:
        return intervals_figure(results, spokes, screen.period, canvas)
    return kite_figure(results, spokes, screen.period, canvas, magnify=screen.view.flag("magnify"))


@panel("kite-trouble")
def _trouble(screen: Screen) -> Children:
    return controls.trouble_notes(screen.results(screen.highlighted))
