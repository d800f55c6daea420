"""The list of kept procedures, and the actions that keep, edit, copy and remove them."""

from functools import partial

from dash import html

from mse_app.features.explore.draft import DraftProcedure, draft_choices
from mse_app.findings.plan_text import plan_text, source_text
from mse_app.i18n import _
from mse_app.rule_words import procedure_name, procedure_settings
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_list
from mse_app.ui.selection import Procedures
from mse_app.ui.slots import Children, Reply, Target, action
from mse_app.ui.view import View
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import MAX_NAME, Kept, present
from mse_core.messages import InputError
from mse_core.procedure.procedure import Procedure, parse_procedure, stored_text
from mse_core.stock.description import Stock


def keep_controls(seat: Seat, draft: DraftProcedure) -> Children:
    name = widgets.text_box(
        "draft.name",
        _("Name"),
        draft.name,
        placeholder=_("Name (optional)"),
        inputProps={"maxLength": MAX_NAME},
    )
    if not seat.facilitator:
        return [name, widgets.button(_("Propose"), "propose")]
    if draft.editing is None:
        return [name, widgets.button(_("Keep this rule"), "keep")]
    return [
        name,
        widgets.button(_("Save changes"), "save"),
        widgets.button(_("Keep as new"), "keep", css="quiet"),
    ]


def describe(procedures: Procedures, kept: Kept) -> tuple[str, list[Children]]:
    if kept.missing_kind:
        name = kept.name or kept.missing_kind
        return name, [html.B(name), html.Small(kept.procedure)]
    entry = procedures.entry(kept)
    settings = " · ".join(procedure_settings(procedures.workshop.stock, entry.procedure))
    return entry.name, [widgets.entry_label(entry.name, entry.style), html.Small(settings)]


def in_words(stock: Stock, procedure: Procedure) -> list[Children]:
    source = source_text(procedure.kind)
    return [html.P(plan_text(stock, procedure)), html.Small(source) if source else None]


def rule_in_force(stock: Stock, procedures: Procedures) -> Children:
    title = html.H2(_("The rule in force"))
    if (entry := procedures.in_force) is None:
        hint = _("None is pinned. Pin one below, and everybody's figures are compared with it.")
        return html.Section([title, html.P(hint, className="muted")], className="in-force")
    unpin = widgets.button(_("Unpin"), "pin", "", "quiet small")
    top = html.Div([title, widgets.entry_label(entry.name, entry.style), unpin], className="row")
    return html.Section([top, *in_words(stock, entry.procedure)], className="in-force")


def pin_button(seat: Seat) -> Children:
    label = _("Keep as the rule in force")
    return widgets.button(label, "keep-in-force", css="quiet") if seat.facilitator else None


def kept_list(seat: Seat, workshop: Workshop, procedures: Procedures) -> Children:
    edit = _("Edit") if seat.facilitator else _("Put it on the sliders")
    acts = ((edit, "edit"), (_("Copy"), "copy"), (_("Pin as in force"), "pin"))
    return item_list(workshop.procedures, partial(describe, procedures), acts)


def _check_name(procedures: Procedures, workshop: Workshop, kept: Kept) -> None:
    name = procedures.entry(kept).name
    if any(
        other.id != kept.id and not other.missing_kind and procedures.entry(other).name == name
        for other in present(workshop.procedures)
    ):
        raise InputError(
            "There is already a rule called '{name}'. Give this one another name.", name=name
        )


def drafted(draft: DraftProcedure, serial: int) -> Kept:
    if len(draft.name) > MAX_NAME:
        raise InputError("A name can have at most {most} characters.", most=MAX_NAME)
    return Kept(serial=serial, name=draft.name, procedure=stored_text(str(draft.procedure)))


@action("keep")
def _keep(editor: Editor, procedures: Procedures, draft: DraftProcedure) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        kept = drafted(draft, workshop.next_serial(Kept))
        _check_name(procedures, workshop, kept)
        return workshop.put(kept)

    return show_kept(procedures, editor.change(add), {"draft.name": "", "draft.editing": ""})


