"""Participants propose a procedure, and the facilitator accepts or hides it."""

from dash import html

from mse_app.features.explore import keeping
from mse_app.i18n import _
from mse_app.ui.lists import item_row
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Proposal
from mse_core.messages import InputError


def proposal_list(screen: Screen) -> Children:
    """Nothing, until there is a proposal. A participant sees a hidden one only if it is theirs."""
    seat, rows = screen.seat, []
    for proposal in sorted(screen.workshop.proposals, key=lambda one: one.removed):
        name, words = keeping.describe(screen, proposal)
        if not proposal.removed:
            acts = [(_("Accept"), "accept"), (_("Hide"), "hide")]
        elif seat.facilitator or proposal.member == seat.member:
            acts, words = [(_("Show"), "unhide")], [*words, html.Small(_("Hidden"))]
        else:
            continue
        if proposal.member == seat.member:
            acts.append((_("Withdraw"), "withdraw"))
        rows.append(item_row(f"{proposal.id} {proposal.version}", name, words, acts))
    return [html.H2(_("Proposals")), html.Ul(rows, className="list")] if rows else None


def _own(workshop: Workshop, seat: Seat) -> Proposal | None:
    return next((one for one in workshop.proposals if one.member == seat.member), None)


@action("propose", anyone=True)
def _propose(screen: Screen, _target: str) -> Reply:
    """Each person has one proposal at a time, so a new one replaces their last."""

    def put(workshop: Workshop, seat: Seat) -> Workshop:
        if seat.code is None:
            raise InputError("Join a workshop first, under Room.")
        old, new = _own(workshop, seat), keeping.drafted(screen, workshop.next_serial(Kept))
        fields = {"name": new.name, "procedure": new.procedure, "proposer": seat.name}
        if old:
            return workshop.put(old.edited(old.version, **fields))
        return workshop.put(Proposal.parse({"serial": new.serial, "member": seat.member} | fields))

    screen.contribute(put)
    return Reply(
        notice=_("Proposed. It is on the Trade-offs plot now. Propose again to change it.")
    )


@action("withdraw", anyone=True)
def _withdraw(screen: Screen, _target: str) -> Reply:
    screen.contribute(lambda workshop, seat: workshop.without(_own(workshop, seat)))
    return Reply(notice=_("Withdrawn."))


@action("accept")
def _accept(screen: Screen, target: str) -> Reply:
    """The target carries the version, so that only what the facilitator saw can be accepted."""
    proposal_id, _space, seen = target.partition(" ")

    def accept(workshop: Workshop) -> Workshop:
        proposal = workshop.find(Proposal, proposal_id)
        proposal.check_unchanged(int(seen) if seen.isdecimal() else -1)
        kept = Kept.parse(proposal.model_dump(include={"serial", "name", "procedure", "proposer"}))
        return workshop.without(proposal).put(kept)

    shown = [entry.id for entry in screen.highlighted]
    entry = screen.entry(screen.change(accept).procedures[-1])
    return Reply(
        choose={"highlighted": [*shown, entry.id]},
        notice=_("Kept '{name}'. It now appears on the other tabs.", name=entry.name),
    )


def _set_hidden(screen: Screen, target: str, hidden: bool) -> Reply:
    proposal_id = target.partition(" ")[0]
    screen.change(lambda w: w.put(w.find(Proposal, proposal_id).replace(removed=hidden)))
    return Reply()


action("hide")(lambda screen, target: _set_hidden(screen, target, True))
action("unhide")(lambda screen, target: _set_hidden(screen, target, False))
