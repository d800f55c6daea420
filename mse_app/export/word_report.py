"""A report as a Word document."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from mse_app.export.blocks import Block, Items, PageBreak, Picture, Text
from mse_app.figures.parts.style import MUTED
from mse_app.figures.parts.text import printable
from mse_app.i18n import language
from mse_app.tables.table import Cell, Table

_LEVELS = {"title": 0, "heading": 1, "subheading": 2}
_WIDTH, _HEIGHT = Inches(6.5), Inches(8.8)


def as_word(title: str, blocks: Sequence[Block]) -> bytes:
    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.language = printable(title)[:250], language()
    properties.author, properties.comments = "MSE Workshop", ""
    properties.created = properties.modified = datetime.now(UTC)
    document.sections[0].left_margin = document.sections[0].right_margin = Inches(1)
    document.sections[0].top_margin = document.sections[0].bottom_margin = Inches(0.6)
    body: Any = document.styles["Normal"]
    body.font.name, body.font.size = "Arial", Pt(10)
    for block in blocks:
        match block:
            case Text(text, role) if role in _LEVELS:
                document.add_heading(printable(text), _LEVELS[role])
            case Text(text, role):
                size = {"small": 8.5, "code": 8, "strong": 12}.get(role)
                run = _write(document.add_paragraph(), text, size, bold=role == "strong")
                run.font.name = "Courier New" if role == "code" else None
            case Items(texts, numbered):
                for number, text in enumerate(map(printable, texts), 1):
                    # Word's own numbering would run on from one list into the next.
                    line = f"{number}.\t{text}" if numbered else text
                    document.add_paragraph(line, "List" if numbered else "List Bullet")
            case PageBreak():
                document.add_page_break()  # type: ignore[no-untyped-call]
            case Picture():
                _add_picture(document, block)
            case Table():
                _add_table(document, block)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _write(
    paragraph: Paragraph, text: str, size: float | None, *, bold: bool = False, colour: str = ""
) -> Any:
    run = paragraph.add_run(printable(text))
    run.bold, run.font.size = bold, Pt(size) if size else None
    if colour:
        run.font.color.rgb = RGBColor.from_string(colour[1:])
    return run


def _add_picture(document: Document, picture: Picture) -> None:
    shape: Any = document.add_picture(io.BytesIO(picture.image), width=_WIDTH)
    if shape.height > _HEIGHT:
        shape.width, shape.height = int(shape.width * _HEIGHT / shape.height), _HEIGHT
    shape._inline.docPr.set("descr", printable(picture.description))


def _add_table(document: Document, table: Table) -> None:
    grid = document.add_table(0, len(table.header), "Table Grid")
    grid.autofit = False
    first = max(_WIDTH // len(table.header), Inches(1.6)) if len(table.header) > 2 else Inches(1.8)
    widths = [first, *[(_WIDTH - first) // max(len(table.header) - 1, 1)] * (len(table.header) - 1)]
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for place, cells in enumerate([list(map(Cell, table.header)), *table.rows]):
        row: Any = grid.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if place == 0:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for box, cell in zip(row.cells, cells, strict=True):
            paragraph = box.paragraphs[0]
            if cell.style:
                _write(paragraph, f"{cell.style.glyph} ", 8, colour=cell.style.colour)
            _write(paragraph, cell.text, 8, bold=place == 0, colour=MUTED * (cell.tone == "idle"))
            if cell.note:
                _write(paragraph, f"\n{cell.note}", 7.5)
            if cell.fill:
                shading = {qn("w:val"): "clear", qn("w:fill"): cell.fill[1:]}
                box._tc.get_or_add_tcPr().append(OxmlElement("w:shd", shading))
    _write(document.add_paragraph(), table.footnote, 8.5)
