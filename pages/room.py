"""The Room tab: start a shared workshop or join one, and see who is there."""

import dash
from dash import dcc, html

from mse_app.features.room import proposals
from mse_app.features.room.invitation import invitation, spaced
from mse_app.i18n import _, ngettext
from mse_app.limits import ForbiddenError
from mse_app.server import guard
from mse_app.ui import widgets
from mse_app.ui.asker import Person
from mse_app.ui.lists import item_row
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, Target, action, data, panel, panel_slot
from mse_app.ui.view import View
from mse_app.workshop.database import Database, Seat
from mse_app.workshop.items import MAX_PERSON_NAME
from mse_core.messages import N_, InputError

dash.register_page(
    __name__, path="/room", name=N_("People"), order=70, tab="room", tab_name=N_("Room")
)


def layout(code: object = "", **_query: object) -> Children:
    choices = {"my.code": code[:20]} if isinstance(code, str) and code else {}
    content = [panel_slot("room"), panel_slot("room-proposals")]
    return frame(__name__, *content, bar=None, choose=choices, watching=True)


panel("room-proposals")(proposals.proposal_list)


@panel("room")
def _room(seat: Seat, view: View, database: Database) -> Children:
    if seat.code is None:
        start = widgets.card(
            _("Start a shared workshop"),
            _("You become its facilitator. It begins with all that you have made so far."),
            widgets.button(_("Start and show the code"), "share"),
        )
        return html.Div([_join_form(seat, view), start], className="halves")
    if not seat.facilitator:
        # Last, so that it is not under the finger that has just tapped Join
        sure = data(confirm=_("Leave this workshop? You can join again with its code."))
        leave = widgets.button(_("Leave"), "switch-workshop", css="quiet", **sure)
        return [html.Div([_welcome(seat), _join_form(seat, view)], className="halves"), leave]
    key = widgets.card(
        _("The facilitator's key"),
        _(
            "This browser can facilitate. To do so from another, make a key and join with it. "
            "Keep it off the projector."
        ),
        widgets.button(_("Make a new key"), "new-key", css="quiet"),
    )
    joining = html.Div([invitation(seat), key])
    return html.Div([joining, _people(seat, database)], className="halves wide-left")


def _join_form(seat: Seat, view: View) -> Children:
    key = widgets.text_box("my.key", _("Facilitator's key"), "", inputProps={"type": "password"})
    return widgets.card(
        _("Join another workshop") if seat.code else _("Join a workshop"),
        _("The facilitator shows the code. You need no account."),
        widgets.text_box("my.code", _("Code"), view.text("my.code"), autoComplete="off"),
        widgets.text_box(
            "my.name",
            _("Your name"),
            view.text("my.name"),
            inputProps={"maxLength": MAX_PERSON_NAME},
        ),
        widgets.button(_("Join"), "join", css="default"),
        html.Details([html.Summary(_("I am a facilitator")), key], className="more"),
    )


def _welcome(seat: Seat) -> Children:
    ways = [
        widgets.button(_("Follow the facilitator's screen"), "follow", "on"),
        dcc.Link(_("Try a rule and propose it"), href="/", className="button"),
    ]
    return widgets.card(
        _("Welcome, {name}", name=seat.name),
        _("You are in workshop {code}. Only you see what you try.", code=spaced(seat.code or "")),
        html.Div(ways, className="row"),
    )


def _people(seat: Seat, database: Database) -> Children:
    rows = [
        item_row(member.member, member.name, member.name, [(_("Remove"), "dismiss")])
        for member in database.members(seat)
        if not member.facilitator
    ]
    title = html.H2(ngettext("{count} person has joined", "{count} people have joined", len(rows)))
    return html.Div([title, html.Ul(rows, className="list people")])


@action("share")
def _share(person: Person, database: Database) -> Reply:
    database.share(person)
    return Reply()


@action("join", anyone=True)
def _join(person: Person, view: View, database: Database) -> Reply:
    name, key = " ".join(view.text("my.name").split()), view.text("my.key").strip()
    if len(name) > MAX_PERSON_NAME or not (name or key):
        raise InputError("Give a name of at most {most} characters.", most=MAX_PERSON_NAME)
    code = view.text("my.code")
    if not guard.limited(lambda: database.join(person, code, name, key)):
        if key:
            raise ForbiddenError("That code and that key do not go together.")
        raise InputError("No workshop has that code.")
    return Reply(forget=("my.code", "my.key"), go="/room")


@action("follow", anyone=True)
def _follow(view: View, target: Target) -> Reply:
    return Reply(choose={"my.follow": target == "on" or not view.flag("my.follow")})


@action("new-key")
def _new_key(person: Person, seat: Seat, database: Database) -> Reply:
    key = database.new_key(seat.code or "", keeping=person)
    words = _("Write it down: it is not shown again. Any earlier key has stopped working.")
    return Reply(dialog=[(key, words)])


@action("dismiss")
def _dismiss(person: Person, database: Database, member: Target) -> Reply:
    database.dismiss(person, member)
    return Reply(notice=_("Removed. Their vote in any open poll no longer counts."))
