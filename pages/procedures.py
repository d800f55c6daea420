"""The rules that the workshop has kept."""

import dash
from dash import dcc, html

from mse_app.features.explore import keeping
from mse_app.i18n import _
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, panel, panel_slot
from mse_core.messages import N_

dash.register_page(__name__, path="/procedures", name=N_("Kept rules"), order=21, tab="explore")


def layout(**_query: object) -> Children:
    new = dcc.Link(_("Try a new rule on the sliders"), href="/", className="button quiet")
    top = html.Div([html.H2(_("Kept rules")), new], className="split")
    return frame(__name__, panel_slot("in-force"), top, panel_slot("kept"), bar=None)


panel("in-force")(keeping.rule_in_force)
panel("kept")(keeping.kept_list)
