"""Stress tests: try to break a procedure, apart from the reference scenarios."""

from collections.abc import Mapping

import dash
from dash import html

from mse_app.features.decide.scoring import Scoring
from mse_app.figures.intervals import stress_figure
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.sea import sea_figure
from mse_app.findings.objectives import withstanding
from mse_app.findings.sea import whose_doing
from mse_app.findings.standings import under_stress
from mse_app.i18n import _
from mse_app.tables.deciding import stress_table
from mse_app.tables.table import Table
from mse_app.ui import sliders, widgets
from mse_app.ui.doubts import reading_warning
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import (
    Objectives,
    Procedures,
    Scenarios,
    Statistics,
    Stresses,
    procedure_picker,
)
from mse_app.ui.shell import frame, sidebar
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_app.wording import stress_caption, stress_text
from mse_core.fitting.variant import stresses_of
from mse_core.messages import N_
from mse_core.performance.attribution import Attribution, attribution
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics.depletion import DYNAMIC_DEPLETION
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES
from mse_core.stock.stress.departure import GROUPS, SEA

dash.register_page(__name__, path="/stress", name=N_("Stress"), order=62, tab="decide")

_SHOWN = {"stress.first": "avg_depletion", "stress.second": "avg_catch"}


def layout(**_query: object) -> Children:
    tests = [html.H2(_("What if…")), panel_slot("stress-form")]
    outcome = [
        panel_slot("stress-procedures", "row"),
        chart_slot("stress", 300),
        table_slot("stress-objectives"),
        panel_slot("stress-statistics", "row"),
        chart_slot("sea-or-fishery", 200),
        panel_slot("stress-reading"),
    ]
    return frame(__name__, sidebar(tests, outcome), bar="period-bar")


def _conditions(stock: Stock, stresses: Stresses) -> dict[str, dict[str, float]]:
    """No stress, then each by itself, then all together."""
    on = stresses.on
    each = {stress_text(stock, name, v): {name: v} for name, v in on.items()}
    together = {_("All of these together"): on} if len(on) > 1 else {}
    return {_("No stress"): {}} | each | together


def _under(scenarios: Scenarios, tests: dict[str, float]) -> list[Scenario]:
    return scenarios.under(tests, scenarios.names)


@panel("stress-form")
def _form(view: View, stock: Stock, stresses: Stresses) -> Children:
    form, everywhere = stresses.form, view.flag("stress.everywhere")
    switch = widgets.switch("stress.everywhere", _("Apply these on every tab"), everywhere)
    offered = [p for p in form.parameters if p.name in stresses_of(stock)]
    controls: list[Children] = []
    for group in GROUPS:
        # Only a test that is on shows its slider, so that all fit beside the chart.
        if own := [
            html.Div(sliders.control(form, p), className="test" if form.on(p) else "test off")
            for p in offered
            if STRESSES[p.name].group == group and not STRESSES[p.name].monitoring
        ]:
            controls += [html.H3(_(group), className="test-group"), *own]
    return [*controls, html.Div(switch, className="row apart")]


panel("stress-procedures")(procedure_picker)


@panel("stress-reading")
def _reading(
    stock: Stock, stresses: Stresses, scenarios: Scenarios, procedures: Procedures
) -> Children:
    shown = [s for tests in _conditions(stock, stresses).values() for s in _under(scenarios, tests)]
    return reading_warning(scenarios, procedures.highlighted, shown)


@panel("stress-statistics")
def _statistics(statistics: Statistics) -> Children:
    labels = (_("First panel"), _("Second panel"))
    return [
        statistics.picker(choice, label, default)
        for (choice, default), label in zip(_SHOWN.items(), labels, strict=True)
    ]


class _Tests(Provided):
    """The highlighted rules under each condition."""

    stock: Stock
    objectives: Objectives
    stresses: Stresses
    scenarios: Scenarios
    procedures: Procedures
    simulator: Simulator
    scoring: Scoring

    @property
    def results(self) -> dict[str, Results]:
        conditions = {
            label: self.simulator.partial(
                self.procedures.highlighted, _under(self.scenarios, tests)
            )
            for label, tests in _conditions(self.stock, self.stresses).items()
        }
        if not any(runs for results in conditions.values() for runs in results.runs.values()):
            raise PendingError
        return conditions

    @property
    def goals(self) -> dict[int, Objective]:
        """The objectives that have a threshold, by their numbers."""
        return {i + 1: o for i, o in enumerate(self.objectives) if o.goal is not None}

    @property
    def scores(self) -> dict[str, list[dict[str, Score]]]:
        goals, scores = list(self.goals.values()), {}
        for label, tests in _conditions(self.stock, self.stresses).items():
            results, scores[label] = self.scoring.scores(goals, self.procedures.highlighted, tests)
            if not results.complete:
                raise PendingError
        return scores


