"""What an unknown address shows."""

import dash
from dash import html

from mse_app.i18n import _
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children
from mse_core.messages import N_

dash.register_page(__name__, name=N_("No such page"))


def layout(**_query: object) -> Children:
    words = html.P(_("There is no page at this address. Choose one of the tabs."), className="lead")
    return frame(__name__, words, bar=None)
