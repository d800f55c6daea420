"""The Stress tab: try to break a procedure, apart from the reference scenarios."""

import dash
from dash import html

from mse_app.features.decide import scoring as deciding
from mse_app.figures.intervals import stress_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.tables.deciding import stress_table
from mse_app.tables.table import Table
from mse_app.ui import controls, widgets
from mse_app.ui.layout import sidebar
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import stress_text
from mse_core.fitting.variant import stresses_of, under_stress
from mse_core.messages import N_
from mse_core.stock.scenario import Scenario

dash.register_page(__name__, path="/stress", name=N_("Stress"), order=70, tab="stress")

_SHOWN = {"stress.first": "avg_depletion", "stress.second": "avg_catch"}


def layout(**_query: object) -> Children:
    tests = [html.H2(_("What if…")), panel_slot("stress-form")]
    outcome = [
        panel_slot("stress-procedures", "row"),
        chart_slot("stress", 300),
        table_slot("stress-objectives"),
        panel_slot("stress-statistics", "row"),
        panel_slot("stress-reading"),
    ]
    return frame(
        __name__,
        sidebar(tests, outcome),
        bar="period-bar",
    )


def _conditions(screen: Screen) -> dict[str, dict[str, float]]:
    """No stress, then each by itself, then all together."""
    stresses = screen.stresses
    each = {stress_text(screen.stock, name, v): {name: v} for name, v in stresses.items()}
    together = {_("All of these together"): stresses} if len(stresses) > 1 else {}
    return {_("No stress"): {}} | each | together


def _under(screen: Screen, stresses: dict[str, float]) -> list[Scenario]:
    chosen = [s for s in screen.workshop.all_scenarios if s.name in screen.scenario_names]
    return [under_stress(scenario, stresses) for scenario in chosen]


@panel("stress-form")
def _form(screen: Screen) -> Children:
    form, everywhere = screen.stress_form, screen.view.flag("stress.everywhere")
    return [
        *(widgets.control(form, p) for p in form.parameters if p.name in stresses_of(screen.stock)),
        html.Div(
            widgets.switch("stress.everywhere", _("Apply these on every tab"), everywhere),
            className="row apart",
        ),
    ]


panel("stress-procedures")(controls.procedure_picker)


@panel("stress-reading")
def _reading(screen: Screen) -> Children:
    shown = [s for stresses in _conditions(screen).values() for s in _under(screen, stresses)]
    return controls.reading_warning(screen, screen.highlighted, shown)


@panel("stress-statistics")
def _statistics(screen: Screen) -> Children:
    labels = (_("First panel"), _("Second panel"))
    return [
        controls.statistic_picker(screen, choice, label, default)
        for (choice, default), label in zip(_SHOWN.items(), labels, strict=True)
    ]


@chart(
    "stress",
    N_("Under stress"),
    N_("Markers are typical futures over the scenarios. Bars hold 9 futures in 10."),
    by_period=True,
)
def _chart(screen: Screen, canvas: Canvas) -> Figure:
    conditions = {
        label: screen.partial(screen.highlighted, _under(screen, stresses))
        for label, stresses in _conditions(screen).items()
    }
    if not any(runs for results in conditions.values() for runs in results.runs.values()):
        raise PendingError
    statistics = [controls.chosen_statistic(screen, *item) for item in _SHOWN.items()]
    return stress_figure(conditions, statistics, screen.period, canvas)


@table("stress-objectives", N_("Do the objectives still hold?"))
def _table(screen: Screen) -> Table:
    objectives = {i + 1: o for i, o in enumerate(screen.objectives) if o.goal is not None}
    if not objectives:
        return Table([_("Test")], [], _("No objective has a threshold. Add one under Decide."))
    scores = {}
    for label, stresses in _conditions(screen).items():
        results, scores[label] = deciding.scores(
            screen, list(objectives.values()), screen.highlighted, stresses
        )
        if not results.complete:
            raise PendingError
    return stress_table(screen.stock, screen.highlighted, objectives, scores)