def _shown(statistics: Statistics) -> list[Statistic]:
    return [statistics.one(*item) for item in _SHOWN.items()]


def _pooling(tests: _Tests) -> str:
    return next(iter(tests.results.values())).pooling_text


def _chart_finding(tests: _Tests, statistics: Statistics, period: Period) -> str:
    return under_stress(list(tests.results.values()), Measure(_shown(statistics)[0], period))


@chart(
    "stress",
    N_("Under stress"),
    N_("Markers are typical futures. Bars hold 9 futures in 10."),
    by_period=True,
    finding=_chart_finding,
    about=_pooling,
)
def _chart(tests: _Tests, statistics: Statistics, period: Period, canvas: Canvas) -> Figure:
    return stress_figure(tests.results, _shown(statistics), period, canvas)


def _table_finding(tests: _Tests, procedures: Procedures) -> str:
    if not (goals := list(tests.goals.values())):
        return ""
    cases = [case for found in tests.scores.values() for case in zip(goals, found, strict=True)]
    return withstanding(
        {e: [goal.verdict(scores[e.id]) for goal, scores in cases] for e in procedures.highlighted}
    )


@table("stress-objectives", N_("Do the objectives still hold?"), finding=_table_finding)
def _table(stock: Stock, tests: _Tests, procedures: Procedures) -> Table:
    if not tests.goals:
        return Table([_("Test")], [], _("No objective has a threshold. Add one under Decide."))
    return stress_table(stock, procedures.highlighted, tests.goals, tests.scores)


class _Sea(Provided):
    """The highlighted rules under all the tests of the sea that are on, and under no other."""

    stresses: Stresses
    scenarios: Scenarios
    procedures: Procedures
    simulator: Simulator
    period: Period

    @property
    def tests(self) -> dict[str, float]:
        return {name: v for name, v in self.stresses.on.items() if STRESSES[name].group == SEA}

    @property
    def shares(self) -> dict[Entry, Attribution]:
        calm, stressed, weights = self._results({}), self._results(self.tests), self._weights
        return {
            entry: attribution(calm.runs[entry.id], stressed.runs[entry.id], weights, self.period)
            for entry in calm.entries
        }

    @property
    def left(self) -> list[float]:
        """Each rule's stock against the same sea with no fishing."""
        runs, measure = self._results(self.tests).runs, Measure(DYNAMIC_DEPLETION, self.period)
        return [measure.typical(own, self._weights) for own in runs.values()]

    @property
    def _weights(self) -> Mapping[str, float]:
        return self.scenarios.pool.weights

    def _results(self, tests: dict[str, float]) -> Results:
        results = self.simulator.partial(self.procedures.highlighted, _under(self.scenarios, tests))
        if not results.complete:
            raise PendingError
        return results


def _has_sea(stresses: Stresses) -> bool:
    form = stresses.form
    return any(form.on(p) and STRESSES[p.name].group == SEA for p in form.parameters)


def _sea_about(stock: Stock, scenarios: Scenarios, sea: _Sea) -> str:
    return " ".join([*stress_caption(stock, sea.tests), scenarios.pooling_text]).strip()


def _sea_finding(stock: Stock, sea: _Sea, period: Period) -> str:
    return whose_doing(stock, list(sea.shares.values()), period)


@chart(
    "sea-or-fishery",
    N_("The sea's doing and the fishery's"),
    N_(
        "100% is the stock with no stress and no fishing from now on. Only the tests of the sea "
        "act here. What they do only to a small stock counts as the fishery's. Bars are means."
    ),
    by_period=True,
    finding=_sea_finding,
    about=_sea_about,
    applies=_has_sea,
)
def _sea_chart(sea: _Sea, canvas: Canvas) -> Figure:
    return sea_figure(sea.shares, sea.left, canvas)
