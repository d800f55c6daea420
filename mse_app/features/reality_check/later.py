"""The form for later years, and the actions that type and upload them."""

from collections.abc import Sequence

from dash import html

from mse_app.figures.parts.text import printable
from mse_app.figures.projected_range import index_title
from mse_app.i18n import _, note_text
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_list
from mse_app.ui.slots import Children, Files, Reply, action
from mse_app.ui.view import View
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Later
from mse_core.formats.folder.later_table import later_text, read_later, read_typed
from mse_core.formats.folder.load import headings
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.later import MAX_SOURCE, LaterYears
from mse_core.stock.note import Note

# Choices under "my." reach neither the followers nor the workshop's file.
_FORM = "my.later."
_TEXT, _SOURCE, _OPEN = f"{_FORM}text", f"{_FORM}source", f"{_FORM}open"


def later_buttons(workshop: Workshop) -> list[Children]:
    first = workshop.later_years is None
    css = "" if first else "quiet"
    return [
        widgets.button(_("Type later years") if first else _("Edit years"), "edit-later", css=css),
        widgets.upload_button(_("Upload a table"), "upload-later", "*", css),
    ]


def later_form(seat: Seat, view: View, stock: Stock) -> Children:
    if not (seat.facilitator and view.flag(_OPEN)):
        return None
    buttons = [
        widgets.button(_("Save and check"), "save-later", css="default"),
        widgets.button(_("Cancel"), "forget", _FORM, "quiet"),
    ]
    return widgets.card(
        _("Later years"),
        columns_text(stock),
        widgets.text_area(
            _TEXT, _("One line for each year. You can paste from a spreadsheet"), view.text(_TEXT)
        ),
        widgets.text_box(
            _SOURCE,
            _("Where they come from"),
            view.text(_SOURCE),
            placeholder=_("optional"),
            inputProps={"maxLength": MAX_SOURCE},
        ),
        html.Div(buttons, className="row"),
    )


def columns_text(stock: Stock) -> str:
    own = headings(stock.indices)
    indices = [f"{own[name]} = {index_title(stock, name)}" for name in stock.continuing_indices]
    return _(
        "Give every year from {year} on, with the total catch ({unit}) and what was observed: "
        "{indices}. Leave a value empty if there was no survey. The last year needs no catch.",
        year=stock.last_year + 1,
        unit=_(stock.unit),
        indices="; ".join(indices),
    )


def later_list(workshop: Workshop) -> Children:
    def describe(item: Later) -> tuple[str, Children]:
        later = item.years
        span = {"first": later.years[0], "last": later.years[-1]}
        name = _("Version {n}: {first}–{last}", n=item.serial + 1, **span)
        return name, [html.B(name), html.Small(later.source)]

    return item_list(workshop.later, describe) if workshop.later else None


@action("edit-later")
def _edit(view: View, workshop: Workshop, stock: Stock) -> Reply:
    if view.flag(_OPEN):
        return Reply()
    later = workshop.later_years
    text, source = later_text(stock, later), later.source if later else ""
    return Reply(choose={_OPEN: True, _TEXT: text, _SOURCE: source})


@action("save-later")
def _save(view: View, editor: Editor, workshop: Workshop, stock: Stock) -> Reply:
    later, notes = read_typed(stock, _("The table"), view.text(_TEXT), _)
    source = view.text(_SOURCE).strip() or later.source
    return _keep(editor, workshop, later.replace(source=source), notes)


@action("upload-later")
def _upload(files: Files, editor: Editor, workshop: Workshop, stock: Stock) -> Reply:
    if len(files) != 1:
        raise InputError("Choose one file of later years.")
    [(name, content)] = files.items()
    later, notes = read_later(stock, name, content, _)
    source = printable(later.source or name)[:MAX_SOURCE]
    return _keep(editor, workshop, later.replace(source=source), notes)


def _keep(editor: Editor, workshop: Workshop, later: LaterYears, notes: Sequence[Note]) -> Reply:
    before = workshop.later_years
    editor.change(lambda workshop: workshop.with_later(later))
    said = [_("Saved the years to {year}.", year=later.years[-1])]
    if before not in (None, later):
        said.append(_("You can bring the earlier ones back from the end of the page."))
    return Reply(forget=(_FORM,), notice=" ".join(said + [note_text(note) for note in notes]))
