"""The workshop's limit and target reference points, and starting sets from some agencies."""

import dash
from dash import html

from mse_app.features.decide import zones
from mse_app.i18n import _
from mse_app.tables.table import Table
from mse_app.ui.selection import Scenarios
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_core.messages import N_
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/limits", name=N_("Limit and target"), order=66, tab="decide")


def layout(**_query: object) -> Children:
    form = [html.H2(_("When is the stock too small?")), panel_slot("zones-form")]
    return frame(
        __name__,
        html.Div([html.Div(form), table_slot("zone-edges")], className="halves"),
        html.H2(_("Or start from an example, and edit it")),
        panel_slot("conventions", "cards"),
        bar="period-bar",
    )


panel("zones-form")(zones.zones_form)
panel("conventions")(zones.convention_cards)


@table("zone-edges", N_("The limit and target in each scenario"), simulated=False)
def _edges(stock: Stock, scenarios: Scenarios) -> Table:
    return zones.zones_table(stock, scenarios)
