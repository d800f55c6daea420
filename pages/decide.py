"""The Decide tab: objectives in order, and who survives each."""

import dash
from dash import html

from mse_app.features.decide import objectives
from mse_app.features.decide.scoring import (
    CLOSE_CALLS,
    Scoring,
    has_objectives,
    noise_offer,
    objectives_caption,
)
from mse_app.figures.funnel import funnel_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.objectives import hardest_objective
from mse_app.i18n import _
from mse_app.tables.deciding import funnel_outcome, funnel_table
from mse_app.tables.table import Table
from mse_app.tables.verdicts import verdict_table
from mse_app.ui import widgets
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.selection import Futures
from mse_app.ui.shell import folded, frame, sidebar
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_core.messages import N_

dash.register_page(
    __name__, path="/decide", name=N_("Verdicts"), order=60, tab="decide", tab_name=N_("Decide")
)


def layout(**_query: object) -> Children:
    wanted = [html.H2(_("What we want, in order")), panel_slot("objectives")]
    outcome = [
        table_slot("verdicts"),
        panel_slot("funnel-noise", live=True),
        panel_slot("funnel-trouble", live=True),
        table_slot("robustness"),
    ]
    return frame(
        __name__,
        panel_slot("funnel-outcome", "verdict", live=True),
        panel_slot("objective-form"),
        sidebar(wanted, outcome, "slim"),
        folded(
            _("Show the detail"),
            table_slot("funnel"),
            chart_slot("funnel-chart", 380),
            table_slot("release-readings"),
        ),
    )


panel("objectives")(objectives.objective_list)
panel("objective-form")(objectives.objective_form)


@panel("funnel-outcome")
def _outcome(scoring: Scoring) -> Children:
    return widgets.headline(*funnel_outcome(*scoring.funnel()))


@panel("funnel-noise")
def _noise(futures: Futures, scoring: Scoring) -> Children:
    results, funnel = scoring.funnel()
    return noise_offer(futures, _(CLOSE_CALLS)) if funnel.unsure and results.complete else None


@table(
    "verdicts",
    N_("Which rules meet the objectives?"),
    applies=has_objectives,
    about=objectives_caption,
)
def _verdicts(scoring: Scoring) -> Table:
    return verdict_table(*scoring.funnel())


@table("funnel", N_("The funnel"), applies=has_objectives)
def _table(scoring: Scoring) -> Table:
    return funnel_table(*scoring.funnel())


@panel("funnel-trouble")
def _trouble(scoring: Scoring) -> Children:
    return trouble_notes(scoring.funnel()[0])


def _chart_finding(scoring: Scoring) -> str:
    return hardest_objective(*scoring.funnel())


@chart(
    "funnel-chart",
    N_("Scores against the objectives"),
    N_("Faded rules had already fallen. Bars show the Monte Carlo error."),
    finding=_chart_finding,
    about=objectives_caption,
    applies=has_objectives,
)
def _chart(scoring: Scoring, canvas: Canvas) -> Figure:
    return funnel_figure(*scoring.funnel(), canvas)
