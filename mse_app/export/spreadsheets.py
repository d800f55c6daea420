"""Tables as CSV and xlsx. Numbers are numbers there, and text can never run as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from mse_app.figures.parts.text import printable
from mse_app.i18n import _
from mse_app.tables.table import Cell, Table


@dataclass(frozen=True)
class Titled:
    title: str
    caption: str
    table: Table
    finding: str = ""

    @property
    def heading(self) -> str:
        """A finding leaves unsaid what the table is, so the title stays in front of it."""
        return " · ".join(filter(None, (self.title, self.finding)))


def as_csv(table: Table) -> bytes:
    """With a byte-order mark, without which Excel garbles accents.

    The file has no caption, so a warning gets a last column.
    """
    text, grid = io.StringIO(), _flattened(table)
    if table.warning:
        for row, words in zip(grid, chain((_("Warning"), table.warning), repeat("")), strict=False):
            row.append(Cell(words))
    csv.writer(text).writerows([_csv_field(cell) for cell in row] for row in grid)
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(tables: Sequence[Titled]) -> bytes:
    """A sheet for each table, with its caption under it."""
    book = Workbook()
    del book[book.sheetnames[0]]
    for titled in tables:
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", "", titled.title)[:31].strip())
        grid = _flattened(titled.table)
        words = ("", titled.heading, titled.caption, titled.table.footnote, titled.table.warning)
        ending = [[Cell(text)] for text in words]
        for row, cells in enumerate([*grid, *ending], 1):
            for column, cell in enumerate(cells, 1):
                written = sheet.cell(row, column)
                if cell.value is not None:
                    written.value = float(f"{cell.value:.7g}")
                elif cell.text:
                    written.value, written.data_type = printable(cell.text), "s"
                if cell.fill:
                    written.fill = PatternFill("solid", fgColor=cell.fill[1:])
                if row == 1:
                    written.font, written.alignment = Font(bold=True), Alignment(wrap_text=True)
        for column, down in enumerate(zip(*grid, strict=True), 1):
            longest = max((len(c.text) for c in down[1:] if c.value is None), default=0)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 2, 16), 60)
        sheet.freeze_panes = "B2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _flattened(table: Table) -> list[list[Cell]]:
    """The heading and the rows, with errors and notes in columns of their own."""
    columns = []
    for place, name in enumerate(table.header):
        cells = [row[place] for row in table.rows]
        columns.append([Cell(name), *cells])
        if any(cell.interval for cell in cells):
            ends = (_("{name}: from (95%)", name=name), _("{name}: to (95%)", name=name))
            for side, end in enumerate(ends):
                columns.append([Cell(end), *(Cell("", _end(cell, side)) for cell in cells)])
        elif any(cell.margin is not None for cell in cells):
            heading = Cell(_("{name}: Monte Carlo error", name=name))
            columns.append([heading, *(Cell("", cell.margin) for cell in cells)])
        if any(cell.note for cell in cells):
            columns.append([Cell(_("{name}: note", name=name)), *(Cell(c.note) for c in cells)])
    return [list(row) for row in zip(*columns, strict=True)]


def _end(cell: Cell, side: int) -> float | None:
    if cell.value is None or cell.margin is None:
        return None
    return (cell.interval or (cell.value - cell.margin, cell.value + cell.margin))[side]


def _csv_field(cell: Cell) -> str:
    if cell.value is not None:
        return f"{cell.value:.7g}"
    text = printable(cell.text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
