"""A poll in which people rank a shortlist."""

import dash
from dash import html

from mse_app.i18n import _
from mse_app.tables.listing import poll_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.banners import call_to
from mse_app.ui.doubts import reading_warning
from mse_app.ui.selection import Procedures, Scenarios, procedure_picker
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, Target, action, aria, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import MAX_POLL_OPTIONS, Kept, Poll
from mse_core.messages import N_, InputError

dash.register_page(__name__, path="/poll", name=N_("Poll"), order=91, tab="room")


def layout(**_query: object) -> Children:
    content = [
        panel_slot("ballot"),
        panel_slot("poll-reading"),
        table_slot("poll"),
        panel_slot("new-poll"),
    ]
    return frame(__name__, *content, bar=None, watching=True)


def _open_poll(workshop: Workshop) -> Poll | None:
    return next((poll for poll in workshop.polls if not poll.closed), None)


call_to("/poll", N_("A poll is open: vote now"), lambda workshop: _open_poll(workshop) is not None)


@panel("ballot")
def _ballot(seat: Seat, workshop: Workshop, procedures: Procedures) -> Children:
    if (poll := _open_poll(workshop)) is None:
        waiting = not (seat.facilitator or workshop.polls)
        return html.P(_("No poll is open yet."), className="lead") if waiting else None
    ballot, buttons = poll.ballots.get(seat.member, ()), []
    for place, option in enumerate(poll.options):
        entry, ranked = procedures.entry(option), place in ballot
        rank = html.B(str(ballot.index(place) + 1) if ranked else "", className="rank")
        label = [rank, widgets.entry_label(entry.name, entry.style)]
        state = aria(pressed=str(ranked).lower())
        buttons.append(widgets.button(label, "rank", f"{poll.id} {place}", "quiet", **state))
    count = html.B(_("People who have voted: {count}", count=poll.voters))
    return widgets.card(
        _("Rank the shortlist"),
        _("Tap your favourite, then the next. Tap again to undo. Each tap is saved."),
        html.Div(buttons, className="ballot"),
        html.Div([count, widgets.button(_("Close the poll"), "close-poll")], className="row"),
    )


@panel("poll-reading")
def _reading(workshop: Workshop, scenarios: Scenarios, procedures: Procedures) -> Children:
    if (poll := _open_poll(workshop)) is None:
        return None
    return reading_warning(scenarios, [procedures.entry(option) for option in poll.options])


def _has_closed(workshop: Workshop) -> bool:
    return bool(workshop.polls) and workshop.polls[-1].closed


@table(
    "poll",
    N_("Result of the poll"),
    simulated=False,
    printable=False,
    applies=_has_closed,
)
def _result(workshop: Workshop, procedures: Procedures) -> Table:
    return poll_table(workshop.polls[-1], procedures.entry)


@panel("new-poll")
def _new(seat: Seat, workshop: Workshop, procedures: Procedures) -> Children:
    if not seat.facilitator or _open_poll(workshop):
        return None
    return widgets.card(
        _("Open a poll"),
        _("Everyone ranks these. The tally is hidden until you close it, and goes in the report."),
        html.Div(
            [procedure_picker(procedures), widgets.button(_("Open the poll"), "open-poll")],
            className="row",
        ),
    )


@action("open-poll")
def _open(editor: Editor, procedures: Procedures) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        options = tuple(workshop.find(Kept, entry.id) for entry in procedures.highlighted)
        if not 2 <= len(options) <= MAX_POLL_OPTIONS:
            raise InputError("A poll needs from 2 to {most} procedures.", most=MAX_POLL_OPTIONS)
        if _open_poll(workshop):
            raise InputError("A poll is already open. Close it first.")
        return workshop.put(Poll(serial=workshop.next_serial(Poll), options=options))

    editor.change(add)
    return Reply()


@action("rank", anyone=True)
def _rank(editor: Editor, target: Target) -> Reply:
    poll_id, _space, text = target.partition(" ")
    place = int(text) if text.isdecimal() and len(text) < 4 else -1

    def vote(workshop: Workshop, seat: Seat) -> Workshop:
        if (poll := workshop.find(Poll, poll_id)).closed:
            raise InputError("The poll has closed.")
        old = poll.ballots.get(seat.member, ())
        new = tuple(other for other in old if other != place) if place in old else (*old, place)
        return workshop.put(poll.replace(ballots=poll.ballots | {seat.member: new}))

    editor.contribute(vote)
    return Reply()


@action("close-poll")
def _close(editor: Editor) -> Reply:
    editor.change(lambda w: w.put(poll.replace(closed=True)) if (poll := _open_poll(w)) else w)
    return Reply()
