"""The QR code and the short code by which people join."""

import segno
from dash import html

from mse_app.i18n import _
from mse_app.server.address import hidden_by_container, room_addresses
from mse_app.ui.slots import Children
from mse_app.workshop.database import Seat


def spaced(code: str) -> str:
    return f"{code[:3]}\N{NO-BREAK SPACE}{code[3:]}"


def invitation(seat: Seat) -> Children:
    code, addresses = seat.code or "", room_addresses()
    shown = html.P([_("Code"), " ", html.B(spaced(code), id="room-code")], className="code")
    if not addresses:
        return html.Div([shown, _how_to_open()])
    picture = segno.make(f"{addresses[0]}/room?code={code}", error="m").svg_data_uri(
        border=2, light="white", omitsize=True
    )
    words: list[Children] = [
        html.P(_("Scan this, or go to:")),
        html.P(f"{addresses[0].removeprefix('http://')}/room", className="address"),
        shown,
    ]
    if others := addresses[1:]:
        words.append(html.Small(_("If that fails, try: {addresses}", addresses=", ".join(others))))
    qr = html.Img(src=picture, alt=_("QR code for joining this workshop"))
    return html.Div([qr, html.Div(words)], className="invitation")


def _how_to_open() -> Children:
    if hidden_by_container():
        advice = _(
            "There is no QR code, because the server runs in a container and cannot see this "
            "computer's address on the hall's network. Find it in the computer's network settings. "
            "Open the container's port to the network, and start it again with that address and "
            "port, as in this example. The workshop and its code are kept."
        )
        commands = "MSE_WORKSHOP_ADDRESS=192.168.1.20:8050"
    else:
        advice = _(
            "Only this computer can reach the server. To open it to the room, connect to the "
            "hall's network, stop the server, and start it with one of these commands. "
            "The workshop and its code are kept."
        )
        commands = 'mse-workshop serve --host 0.0.0.0\nmake run ARGS="--host 0.0.0.0"'
    return html.Div([html.P(advice), html.Pre(commands)], className="warning")
