"""The Trade-offs tab, on which the dashboard opens."""

import dash

from mse_app.features.explore.frontier import Frontier
from mse_app.features.explore.previews import with_previews
from mse_app.features.room import proposals
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.tradeoff import tradeoff_figure
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Procedures, Statistics, Years
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table_slot
from mse_app.ui.view import View
from mse_app.ui.widgets import translated
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.performance.statistic import Statistic

dash.register_page(__name__, path="/", name=N_("Trade-offs"), order=30, tab="tradeoffs")

_ACROSS, _UP = "avg_depletion", "avg_catch"
_BARS = {"0.5": N_("Half of futures"), "0.9": N_("9 in 10 futures"), "0": N_("None")}


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("tradeoff-controls", "row"),
        chart_slot("tradeoff"),
        panel_slot("tradeoff-options", "row"),
        panel_slot("proposals"),
        panel_slot("frontier-list", live=True),
        panel_slot("tradeoff-trouble", live=True),
        table_slot("release-readings"),
        bar="period-bar",
        watching=True,
    )


@panel("tradeoff-controls")
def _controls(statistics: Statistics, frontier: Frontier) -> Children:
    return [
        statistics.picker("up", _("Vertical"), _UP),
        statistics.picker("across", _("Horizontal"), _ACROSS),
        *frontier.controls(),
    ]


panel("proposals")(proposals.proposal_list)


@panel("tradeoff-options")
def _options(view: View) -> Children:
    return [
        widgets.pick(view, "bars", _("Bars"), translated(_BARS)),
        widgets.switch("same-scale", _("Same scale"), view.flag("same-scale")),
    ]


@chart(
    "tradeoff",
    N_("Trade-offs"),
    N_("Each marker is a procedure in a typical future. Bars show how much futures differ."),
    by_period=True,
)
def _tradeoff(
    view: View,
    procedures: Procedures,
    statistics: Statistics,
    frontier: Frontier,
    simulator: Simulator,
    period: Period,
    canvas: Canvas,
) -> Figure:
    return tradeoff_figure(
        with_previews(simulator, [*procedures.kept, *procedures.proposed]),
        *_axes(statistics),
        period,
        canvas,
        share=float(view.one("bars", _BARS)),
        same_scale=view.flag("same-scale"),
        swept=frontier.swept(),
    )


def _axes(statistics: Statistics) -> tuple[Statistic, Statistic]:
    across = statistics.one("across", _ACROSS)
    return across, statistics.one("up", _UP)


@panel("frontier-list")
def _frontier_list(statistics: Statistics, frontier: Frontier, years: Years) -> Children:
    return frontier.as_list(*_axes(statistics), years)


@panel("tradeoff-trouble")
def _trouble(procedures: Procedures, simulator: Simulator) -> Children:
    return trouble_notes(simulator.results([*procedures.kept, *procedures.proposed]))
