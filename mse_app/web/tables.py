"""Tables on a page. Like a chart, each is registered once and can then be downloaded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from dash import html

from mse_app.i18n import _
from mse_app.tables.table import Cell, Table
from mse_app.web import widgets
from mse_app.web.screen import Screen
from mse_app.web.slots import Children, Exhibit, always, aria, exhibit_buttons, panel, panel_slot
from mse_app.web.terms import linked

DrawTable: TypeAlias = Callable[[Screen], Table]


@dataclass(frozen=True, kw_only=True)
class TableExhibit(Exhibit):
    """One that is too long for a report is not `printable`."""

    draw: DrawTable
    printable: bool = True


TABLES: dict[str, TableExhibit] = {}


def table(name: str, title: str, **more: Any) -> Callable[[DrawTable], DrawTable]:
    def register(draw: DrawTable) -> DrawTable:
        TABLES[name] = TableExhibit(title=title, draw=draw, **more)
        panel(name)(lambda screen: show_table(draw(screen), _(title)))
        return draw

    return register


def table_slot(name: str) -> Children:
    title = _(TABLES[name].title)
    buttons = exhibit_buttons("table", name, TABLES[name], ("csv", "xlsx"))
    caption = html.Figcaption([html.P(html.Strong(title)), buttons])
    return html.Figure(
        [caption, panel_slot(name, live=True)],
        className="chart",
        hidden=TABLES[name].applies is not always,
    )


def show_table(content: Table, label: str) -> Children:
    head = html.Thead(html.Tr([html.Th(name, scope="col") for name in content.header]))
    body = [
        html.Tr([html.Th(_words(first), scope="row"), *map(_cell, cells)])
        for first, *cells in content.rows
    ]
    # Wide enough for the longest word of each column, so that a narrow screen scrolls instead.
    columns = zip(
        content.header, *([cell.text for cell in row] for row in content.rows), strict=True
    )
    longest = [max(map(len, " ".join(texts).split()), default=0) for texts in columns][1:]
    least = 9.5 + len(longest) * (1.3 + 0.5 * min(max(longest, default=0), 13))
    whole = html.Table([head, html.Tbody(body)], style={"minWidth": f"{least:.0f}rem"})
    return [
        html.P(content.warning, className="warning") if content.warning else None,
        html.Div(whole, className="scroll", tabIndex=0, role="region", **aria(label=label)),
        html.Small(linked(content.footnote)) if content.footnote else None,
    ]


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
