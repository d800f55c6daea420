"""The whole glossary."""

import dash
from dash import html

from mse_app.glossary import TERMS
from mse_app.i18n import _
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children
from mse_core.messages import N_
from mse_core.names import fold

dash.register_page(__name__, path="/glossary", name=N_("Glossary"))


def layout(**_query: object) -> Children:
    entries = [
        html.Div([html.Dt(_(term.name)), html.Dd(_(term.meaning))])
        for term in sorted(TERMS, key=lambda term: fold(_(term.name)))
    ]
    return frame(
        __name__, html.Dl(entries, className="cards"), bar=None, extra=html.H2(_("Glossary"))
    )
