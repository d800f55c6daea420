"""Kites: many statistics at once."""

import dash

from mse_app.figures.intervals import intervals_figure
from mse_app.figures.kite import kite_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import standings
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.results import HighlightedResults, Simulator
from mse_app.ui.selection import Procedures, Statistics, procedure_picker, statistic_chips
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.view import View
from mse_core.messages import N_
from mse_core.performance.period import Period

dash.register_page(__name__, path="/kite", name=N_("Kite"), order=41, tab="compare")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("kite-rules", "row"),
        chart_slot("kite", options="kite-options"),
        under_chart("kite-trouble", live=True),
        bar="period-bar",
    )


panel("kite-rules")(procedure_picker)


@panel("kite-options")
def _options(view: View, statistics: Statistics) -> Children:
    return [
        statistic_chips(statistics),
        widgets.switch("magnify", _("Magnify differences"), view.flag("magnify")),
        widgets.switch("dots", _("As dots"), view.flag("dots")),
    ]


def _finding(statistics: Statistics, results: HighlightedResults, period: Period) -> str:
    return standings.leaders(results, statistics.at_least_one, period)


@chart(
    "kite",
    N_("Kites"),
    N_(
        "On a kite, further out is better. Compare one spoke at a time: area means nothing. "
        "Risks are means, and the rest medians."
    ),
    by_period=True,
    finding=_finding,
)
def _kite(
    view: View,
    procedures: Procedures,
    statistics: Statistics,
    simulator: Simulator,
    period: Period,
    canvas: Canvas,
) -> Figure:
    results = simulator.results(procedures.highlighted)
    if view.flag("dots"):
        return intervals_figure(results, statistics.at_least_one, period, canvas)
    return kite_figure(results, statistics.spokes(period), canvas, magnify=view.flag("magnify"))


@panel("kite-trouble")
def _trouble(results: HighlightedResults) -> Children:
    return trouble_notes(results)
