"""A weighted grid of scenarios, which of its factors matters most, and the robustness set."""

import dash
from dash import html

from mse_app.features.explore.draft import Candidates
from mse_app.features.scenarios import grid_fitting, sets
from mse_app.features.scenarios.robustness import RobustnessCheck, has_robustness
from mse_app.figures.factors import effects_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.factors import largest_effect
from mse_app.i18n import _
from mse_app.tables.robustness import robustness_finding, robustness_table
from mse_app.tables.table import Table
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Scenarios, Statistics
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_core.messages import N_
from mse_core.performance.factors import Effect, factor_effects
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/grid", name=N_("Grid"), order=11, tab="scenarios")

_RULE, _STATISTIC, _USUAL = "factors.procedure", "factors.statistic", "avg_depletion"


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("grid-form"),
        panel_slot("grid-progress", live=True),
        panel_slot("grid-summary"),
        panel_slot("factor-controls"),
        chart_slot("factor-effects", 320),
        table_slot("robustness"),
        panel_slot("grid-design"),
        bar="period-bar",
    )


panel("grid-form")(grid_fitting.form_panel)
panel("grid-progress")(grid_fitting.progress_panel)
panel("grid-summary")(sets.summary_panel)
panel("grid-design")(sets.design_panel)


def _has_factors(scenarios: Scenarios) -> bool:
    return bool(scenarios.grid and scenarios.factors)


class _Effects(Provided):
    scenarios: Scenarios
    candidates: Candidates
    statistics: Statistics
    simulator: Simulator

    def found(self, period: Period) -> tuple[Measure, list[Effect], float]:
        """What is measured, each factor's effect on it, and its value over the whole grid."""
        grid, entry = self.scenarios.grid, self.candidates.chosen(_RULE)
        assert grid
        cells = [scenario for scenario in self.scenarios.in_use if scenario.name in grid.weights]
        if not (results := self.simulator.partial([entry], cells)).complete:
            raise PendingError
        measure, runs = (
            Measure(self.statistics.one(_STATISTIC, _USUAL), period),
            results.runs[entry.id],
        )
        effects = [
            e for e in factor_effects(grid, measure, runs) if e.factor in self.scenarios.factors
        ]
        return measure, effects, measure.typical(runs, grid.weights)


@panel("factor-controls")
def _controls(scenarios: Scenarios, candidates: Candidates, statistics: Statistics) -> Children:
    if not _has_factors(scenarios):
        return None
    pickers = [candidates.picker(_RULE), statistics.picker(_STATISTIC, _("What"), _USUAL)]
    uneven = _uneven(scenarios)
    return [html.Div(pickers, className="row apart"), html.Small(uneven) if uneven else None]


def _uneven(scenarios: Scenarios) -> str:
    words = _("Some combinations are left out, so a level's figure partly reflects other factors.")
    return words if scenarios.grid and not scenarios.grid.is_balanced else ""


def _about(scenarios: Scenarios, candidates: Candidates) -> str:
    return f"{candidates.chosen(_RULE).name}. {_uneven(scenarios)}".strip()


def _finding(stock: Stock, effects: _Effects, period: Period) -> str:
    measure, found, _pooled = effects.found(period)
    return largest_effect(stock, measure, found)


@chart(
    "factor-effects",
    N_("Which doubt matters most?"),
    N_("Each dot is the typical result at one level, over all the levels of the other factors."),
    by_period=True,
    applies=_has_factors,
    about=_about,
    finding=_finding,
)
def _chart(stock: Stock, effects: _Effects, period: Period, canvas: Canvas) -> Figure:
    return effects_figure(stock, *effects.found(period), canvas)


def _robustness_finding(check: RobustnessCheck, period: Period) -> str:
    return robustness_finding(check.found(period))


@table(
    "robustness",
    N_("Robustness scenarios"),
    reading=N_("Robustness scenarios are unlikely but possible. They are never pooled."),
    by_period=True,
    applies=has_robustness,
    finding=_robustness_finding,
)
def _robustness(check: RobustnessCheck, period: Period) -> Table:
    return robustness_table(check.found(period))
