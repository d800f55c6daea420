"""Tells people that the database was damaged, and what became of their work."""

from dash import html

from mse_app.i18n import _
from mse_app.server.services import services
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action


def damage_banner(screen: Screen) -> list[Children]:
    """A participant needs only to know if their own workshop went back in time."""
    account, seat = services().database.damage, screen.seat
    if account is None or screen.view.text("my.damage") == account.kept_in:
        return []
    said = account.sentences() if seat.facilitator else []
    if seat.workshop in account.restored:
        own = _("This workshop was restored from a backup. Check that your last changes are here.")
        said.insert(0, own)
    if not said:
        return []
    close = widgets.button(_("Close"), "seen-damage", account.kept_in, "small quiet")
    words = [html.P(html.B(said[0])), html.P(" ".join(said[1:]))]
    return [html.Div([*words, close], className="warning")]


@action("seen-damage", anyone=True)
def _seen(_screen: Screen, which: str) -> Reply:
    return Reply(choose={"my.damage": which})
