"""The form for later years, and the actions that type and upload them."""

from collections.abc import Sequence

from dash import html

from mse_app.figures.parts.text import printable
from mse_app.i18n import _, number
from mse_app.tables.verdict import index_title
from mse_app.ui import widgets
from mse_app.ui.lists import item_list
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.workshop.items import Later
from mse_core.formats.folder.later_table import later_text, read_later, read_typed
from mse_core.formats.folder.load import headings
from mse_core.messages import InputError
from mse_core.stock.later import MAX_SOURCE, LaterYears
from mse_core.stock.note import Note

# Choices under "my." reach neither the followers nor the workshop's file.
_FORM = "my.later."
_TEXT, _SOURCE, _OPEN = f"{_FORM}text", f"{_FORM}source", f"{_FORM}open"


def later_buttons(screen: Screen) -> list[Children]:
    first = screen.workshop.later_years is None
    css = "" if first else "quiet"
    return [
        widgets.button(_("Type later years") if first else _("Edit years"), "edit-later", css=css),
        widgets.upload_button(_("Upload a table"), "upload-later", "*", css),
    ]


def later_form(screen: Screen) -> Children:
    if not (screen.seat.facilitator and screen.view.flag(_OPEN)):
        return None
    buttons = [
        widgets.button(_("Save and check"), "save-later", css="default"),
        widgets.button(_("Cancel"), "forget", _FORM, "quiet"),
    ]
    return widgets.card(
        _("Later years"),
        columns_text(screen),
        widgets.text_area(
            _TEXT,
            _("One line for each year. You can paste from a spreadsheet"),
            screen.view.text(_TEXT),
        ),
        widgets.text_box(
            _SOURCE,
            _("Where they come from"),
            screen.view.text(_SOURCE),
            placeholder=_("optional"),
            inputProps={"maxLength": MAX_SOURCE},
        ),
        html.Div(buttons, className="row"),
    )


def columns_text(screen: Screen) -> str:
    stock, own = screen.stock, headings(screen.stock.indices)
    indices = [f"{own[name]} = {index_title(stock, name)}" for name in stock.continuing_indices]
    return _(
        "Give every year from {year} on, with the total catch ({unit}) and what was observed: "
        "{indices}. Leave a value empty if there was no survey. The last year needs no catch.",
        year=stock.last_year + 1,
        unit=_(stock.unit),
        indices="; ".join(indices),
    )


def later_list(screen: Screen) -> Children:
    def describe(item: Later) -> tuple[str, Children]:
        later = item.years
        name = _(
            "Version {n}: {first}–{last}",
            n=item.serial + 1,
            first=later.years[0],
            last=later.years[-1],
        )
        return name, [html.B(name), html.Small(later.source)]

    return item_list(screen.workshop.later, describe) if screen.workshop.later else None


@action("edit-later")
def _edit(screen: Screen, _target: str) -> Reply:
    if screen.view.flag(_OPEN):
        return Reply()
    later = screen.workshop.later_years
    text, source = later_text(screen.stock, later), later.source if later else ""
    return Reply(choose={_OPEN: True, _TEXT: text, _SOURCE: source})


@action("save-later")
def _save(screen: Screen, _target: str) -> Reply:
    later, notes = read_typed(screen.stock, _("The table"), screen.view.text(_TEXT), _)
    source = screen.view.text(_SOURCE).strip() or later.source
    return _keep(screen, later.replace(source=source), notes)


@action("upload-later")
def _upload(screen: Screen, _target: str) -> Reply:
    if len(screen.files) != 1:
        raise InputError("Choose one file of later years.")
    [(name, content)] = screen.files.items()
    later, notes = read_later(screen.stock, name, content, _)
    return _keep(screen, later.replace(source=printable(later.source or name)[:MAX_SOURCE]), notes)


def _keep(screen: Screen, later: LaterYears, notes: Sequence[Note]) -> Reply:
    before = screen.workshop.later_years
    screen.change(lambda workshop: workshop.with_later(later))
    said = [_("Saved the years to {year}.", year=later.years[-1])]
    if before not in (None, later):
        said.append(_("You can bring the earlier ones back from the end of the page."))
    return Reply(forget=(_FORM,), notice=" ".join(said + [note.text(_, number) for note in notes]))
