"""The facilitator's notes."""

from dash import html

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_list
from mse_app.ui.slots import Children, Reply, Target, action
from mse_app.ui.view import View
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import MAX_NOTE, FacilitatorNote
from mse_core.messages import InputError


def note_form(seat: Seat, view: View) -> Children:
    if not seat.facilitator:
        return None
    box = widgets.text_area("note.text", _("What was said or agreed"), view.text("note.text"))
    buttons = [widgets.button(_("Add the note"), "save-note", "new")]
    if editing := view.text("note.editing"):
        buttons = [
            widgets.button(_("Save changes"), "save-note", editing),
            widgets.button(_("Keep as new"), "save-note", "new", "quiet"),
        ]
    return [box, html.Div(buttons, className="row")]


def note_list(workshop: Workshop) -> Children:
    return item_list(
        workshop.notes,
        lambda note: (note.text[:40], html.P(note.text, className="typed")),
        [(_("Edit"), "edit-note")],
    )


@action("edit-note")
def _edit(workshop: Workshop, target: Target) -> Reply:
    note = workshop.find(FacilitatorNote, target)
    return Reply(
        choose={"note.text": note.text, "note.editing": note.id, "note.version": note.version}
    )


@action("save-note")
def _save(view: View, editor: Editor, target: Target) -> Reply:
    text, seen = view.text("note.text").strip(), view.number("note.version", -1)
    if not 0 < len(text) <= MAX_NOTE:
        raise InputError("A note needs some text, and at most {most} characters.", most=MAX_NOTE)
    if target == "new":
        editor.change(
            lambda w: w.put(FacilitatorNote(serial=w.next_serial(FacilitatorNote), text=text))
        )
    else:
        editor.change(lambda w: w.put(w.find(FacilitatorNote, target).edited(seen, text=text)))
    return Reply(forget=("note.",))
