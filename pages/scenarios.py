"""The Scenarios tab: what might be true of the stock, and the history behind that."""

import dash
from dash import html

from mse_app.features.scenarios import copies
from mse_app.figures import history
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.tables.listing import reference_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, aria, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.wording import scenario_text
from mse_app.workshop.items import present
from mse_core.messages import N_
from mse_core.operating.model import OperatingModel, operating_model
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
                    "fits the data. A good procedure works in all of them."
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
    )


def _models(screen: Screen) -> list[OperatingModel]:
    return [operating_model(screen.stock, scenario) for scenario in screen.scenarios]


panel("scenario-copy")(copies.copy_form)


@panel("scenario-cards")
def _cards(screen: Screen) -> Children:
    def act(label: str, name: str, target: str, scenario: Scenario) -> Children:
        described = aria(label=f"{label}: {scenario.name}")
        return widgets.button(label, name, target, "small quiet", **described)

    cards, own = [], {copy.scenario.name: copy for copy in present(screen.workshop.scenarios)}
    for scenario in screen.workshop.all_scenarios:
        chosen = scenario.name in screen.scenario_names
        pick = widgets.button(
            _("✓ In use") if chosen else _("Use"),
            "toggle-scenario",
            scenario.name,
            "small" if chosen else "small quiet",
            **aria(pressed=str(chosen).lower(), label=_("Use scenario {name}", name=scenario.name)),
        )
        buttons = [pick, act(_("Copy and change"), "copy-scenario", scenario.name, scenario)]
        description = _(scenario.description)
        if copy := own.get(scenario.name):
            description = _("A copy of {name}", name=copy.base)
            buttons.append(act(_("Remove"), "remove", copy.id, scenario))
        words = [html.H2(scenario_text(scenario)), html.P(description)]
        ending = [
            html.Small(linked(copies.beliefs_text(screen, scenario))),
            html.Div(buttons, className="buttons"),
        ]
        cards.append(html.Section(words + ending, className="card chosen" if chosen else "card"))
    for copy in screen.workshop.scenarios:
        if copy.removed:
            back = act(_("Bring back"), "restore", copy.id, copy.scenario)
            title = html.H2(scenario_text(copy.scenario))
            cards.append(html.Section([title, html.P(_("Removed")), back], className="card"))
    return cards


@action("toggle-scenario", anyone=True)
def _toggle(screen: Screen, name: str) -> Reply:
    return Reply(choose={"scenarios": sorted(set(screen.scenario_names) ^ {name})})


@chart(
    "stock-history",
    N_("The stock so far"),
    N_("Spawning fish in each scenario, against the zones of Canadian policy. Higher is better."),
    simulated=False,
)
def _stock_history(screen: Screen, canvas: Canvas) -> Figure:
    return history.stock_history_figure(_models(screen), canvas)


@chart("landings", N_("Landings"), N_("What each fleet has landed, stacked."), simulated=False)
def _landings(screen: Screen, canvas: Canvas) -> Figure:
    return history.landings_figure(screen.stock, canvas)


@chart(
    "index-fits",
    N_("Signs of abundance"),
    N_("Dots are what was observed. Each line is what a scenario says it should have been."),
    simulated=False,
)
def _index_fits(screen: Screen, canvas: Canvas) -> Figure:
    return history.index_fits_figure(_models(screen), canvas)


@table("reference-points", N_("Reference points"), simulated=False)
def _reference_points(screen: Screen) -> Table:
    return reference_table(_models(screen))
