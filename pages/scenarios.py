"""The Scenarios tab: what might be true of the stock, and the history behind that."""

import dash
from dash import html

from mse_app.figures import history
from mse_app.figures.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.web import widgets
from mse_app.web.screen import Screen
from mse_app.web.shell import frame
from mse_app.web.slots import Children, Reply, action, aria, chart, chart_slot, panel, panel_slot
from mse_app.wording import quantity, scenario_text
from mse_core.messages import N_
from mse_core.operating.model import OperatingModel, operating_model

dash.register_page(__name__, path="/scenarios", name=N_("Scenarios"), order=1, tab="scenarios")


def layout(**_query: str) -> Children:
    return frame(
        "scenarios",
        html.P(
            _(
                "Nobody knows the true state of the stock. Each scenario is one account that fits "
                "the data. A good procedure works in all of them."
            ),
            className="lead",
        ),
        panel_slot("scenario-cards", "cards"),
        chart_slot("stock-history", 320),
        chart_slot("landings", 300),
        chart_slot("index-fits", 460),
        html.H2(_("Reference points")),
        panel_slot("reference-points", live=True),
    )


def _models(screen: Screen) -> list[OperatingModel]:
    return [operating_model(screen.stock, scenario) for scenario in screen.scenarios]


@panel("scenario-cards")
def _cards(screen: Screen) -> Children:
    cards = []
    for scenario in screen.all_scenarios:
        chosen = scenario.name in screen.scenario_names
        pick = widgets.button(
            _("✓ In use") if chosen else _("Use"),
            "toggle-scenario",
            scenario.name,
            "small" if chosen else "small quiet",
            **aria(pressed=str(chosen).lower(), label=_("Use scenario {name}", name=scenario.name)),
        )
        words = [html.H2(scenario_text(scenario)), html.P(_(scenario.description))]
        cards.append(html.Section([*words, pick], className="card chosen" if chosen else "card"))
    return cards


@action("toggle-scenario")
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


@panel("reference-points")
def _reference_points(screen: Screen) -> Children:
    stock = screen.stock
    columns = {
        "b0": (_("Unfished stock (B0)"), "stock"),
        "bmsy": (_("Stock size that yields the most (BMSY)"), "stock"),
        "msy": (_("Greatest long-term catch (MSY)"), "stock"),
        "umsy": (_("Harvest rate that gives it (UMSY)"), "%"),
    }

    def cell(model: OperatingModel, name: str, unit: str) -> Children:
        ours = quantity(stock, getattr(model.reference_points, name), unit)
        if (printed := model.scenario.published.get(name)) is None:
            return ours
        return [ours, html.Small(_("published: {value}", value=quantity(stock, printed, unit)))]

    rows = [
        [
            scenario_text(model.scenario),
            *(cell(model, n, unit) for n, (_t, unit) in columns.items()),
        ]
        for model in _models(screen)
    ]
    header = [_("Scenario"), *(title for title, _unit in columns.values())]
    zones = _(
        "The Critical zone lies under 40% of BMSY, and the Healthy zone over 80% of it. "
        "Source of the data: {source}.",
        source=_(stock.source),
    )
    return [widgets.table(header, rows, _("Reference points")), html.P(zones, className="muted")]
