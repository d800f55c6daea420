"""Save a workshop as a file, open one, and move between the workshops on this server."""

from datetime import datetime

import dash
from babel.dates import format_datetime
from dash import html

from mse_app.features.room.invitation import spaced
from mse_app.i18n import _, language
from mse_app.server.services import services
from mse_app.ui import widgets
from mse_app.ui.lists import item_row
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, data, panel, panel_slot
from mse_app.ui.view import shareable
from mse_app.workshop.file import read_file
from mse_core.messages import N_, InputError

dash.register_page(__name__, path="/files", name=N_("Files"), order=81, tab="export")


def layout(**_query: object) -> Children:
    return frame(__name__, panel_slot("files", "halves"), bar=None)


@panel("files")
def _files(screen: Screen) -> Children:
    if not screen.seat.facilitator:
        return _workshops(screen)
    buttons = [
        widgets.download_button(_("Save as a file"), "workshop"),
        widgets.upload_button(_("Open a file"), "open-workshop", ".json", "quiet"),
    ]
    saving = widgets.card(
        _("This workshop"),
        _(
            "Every change is saved on the server as it is made. A file takes the workshop to "
            "another computer. It holds people's names, but no code or key."
        ),
        html.Div(buttons, className="row"),
    )
    sure = data(confirm=_("Delete this workshop for everyone? This cannot be undone."))
    deleting = widgets.button(
        _("Delete this workshop"),
        "delete-workshop",
        str(screen.seat.workshop),
        css="caution small",
        **sure,
    )
    stock = widgets.card(
        _("This fishery"),
        _("Its data and scenarios, as a folder of text files that the command line also reads."),
        widgets.download_button(_("Save the stock"), "stock", css="quiet"),
    )
    return [html.Div([saving, stock, deleting]), _workshops(screen)]


def _workshops(screen: Screen) -> Children:
    database, rows = services().database, []
    for seat in database.seats(screen.person):
        title = _(database.document(seat).stock.title)
        facts = [
            _("shared, with code {code}", code=spaced(seat.code)) if seat.code else _("private"),
            format_datetime(datetime.fromtimestamp(seat.changed), "medium", locale=language()),
        ]
        here = seat.workshop == screen.seat.workshop
        words = [html.B(title), html.Small(" · ".join(facts + [_("open now")] * here))]
        acts = [] if here else [(_("Open"), "switch-workshop")]
        rows.append(item_row(str(seat.workshop), title, words, acts))
    return widgets.card(
        _("Your workshops"),
        _("Those that this browser has made or joined."),
        html.Ul(rows, className="list"),
        html.Div(
            widgets.button(_("Start afresh"), "switch-workshop", css="quiet"), className="row"
        ),
    )


@action("open-workshop")
def _open(screen: Screen, _target: str) -> Reply:
    if len(screen.files) != 1:
        raise InputError("Choose one workshop file.")
    workshop, choices = read_file(*next(iter(screen.files.items())))
    services().database.open(screen.person, workshop)
    notice = _("Opened. The workshop that you were in is kept, under Files.")
    return Reply(reset=True, choose=shareable(choices), notice=notice, go="/")


@action("switch-workshop", anyone=True)
def _switch(screen: Screen, target: str) -> Reply:
    wanted = int(target) if target.isdecimal() and len(target) < 18 else None
    services().database.switch(screen.person, wanted)
    return Reply(reset=True, forget=("my.follow",))


@action("delete-workshop")
def _delete(screen: Screen, target: str) -> Reply:
    # Another tab of this browser may have moved to another workshop.
    if target != str(screen.seat.workshop):
        raise InputError("This page is out of date, so nothing was deleted. Reload it.")
    services().database.delete(screen.person)
    return Reply(reset=True, notice=_("Deleted."))
