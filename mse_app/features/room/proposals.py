"""Participants propose a procedure, and the facilitator accepts or hides it."""

from collections.abc import Sequence

from dash import html

from mse_app.features.explore import keeping
from mse_app.features.explore.draft import DraftProcedure
from mse_app.i18n import _
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_row
from mse_app.ui.selection import Procedures
from mse_app.ui.slots import Children, Reply, Target, action
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Proposal, present
from mse_core.messages import InputError


def proposal_list(seat: Seat, workshop: Workshop, procedures: Procedures) -> Children:
    """Nothing, until there is a proposal. A participant sees a hidden one only if it is theirs."""
    return _rows(seat, workshop.proposals, procedures)


def beside_sliders(seat: Seat, workshop: Workshop, procedures: Procedures) -> Children:
    """A participant's own alone, since this is drawn at every step of a slider."""
    shown = [one for one in workshop.proposals if seat.facilitator or one.member == seat.member]
    return _rows(seat, shown, procedures)


def _rows(seat: Seat, proposals: Sequence[Proposal], procedures: Procedures) -> Children:
    rows = []
    for proposal in sorted(proposals, key=lambda one: (one.removed, -one.serial)):
        name, words = keeping.describe(procedures, proposal)
        if not proposal.removed:
            acts = [(_("Accept"), "accept"), (_("Hide"), "hide")]
        elif seat.facilitator or proposal.member == seat.member:
            acts, words = (
                [(_("Show"), "unhide")],
                [*words, html.Small(_("Hidden"), className="state")],
            )
        else:
            continue
        if proposal.member == seat.member:
            acts.append((_("Withdraw"), "withdraw"))
        rows.append(item_row(f"{proposal.id} {proposal.version}", name, words, acts))
    return [html.H2(_("Proposals")), html.Ul(rows, className="list")] if rows else None


def _own(workshop: Workshop, seat: Seat) -> Proposal | None:
    return next((one for one in workshop.proposals if one.member == seat.member), None)


@action("propose", anyone=True)
def _propose(editor: Editor, draft: DraftProcedure) -> Reply:
    """Each person has one proposal at a time, so a new one replaces their last."""

    def put(workshop: Workshop, seat: Seat) -> Workshop:
        if seat.code is None:
            raise InputError("Join a workshop first, under Room.")
        old, new = _own(workshop, seat), keeping.drafted(draft, workshop.next_serial(Kept))
        if len([one for one in present(workshop.proposals) if one != old]) >= Proposal.most:
            raise InputError(
                "The room's chart is full, with {most} proposals. Ask the facilitator to accept "
                "or hide some, and then propose again.",
                most=Proposal.most,
            )
        fields = {"name": new.name, "procedure": new.procedure, "proposer": seat.name}
        if old:
            return workshop.put(old.edited(old.version, **fields))
        return workshop.put(Proposal.parse({"serial": new.serial, "member": seat.member} | fields))

    editor.contribute(put)
    return Reply(notice=_("Proposed. It is on the room's chart now. Propose again to change it."))


@action("withdraw", anyone=True)
def _withdraw(editor: Editor) -> Reply:
    editor.contribute(lambda workshop, seat: workshop.without(_own(workshop, seat)))
    return Reply(notice=_("Withdrawn."))


@action("accept")
def _accept(editor: Editor, procedures: Procedures, target: Target) -> Reply:
    """The target carries the version, so that only what the facilitator saw can be accepted."""
    proposal_id, _space, seen = target.partition(" ")

    def accept(workshop: Workshop) -> Workshop:
        proposal = workshop.find(Proposal, proposal_id)
        proposal.check_unchanged(int(seen) if seen.isdecimal() else -1)
        kept = Kept.parse(proposal.model_dump(include={"serial", "name", "procedure", "proposer"}))
        return workshop.without(proposal).put(kept)

    return keeping.show_kept(procedures, editor.change(accept), {})


def _set_hidden(editor: Editor, target: str, hidden: bool) -> Reply:
    proposal_id = target.partition(" ")[0]
    editor.change(lambda w: w.put(w.find(Proposal, proposal_id).replace(removed=hidden)))
    return Reply()


@action("hide")
def _hide(editor: Editor, target: Target) -> Reply:
    return _set_hidden(editor, target, True)


@action("unhide")
def _unhide(editor: Editor, target: Target) -> Reply:
    return _set_hidden(editor, target, False)
