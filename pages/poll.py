"""A poll in which people rank a shortlist."""

from contextlib import suppress

import dash
from dash import html

from mse_app.features.explore.outcomes import Outcomes
from mse_app.features.room.votes import leaders, poll_findings, support_in
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.poll import poll_figure
from mse_app.findings.votes import majority
from mse_app.i18n import _, error_text, ngettext
from mse_app.tables.listing import poll_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.banners import call_to
from mse_app.ui.card import show_card
from mse_app.ui.doubts import reading_warning
from mse_app.ui.results import PendingError
from mse_app.ui.selection import Procedures, Scenarios, procedure_picker
from mse_app.ui.shell import frame
from mse_app.ui.slots import (
    Children,
    Reply,
    Target,
    action,
    aria,
    chart,
    chart_slot,
    panel,
    panel_slot,
)
from mse_app.ui.tables import table, table_slot
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import APPROVAL_POLL, MAX_POLL_OPTIONS, Kept, Poll
from mse_core.messages import N_, InputError

dash.register_page(__name__, path="/poll", name=N_("Vote"), order=71, tab="room")


def layout(**_query: object) -> Children:
    result = [chart_slot("poll-result", brief=True), panel_slot("poll-winner", live=True)]
    content = [
        html.Div([panel_slot("card-choice"), panel_slot("own-share", "own-share")], className="of"),
        panel_slot("ballot", live=True),
        panel_slot("poll-reading"),
        panel_slot("poll-outcome", "poll-outcome", live=True),
        html.Div(result, className="poll-result"),
        table_slot("poll"),
        panel_slot("new-poll"),
    ]
    return frame(__name__, *content, bar="period-bar", watching=True, as_projector=True)


def _open_poll(workshop: Workshop) -> Poll | None:
    return next((poll for poll in workshop.polls if not poll.closed), None)


def _yet_to_vote(workshop: Workshop, seat: Seat) -> bool:
    return (poll := _open_poll(workshop)) is not None and not poll.ballots.get(seat.member)


call_to("/poll", N_("A poll is open: vote now"), _yet_to_vote)


def _card(outcomes: Outcomes, entry: Entry) -> list[Children]:
    """People can still vote while a card is missing, and are told that it is."""
    try:
        card = outcomes.card(entry)
    except PendingError:
        return [html.Span(_("Its results are on their way…"), className="provisional")]
    except InputError as error:
        return [html.Span(error_text(error), className="provisional")]
    warnings = [html.Span(tick.shortfall, className="fails") for tick in card.missed]
    return [*warnings, html.Span(show_card(card), className="outcome-card")]


@panel("ballot")
def _ballot(seat: Seat, workshop: Workshop, procedures: Procedures, outcomes: Outcomes) -> Children:
    if (poll := _open_poll(workshop)) is None:
        waiting = not (seat.facilitator or workshop.polls)
        return html.P(_("No poll is open yet."), className="lead") if waiting else None
    ballot, buttons = poll.ballots.get(seat.member, ()), []
    for place, option in enumerate(poll.options):
        entry, ranked = procedures.entry(option), place in ballot
        rank = html.B(str(ballot.index(place) + 1) if ranked else "", className="rank")
        in_force = entry == procedures.in_force
        text = _("In force: {name}", name=entry.name) if in_force else entry.name
        name = html.Span([rank, widgets.entry_label(text, entry.style)], className="option")
        label, state = [name, *_card(outcomes, entry)], aria(pressed=str(ranked).lower())
        buttons.append(widgets.button(label, "rank", f"{poll.id} {place}", "quiet", **state))
    count = html.B(ngettext("{count} person has voted", "{count} people have voted", poll.voters))
    words = _("Tap your favourite, then the next. Tap again to undo. Each tap is saved.")
    if poll.asks_approval:
        words = _("Tap your favourite, then any others that you can live with. Leave out the rest.")
        words += " " + _("Tap again to undo. Each tap is saved.")
    top: list[Children] = [
        html.H2(
            _("Which rules can you live with?") if poll.asks_approval else _("Rank the shortlist")
        )
    ]
    top.append(
        html.Div([count, widgets.button(_("Close the poll"), "close-poll")], className="row")
    )
    return [html.Div(top, className="split"), html.P(words), html.Div(buttons, className="ballot")]


@panel("poll-reading")
def _reading(workshop: Workshop, scenarios: Scenarios, procedures: Procedures) -> Children:
    if (poll := _open_poll(workshop)) is None:
        return None
    return reading_warning(scenarios, [procedures.entry(option) for option in poll.options])


def _has_closed(workshop: Workshop) -> bool:
    return bool(workshop.polls) and workshop.polls[-1].closed


@panel("poll-outcome")
def _outcome(workshop: Workshop, procedures: Procedures, outcomes: Outcomes) -> Children:
    if not _has_closed(workshop):
        return None
    poll = workshop.polls[-1]
    support = support_in(poll, procedures.entry)
    headline, *more = poll_findings(poll, support)
    preferred = [one.entry for one in leaders(support, lambda one: one.firsts) if one.firsts]
    met: dict[str, bool] = {}
    with suppress(InputError):
        met = outcomes.met(preferred)
    fails = len(preferred) == 1 and not all(met.values())
    flag = html.Span(_("✗ Fails an objective"), className="fails") if fails else None
    return [html.P([headline, " ", flag]), *map(html.P, more)]


@panel("poll-winner")
def _winner(workshop: Workshop, procedures: Procedures, outcomes: Outcomes) -> Children:
    if not (_has_closed(workshop) and workshop.polls[-1].voters):
        return None
    support = support_in(workshop.polls[-1], procedures.entry)
    ahead = leaders(support, lambda one: one.firsts) + leaders(support, lambda one: one.ranked)
    return [
        html.Div([widgets.entry_label(e.name, e.style), *_card(outcomes, e)], className="card")
        for e in list(dict.fromkeys(one.entry for one in ahead))[:2]
    ]


def _chart_finding(workshop: Workshop, procedures: Procedures) -> str:
    poll = workshop.polls[-1]
    return majority(support_in(poll, procedures.entry), poll.voters)


@chart(
    "poll-result",
    N_("The votes"),
    N_("Each person has one first choice, and may rank any number of the rules."),
    finding=_chart_finding,
    simulated=False,
    applies=_has_closed,
)
def _chart(workshop: Workshop, procedures: Procedures, canvas: Canvas) -> Figure:
    poll = workshop.polls[-1]
    support = support_in(poll, procedures.entry)
    return poll_figure(support, poll.voters, canvas, approval=poll.asks_approval)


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
            raise InputError("A poll needs from 2 to {most} rules.", most=MAX_POLL_OPTIONS)
        if _open_poll(workshop):
            raise InputError("A poll is already open. Close it first.")
        return workshop.put(
            Poll(serial=workshop.next_serial(Poll), version=APPROVAL_POLL, options=options)
        )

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
