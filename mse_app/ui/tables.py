"""Tables on a page. Like a chart, each is registered once and can then be downloaded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import html

from mse_app.figures.parts.text import text_width
from mse_app.i18n import _
from mse_app.tables.table import Cell, Table
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Exhibit, F, always, aria, caption, panel_slot
from mse_app.ui.terms import linked


@dataclass(frozen=True, kw_only=True)
class TableExhibit(Exhibit):
    """One that is too long for a report is not `printable`."""

    draw: Callable[..., Table]
    printable: bool = True


TABLES: dict[str, TableExhibit] = {}


def table(name: str, title: str, **more: Any) -> Callable[[F], F]:
    def register(draw: F) -> F:
        TABLES[name] = TableExhibit(title=title, draw=draw, **more)
        return draw

    return register


def table_slot(name: str) -> Children:
    return html.Figure(
        [caption("table", name, TABLES[name], ("csv", "xlsx")), panel_slot(name, live=True)],
        className="chart",
        hidden=TABLES[name].applies is not always,
    )


def show_table(content: Table, label: str) -> Children:
    head = html.Thead(html.Tr([html.Th(name, scope="col") for name in content.header]))
    body = [
        html.Tr([html.Th(_words(first), scope="row"), *map(_cell, cells)])
        for first, *cells in content.rows
    ]
    hint = html.Small(
        _("Slide the table sideways for more →"), className="sideways", **aria(hidden="true")
    )
    whole = [hint, html.Table([head, html.Tbody(body)])]
    return [
        html.P(content.warning, className="warning") if content.warning else None,
        html.Div(
            whole,
            className="scroll",
            style=_widths(content),
            tabIndex=0,
            role="region",
            **aria(label=label),
        ),
        html.Small(linked(content.footnote)) if content.footnote else None,
    ]


def _widths(content: Table) -> dict[str, str]:
    """The style sheet gives the names one line each, as far as the other columns can spare it."""
    count = len(content.header) - 1
    cells = [cell for row in content.rows for cell in row[1:]]
    # A narrow screen scrolls before it breaks a word, or a value from its margin.
    words = " ".join([*content.header[1:], *(cell.text for cell in cells)]).split()
    pieces = [*(word[:13] for word in words), *(c.text for c in cells if c.value is not None)]
    least = 1.3 + max((text_width(piece, 1) for piece in pieces), default=0)
    unwrapped = 1.3 + max((text_width(f"{c.text} {c.note}", 1) for c in cells), default=0)
    lines = [line for row in content.rows for line in (row[0].text, row[0].note)]
    names = 2.5 + max((text_width(line, 1.05) for line in lines), default=0)
    widths = {
        "--least": count * least,
        "--others": count * max(least, unwrapped, 8),
        "--names": names,
        # Any wider, and the eye loses the row between a name and its number.
        "maxWidth": max(names, 15) + count * max(unwrapped, 18),
    }
    return {name: f"{width:.1f}rem" for name, width in widths.items()}


def _cell(cell: Cell) -> Children:
    look: dict[str, Any] = {"style": {"background": cell.fill}} if cell.fill else {}
    return html.Td(_words(cell), className=cell.tone if cell.shade is None else "shaded", **look)


def _words(cell: Cell) -> Children:
    text: Children = cell.text
    if cell.style:
        text = widgets.entry_label(cell.text, cell.style)
    elif cell.value is not None:
        text = html.Span(cell.text, className="value")
    noted = cell.note or cell.margin is not None
    return [text, " ", html.Span(cell.note, className="note")] if noted else text
