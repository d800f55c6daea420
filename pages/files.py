"""Save a workshop as a file, open one, and move between the workshops on this server."""

from datetime import datetime

import dash
from babel.dates import format_datetime
from dash import html

from mse_app.features.room.invitation import spaced
from mse_app.i18n import _, language
from mse_app.ui import widgets
from mse_app.ui.asker import Person
from mse_app.ui.lists import item_row
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Files, Reply, Target, action, data, panel, panel_slot
from mse_app.ui.view import shareable
from mse_app.workshop.database import Database, Seat
from mse_app.workshop.file import read_file
from mse_core.messages import N_, InputError

dash.register_page(__name__, path="/files", name=N_("Files"), order=81, tab="export")


def layout(**_query: object) -> Children:
    return frame(__name__, panel_slot("files", "halves"), bar=None)


@panel("files")
def _files(person: Person, seat: Seat, database: Database) -> Children:
    if not seat.facilitator:
        return _workshops(person, seat, database)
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
    label, target = _("Delete this workshop"), str(seat.workshop)
    deleting = widgets.button(label, "delete-workshop", target, "caution small", **sure)
    stock = widgets.card(
        _("This fishery"),
        _("Its data and scenarios, as a folder of text files that the command line also reads."),
        widgets.download_button(_("Save the stock"), "stock", css="quiet"),
    )
    return [html.Div([saving, stock, deleting]), _workshops(person, seat, database)]


def _workshops(person: Person, seat: Seat, database: Database) -> Children:
    rows = []
    for other in database.seats(person):
        title = _(database.document(other).stock.title)
        facts = [
            _("shared, with code {code}", code=spaced(other.code)) if other.code else _("private"),
            format_datetime(datetime.fromtimestamp(other.changed), "medium", locale=language()),
        ]
        here = other.workshop == seat.workshop
        words = [html.B(title), html.Small(" · ".join(facts + [_("open now")] * here))]
        acts = [] if here else [(_("Open"), "switch-workshop")]
        rows.append(item_row(str(other.workshop), title, words, acts))
    afresh = widgets.button(_("Start afresh"), "switch-workshop", css="quiet")
    return widgets.card(
        _("Your workshops"),
        _("Those that this browser has made or joined."),
        html.Ul(rows, className="list"),
        html.Div(afresh, className="row"),
    )


@action("open-workshop")
def _open(person: Person, files: Files, database: Database) -> Reply:
    if len(files) != 1:
        raise InputError("Choose one workshop file.")
    workshop, choices = read_file(*next(iter(files.items())))
    database.open(person, workshop)
    notice = _("Opened. The workshop that you were in is kept, under Files.")
    return Reply(reset=True, choose=shareable(choices), notice=notice, go="/")


@action("switch-workshop", anyone=True)
def _switch(person: Person, database: Database, target: Target) -> Reply:
    wanted = int(target) if target.isdecimal() and len(target) < 18 else None
    database.switch(person, wanted)
    return Reply(reset=True, forget=("my.follow",))


@action("delete-workshop")
def _delete(person: Person, seat: Seat, database: Database, target: Target) -> Reply:
    # Another tab of this browser may have moved to another workshop.
    if target != str(seat.workshop):
        raise InputError("This page is out of date, so nothing was deleted. Reload it.")
    database.delete(person)
    return Reply(reset=True, notice=_("Deleted."))
