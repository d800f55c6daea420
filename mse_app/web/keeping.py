"""The list of kept procedures, and the actions that keep, edit, copy and remove them."""

from dash import html

from mse_app.i18n import _
from mse_app.web import widgets
from mse_app.web.draft import Draft, draft_choices
from mse_app.web.screen import Screen
from mse_app.web.slots import Children, Reply, action, aria
from mse_app.wording import procedure_settings
from mse_app.workshop.document import MAX_NAME, Kept, Workshop
from mse_core.messages import InputError


def keep_controls(screen: Screen) -> Children:
    draft = Draft(screen)
    name = widgets.text_box(
        "draft.name",
        _("Name"),
        draft.name,
        placeholder=_("optional"),
        inputProps={"maxLength": MAX_NAME},
    )
    if draft.editing is None:
        return [name, widgets.button(_("Keep"), "keep")]
    return [
        name,
        widgets.button(_("Save changes"), "save"),
        widgets.button(_("Keep as new"), "keep", css="quiet"),
    ]


def kept_list(screen: Screen) -> Children:
    def row(kept: Kept, *acts: tuple[str, str]) -> Children:
        entry = screen.entry(kept)
        buttons = [
            widgets.button(
                label, act, kept.id, "quiet small", **aria(label=f"{label}: {entry.name}")
            )
            for label, act in acts
        ]
        settings = " · ".join(procedure_settings(screen.stock, entry.procedure))
        words = html.Div([widgets.entry_label(entry), html.Small(settings)])
        css = "removed" if kept.removed else ""
        return html.Li([words, html.Div(buttons, className="buttons")], className=css)

    acts = ((_("Edit"), "edit"), (_("Copy"), "copy"), (_("Remove"), "remove"))
    removed = [kept for kept in screen.workshop.procedures if kept.removed]
    parts: list[Children] = [
        html.Ul([row(kept, *acts) for kept in screen.workshop.present], className="list")
    ]
    if removed:
        rows = [row(kept, (_("Bring back"), "restore")) for kept in removed]
        parts += [html.H3(_("Removed")), html.Ul(rows, className="list")]
    return parts


def _check_name(screen: Screen, workshop: Workshop, kept: Kept) -> None:
    name = screen.entry(kept).name
    if any(other.id != kept.id and screen.entry(other).name == name for other in workshop.present):
        raise InputError(
            "There is already a procedure called '{name}'. Give this one another name.", name=name
        )


def _drafted(screen: Screen, serial: int) -> Kept:
    draft = Draft(screen)
    if len(draft.name) > MAX_NAME:
        raise InputError("A name can have at most {most} characters.", most=MAX_NAME)
    return Kept(serial=serial, name=draft.name, procedure=str(draft.procedure))


@action("keep")
def _keep(screen: Screen, _target: str) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        kept = _drafted(screen, workshop.next_serial)
        _check_name(screen, workshop, kept)
        return workshop.with_procedure(kept)

    shown = [entry.id for entry in screen.highlighted]
    entry = screen.entry(screen.change(add).procedures[-1])
    return Reply(
        choose={"draft.name": "", "draft.editing": "", "highlighted": [*shown, entry.id]},
        notice=_("Kept '{name}'. It now appears on the other tabs.", name=entry.name),
    )


@action("save")
def _save(screen: Screen, _target: str) -> Reply:
    def update(workshop: Workshop) -> Workshop:
        old = workshop.find(screen.view.text("draft.editing"))
        if old.version != screen.view.number("draft.version", -1):
            raise InputError(
                "This procedure was changed elsewhere while you were editing it. "
                "Keep yours as a new one, or choose Edit again."
            )
        new = _drafted(screen, old.serial)
        _check_name(screen, workshop, new)
        changes = {"name": new.name, "procedure": new.procedure, "removed": False}
        return workshop.with_procedure(old.replace(**changes, version=old.version + 1))

    saved = screen.entry(screen.change(update).find(screen.view.text("draft.editing")))
    return Reply(
        choose={"draft.name": "", "draft.editing": ""}, notice=_("Saved '{name}'.", name=saved.name)
    )


@action("edit")
def _edit(screen: Screen, target: str) -> Reply:
    kept = screen.workshop.find(target)
    choices = draft_choices(screen.entry(kept).procedure, kept.name, kept)
    return Reply(choose=choices | {"compare": kept.id}, go="/procedures")


@action("copy")
def _copy(screen: Screen, target: str) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        original = workshop.find(target)
        taken = {screen.entry(kept).name for kept in workshop.present}
        stem = screen.entry(original).name[: MAX_NAME - 16]
        names = (_("{name} (copy {n})", name=stem, n=n) for n in range(1, len(taken) + 2))
        name = next(name for name in names if name not in taken)
        return workshop.with_procedure(
            Kept(serial=workshop.next_serial, name=name, procedure=original.procedure)
        )

    copy = screen.change(add).procedures[-1]
    return Reply(
        choose=draft_choices(screen.entry(copy).procedure, copy.name, copy) | {"compare": target},
        notice=_("Made '{name}'. It is on the sliders now.", name=copy.name),
        go="/procedures",
    )


def _set_removed(screen: Screen, target: str, removed: bool) -> str:
    changed = screen.change(lambda w: w.with_procedure(w.find(target).replace(removed=removed)))
    return screen.entry(changed.find(target)).name


@action("remove")
def _remove(screen: Screen, target: str) -> Reply:
    name = _set_removed(screen, target, True)
    return Reply(
        notice=_("Removed '{name}'. You can bring it back from the end of the list.", name=name)
    )


@action("restore")
def _restore(screen: Screen, target: str) -> Reply:
    return Reply(notice=_("Brought back '{name}'.", name=_set_removed(screen, target, False)))
