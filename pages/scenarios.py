"""The Scenarios tab: what might be true of the stock, and the history behind that."""

import dash
from dash import html

from mse_app.features.own_stock import assessed
from mse_app.features.scenarios import copies, sets
from mse_app.figures import history
from mse_app.figures.assessed import comparison_figure, curves_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import past
from mse_app.findings.assessed import agreement, curves
from mse_app.i18n import _
from mse_app.tables.assessed import comparison_table
from mse_app.tables.listing import reference_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.selection import Scenarios
from mse_app.ui.shell import frame
from mse_app.ui.slots import (
    Children,
    Reply,
    Target,
    action,
    aria,
    chart,
    chart_slot,
    panel,
    panel_slot,
)
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.wording import scenario_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.importing.comparison import has_assessment
from mse_core.messages import N_
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

dash.register_page(
    __name__,
    path="/scenarios",
    name=N_("This fishery"),
    order=10,
    tab="scenarios",
    tab_name=N_("Scenarios"),
)


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        html.P(
            linked(
                _(
                    "Nobody knows the true state of the stock. Each scenario is one account that "
                    "fits the data. A good rule works in all of them."
                )
            ),
            className="lead",
        ),
        panel_slot("scenario-copy"),
        panel_slot("scenario-cards", "cards"),
        chart_slot("stock-history", 320),
        chart_slot("landings", 300),
        chart_slot("index-fits", 460),
        table_slot("reference-points"),
        chart_slot("assessment", 300),
        table_slot("assessment-figures"),
        chart_slot("stock-recruit", 320),
        panel_slot("assessment-notes"),
    )


def _models(stock: Stock, scenarios: Scenarios) -> list[OperatingModel]:
    return [operating_model(stock, scenario) for scenario in scenarios.in_use]


panel("scenario-copy")(copies.copy_form)


@panel("scenario-cards")
def _cards(workshop: Workshop, stock: Stock, scenarios: Scenarios) -> Children:
    def act(label: str, name: str, target: str, scenario: Scenario) -> Children:
        described = aria(label=f"{label}: {scenario.name}")
        return widgets.button(label, name, target, "small quiet", **described)

    cards, own = [], {copy.scenario.name: copy for copy in present(workshop.scenarios)}
    cards += [sets.grid_card(workshop.grid, scenarios)] if workshop.grid else []
    for scenario in workshop.single_scenarios:
        chosen, apart = scenario.name in scenarios.chosen, scenario.name in workshop.robustness
        pick = widgets.button(
            _("✓ In use") if chosen else _("Use"),
            "toggle-scenario",
            scenario.name,
            "small" if chosen else "small quiet",
            **aria(pressed=str(chosen).lower(), label=_("Use scenario {name}", name=scenario.name)),
        )
        buttons = [
            None if apart else pick,
            act(_("Copy and change"), "copy-scenario", scenario.name, scenario),
            act(sets.mark_label(apart), "mark-scenario", scenario.name, scenario),
        ]
        description = _(scenario.description)
        if copy := own.get(scenario.name):
            description = _("A copy of {name}", name=copy.base)
            buttons.append(act(_("Remove"), "remove", copy.id, scenario))
        words = [html.H2(scenario_text(scenario)), html.P(description)]
        words += [html.B(_(sets.APART))] * apart
        ending = [
            html.Small(linked(copies.hypotheses_text(stock, scenario))),
            html.Div(buttons, className="buttons"),
        ]
        cards.append(html.Section(words + ending, className="card chosen" if chosen else "card"))
    for copy in workshop.scenarios:
        if copy.removed:
            back = act(_("Bring back"), "restore", copy.id, copy.scenario)
            title = html.H2(scenario_text(copy.scenario))
            cards.append(html.Section([title, html.P(_("Removed")), back], className="card"))
    return cards


@action("toggle-scenario", anyone=True)
def _toggle(scenarios: Scenarios, name: Target) -> Reply:
    return Reply(choose={scenarios.choice: sorted(set(scenarios.chosen) ^ {name})})


def _history_finding(stock: Stock, scenarios: Scenarios) -> str:
    return past.stock_now(_models(stock, scenarios))


@chart(
    "stock-history",
    N_("The stock so far"),
    N_("Spawning fish in each scenario, against its zones. Higher is better."),
    finding=_history_finding,
    simulated=False,
)
def _stock_history(stock: Stock, scenarios: Scenarios, canvas: Canvas) -> Figure:
    return history.stock_history_figure(_models(stock, scenarios), canvas, scenarios.each)


@chart(
    "landings",
    N_("Landings"),
    N_("What each fleet has taken, stacked."),
    simulated=False,
    finding=past.landings,
)
def _landings(stock: Stock, canvas: Canvas) -> Figure:
    return history.landings_figure(stock, canvas)


@chart(
    "index-fits",
    N_("Signs of abundance"),
    N_("Dots are what was observed. Each line is what a scenario says it should have been."),
    finding=past.survey,
    simulated=False,
)
def _index_fits(stock: Stock, scenarios: Scenarios, canvas: Canvas) -> Figure:
    return history.index_fits_figure(_models(stock, scenarios), canvas, scenarios.each)


@table("reference-points", N_("Reference points"), simulated=False)
def _reference_points(stock: Stock, scenarios: Scenarios) -> Table:
    return reference_table(_models(stock, scenarios), scenarios.each)


_REPLAYED = {"simulated": False, "applies": assessed.is_replayed}
_COMPARED = _REPLAYED | {"applies": has_assessment}


@chart(
    "assessment", assessed.COMPARISON, assessed.COMPARISON_READING, finding=agreement, **_COMPARED
)
def _assessment(stock: Stock, canvas: Canvas) -> Figure:
    return comparison_figure(stock, canvas)


@table("assessment-figures", assessed.FIGURES, **_COMPARED)
def _assessment_figures(stock: Stock) -> Table:
    return comparison_table(stock)


@chart("stock-recruit", assessed.CURVES, assessed.CURVES_READING, finding=curves, **_REPLAYED)
def _stock_recruit(stock: Stock, canvas: Canvas) -> Figure:
    return curves_figure(stock, canvas)


@panel("assessment-notes")
def _assessment_notes(stock: Stock) -> Children:
    return assessed.note_list(stock.notes)
