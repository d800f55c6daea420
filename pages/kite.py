"""The Kite tab: many statistics at once."""

import dash
from dash import html

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.kite import kite_figure
from mse_app.figures.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.web import controls, widgets
from mse_app.web.screen import Screen
from mse_app.web.shell import frame
from mse_app.web.slots import Children, chart, chart_slot, panel, panel_slot
from mse_core.messages import N_, InputError
from mse_core.performance.statistics import STATISTICS

dash.register_page(__name__, path="/kite", name=N_("Kite"), order=4, tab="kite")

_USUAL_SPOKES = ("avg_catch", "aav_pct", "catch_p05", "avg_depletion", "p_cons", "avg_cpue")


def layout(**_query: str) -> Children:
    menu = html.Details([html.Summary(_("Spokes")), panel_slot("kite-spokes")], className="menu")
    return frame(
        "kite",
        html.Div([panel_slot("kite-controls", "row"), menu], className="split"),
        chart_slot("kite"),
        panel_slot("kite-trouble", live=True),
        bar="period-bar",
    )


def _spoke_names(screen: Screen) -> list[str]:
    return screen.view.several("spokes", STATISTICS, _USUAL_SPOKES)


@panel("kite-controls")
def _controls(screen: Screen) -> Children:
    return [
        controls.procedure_picker(screen),
        widgets.switch("magnify", _("Magnify differences"), screen.view.flag("magnify")),
        widgets.switch("dots", _("As dots"), screen.view.flag("dots")),
    ]


@panel("kite-spokes")
def _spokes(screen: Screen) -> Children:
    names = {name: _(statistic.spoke) for name, statistic in STATISTICS.items()}
    hints = {name: _(statistic.explanation) for name, statistic in STATISTICS.items()}
    return widgets.chips("spokes", _("Spokes"), names, _spoke_names(screen), hints)


@chart(
    "kite",
    N_("Kites"),
    N_("On a kite, further out is better. Compare one spoke at a time: area means nothing."),
    by_period=True,
)
def _kite(screen: Screen, canvas: Canvas) -> Figure:
    spokes = [STATISTICS[name] for name in _spoke_names(screen)]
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