@action("keep-in-force")
def _keep_in_force(editor: Editor, procedures: Procedures, draft: DraftProcedure) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        kept = drafted(draft, workshop.next_serial(Kept))
        for old in present(workshop.procedures):
            same = not old.missing_kind and procedures.entry(old).procedure == draft.procedure
            if same and kept.name in ("", old.name):
                return workshop.replace(in_force=old.id)
        _check_name(procedures, workshop, kept)
        return workshop.put(kept).replace(in_force=kept.id)

    return _pinned(procedures, editor.change(add), {"draft.name": "", "draft.editing": ""})


@action("pin")
def _pin(editor: Editor, procedures: Procedures, target: Target) -> Reply:
    def pin(workshop: Workshop) -> Workshop:
        if target and (kept := workshop.find(Kept, target)) and (kept.removed or kept.missing_kind):
            raise InputError("That is no longer in this workshop.")
        return workshop.replace(in_force=target)

    changed = editor.change(pin)
    return _pinned(procedures, changed, {}) if target else Reply(notice=_("No rule is in force."))


def _pinned(procedures: Procedures, changed: Workshop, choices: dict[str, str]) -> Reply:
    entry = procedures.entry(changed.find(Kept, changed.in_force))
    shown = [other.id for other in procedures.highlighted if other.id != entry.id]
    return Reply(
        choose={**choices, f"compare.{entry.id}": entry.id, "highlighted": [*shown, entry.id]},
        notice=_("'{name}' is the rule in force. Cards now compare with it.", name=entry.name),
    )


def show_kept(procedures: Procedures, changed: Workshop, choices: dict[str, str]) -> Reply:
    """Adds the procedure that was kept last to the highlighted ones."""
    shown = [entry.id for entry in procedures.highlighted]
    entry = procedures.entry(changed.procedures[-1])
    return Reply(
        choose={**choices, "highlighted": [*shown, entry.id]},
        notice=_("Kept '{name}'. It now appears on the other tabs.", name=entry.name),
    )


@action("save")
def _save(view: View, editor: Editor, procedures: Procedures, draft: DraftProcedure) -> Reply:
    def update(workshop: Workshop) -> Workshop:
        old = workshop.find(Kept, editing)
        new = drafted(draft, old.serial)
        _check_name(procedures, workshop, new)
        return workshop.put(old.edited(seen, name=new.name, procedure=new.procedure))

    editing, seen = view.text("draft.editing"), view.number("draft.version", -1)
    saved = procedures.entry(editor.change(update).find(Kept, editing))
    return Reply(
        choose={"draft.name": "", "draft.editing": ""}, notice=_("Saved '{name}'.", name=saved.name)
    )


@action("edit", anyone=True)
def _edit(seat: Seat, workshop: Workshop, procedures: Procedures, target: Target) -> Reply:
    kept = workshop.find(Kept, target)
    procedure, may_edit = procedures.entry(kept).procedure, seat.facilitator
    choices = draft_choices(procedure, kept.name, kept) if may_edit else draft_choices(procedure)
    return Reply(choose=choices | {"compare": kept.id}, go="/")


@action("copy")
def _copy(editor: Editor, procedures: Procedures, target: Target) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        original = workshop.find(Kept, target)
        taken = {procedures.entry(kept).name for kept in present(workshop.procedures)}
        stem = procedures.entry(original).name[: MAX_NAME - 16]
        names = (_("{name} (copy {n})", name=stem, n=n) for n in range(1, len(taken) + 2))
        name = next(name for name in names if name not in taken)
        return workshop.put(
            Kept(serial=workshop.next_serial(Kept), name=name, procedure=original.procedure)
        )

    copy = editor.change(add).procedures[-1]
    return Reply(
        choose=draft_choices(procedures.entry(copy).procedure, copy.name, copy)
        | {"compare": target},
        notice=_("Made '{name}'. It is on the sliders now.", name=copy.name),
        go="/",
    )


@action("load", anyone=True)
def _load(stock: Stock, text: Target) -> Reply:
    procedure = parse_procedure(stock, text)
    notice = _("{name} is on the sliders.", name=procedure_name(stock, procedure))
    return Reply(choose=draft_choices(procedure), notice=notice, go="/")
