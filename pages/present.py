"""Presentation mode: one chart, large."""

import dash
from dash import dcc, html

from mse_app.features.room.invitation import spaced
from mse_app.i18n import _
from mse_app.server.address import room_addresses
from mse_app.ui.shell import frame
from mse_app.ui.slots import CHARTS, Children, chart_slot, page_of, panel, panel_slot
from mse_app.workshop.database import Seat
from mse_core.messages import N_

dash.register_page(__name__, path="/present", name=N_("Presentation"))


# Charts of version 1.0.0 that are now part of another
_MERGED = {"draft-stock": "draft-ahead", "draft-catch": "draft-ahead"}


def layout(chart: object = "", **_query: object) -> Children:
    chart = _MERGED.get(str(chart), chart)
    name = (
        chart
        if isinstance(chart, str) and chart in CHARTS and CHARTS[chart].exportable
        else "tradeoff"
    )
    home = page_of(CHARTS[name])["path"]
    back = dcc.Link(_("✕ Back"), href=home, className="button quiet small", id="escape")
    extra = html.Div([panel_slot("joining"), back], className="row")
    return frame(__name__, chart_slot(name), bar=None, extra=extra, watching=True)


@panel("joining")
def _joining(seat: Seat) -> Children:
    if not (seat.code and (addresses := room_addresses())):
        return None
    address = addresses[0].removeprefix("http://")
    return html.Span(
        _("Join at {address}/room with code {code}", address=address, code=spaced(seat.code))
    )
