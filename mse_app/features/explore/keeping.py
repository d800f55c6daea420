"""The list of kept procedures, and the actions that keep, edit, copy and remove them."""

from functools import partial

from dash import html

from mse_app.features.explore.draft import DraftProcedure, draft_choices
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.lists import item_list
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.wording import procedure_settings
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import MAX_NAME, Kept, present
from mse_core.messages import InputError
from mse_core.procedure.procedure import parse_procedure


def keep_controls(screen: Screen) -> Children:
    draft = DraftProcedure(screen)
    name = widgets.text_box(
        "draft.name",
        _("Name"),
        draft.name,
        placeholder=_("optional"),
        inputProps={"maxLength": MAX_NAME},
    )
    if not screen.seat.facilitator:
        return [name, widgets.button(_("Propose"), "propose")]
    if draft.editing is None:
        return [name, widgets.button(_("Keep"), "keep")]
    return [
        name,
        widgets.button(_("Save changes"), "save"),
        widgets.button(_("Keep as new"), "keep", css="quiet"),
    ]


def describe(screen: Screen, kept: Kept) -> tuple[str, list[Children]]:
    if kept.missing_kind:
        name = kept.name or kept.missing_kind
        return name, [html.B(name), html.Small(kept.procedure)]
    entry = screen.entry(kept)
    settings = " · ".join(procedure_settings(screen.stock, entry.procedure))
    return entry.name, [widgets.entry_label(entry.name, entry.style), html.Small(settings)]


def kept_list(screen: Screen) -> Children:
    edit = _("Edit") if screen.seat.facilitator else _("Put it on the sliders")
    acts = ((edit, "edit"), (_("Copy"), "copy"))
    return item_list(screen.workshop.procedures, partial(describe, screen), acts)


def _check_name(screen: Screen, workshop: Workshop, kept: Kept) -> None:
    name = screen.entry(kept).name
    if any(
        other.id != kept.id and not other.missing_kind and screen.entry(other).name == name
        for other in present(workshop.procedures)
    ):
        raise InputError(
            "There is already a procedure called '{name}'. Give this one another name.", name=name
        )


def drafted(screen: Screen, serial: int) -> Kept:
    draft = DraftProcedure(screen)
    if len(draft.name) > MAX_NAME:
        raise InputError("A name can have at most {most} characters.", most=MAX_NAME)
    return Kept(serial=serial, name=draft.name, procedure=str(draft.procedure))


@action("keep")
def _keep(screen: Screen, _target: str) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        kept = drafted(screen, workshop.next_serial(Kept))
        _check_name(screen, workshop, kept)
        return workshop.put(kept)

    shown = [entry.id for entry in screen.highlighted]
    entry = screen.entry(screen.change(add).procedures[-1])
    return Reply(
        choose={"draft.name": "", "draft.editing": "", "highlighted": [*shown, entry.id]},
        notice=_("Kept '{name}'. It now appears on the other tabs.", name=entry.name),
    )


@action("save")
def _save(screen: Screen, _target: str) -> Reply:
    def update(workshop: Workshop) -> Workshop:
        old = workshop.find(Kept, editing)
        new = drafted(screen, old.serial)
        _check_name(screen, workshop, new)
        return workshop.put(old.edited(seen, name=new.name, procedure=new.procedure))

    editing, seen = screen.view.text("draft.editing"), screen.view.number("draft.version", -1)
    saved = screen.entry(screen.change(update).find(Kept, editing))
    return Reply(
        choose={"draft.name": "", "draft.editing": ""}, notice=_("Saved '{name}'.", name=saved.name)
    )


@action("edit", anyone=True)
def _edit(screen: Screen, target: str) -> Reply:
    kept = screen.workshop.find(Kept, target)
    procedure, may_edit = screen.entry(kept).procedure, screen.seat.facilitator
    choices = draft_choices(procedure, kept.name, kept) if may_edit else draft_choices(procedure)
    return Reply(choose=choices | {"compare": kept.id}, go="/procedures")


@action("copy")
def _copy(screen: Screen, target: str) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        original = workshop.find(Kept, target)
        taken = {screen.entry(kept).name for kept in present(workshop.procedures)}
        stem = screen.entry(original).name[: MAX_NAME - 16]
        names = (_("{name} (copy {n})", name=stem, n=n) for n in range(1, len(taken) + 2))
        name = next(name for name in names if name not in taken)
        return workshop.put(
            Kept(serial=workshop.next_serial(Kept), name=name, procedure=original.procedure)
        )

    copy = screen.change(add).procedures[-1]
    return Reply(
        choose=draft_choices(screen.entry(copy).procedure, copy.name, copy) | {"compare": target},
        notice=_("Made '{name}'. It is on the sliders now.", name=copy.name),
        go="/procedures",
    )


@action("load", anyone=True)
def _load(screen: Screen, text: str) -> Reply:
    procedure = parse_procedure(screen.stock, text)
    notice = _("It is on the sliders. Keep it to compare it with the others.")
    return Reply(choose=draft_choices(procedure), notice=notice, go="/procedures")
