"""A file to fill in, in a layout that the readers know."""

import io
from collections.abc import Callable

from mse_core.formats.form import IMPORT_FORM
from mse_core.messages import N_

_INSTRUCTION = N_(
    "Replace these made-up rows. Add a column for each fleet (with 'catch' in its heading) and "
    "for each index (with 'index'). Leave an index empty in years without one."
)
_AGES_INSTRUCTION = N_(
    "Optional: numbers or proportions at age. Under 'gear' write the heading of a catch or an "
    "index. Add or delete ages; the last one includes all older fish."
)
_HEADER = ("year", "catch", "survey index", "survey index cv")
_AGES_HEADER = ("gear", "year", *(f"age{age}" for age in range(1, 21)))
_EXAMPLE = (
    (2011, 200, 10.4, 0.2),
    (2012, 450, 9.3, 0.2),
    (2013, 800, None, None),
    (2014, 1100, 8.6, 0.25),
    (2015, 1200, 6.5, 0.2),
    (2016, 1050, 6.1, 0.2),
    (2017, 800, None, None),
    (2018, 600, 4.4, 0.3),
    (2019, 450, 4.9, 0.2),
    (2020, 400, 4.6, 0.2),
)


def template_csv(translate: Callable[[str], str] = str) -> bytes:
    """A CSV file of made-up catches and an index, with its instruction translated."""
    rows = [",".join("" if v is None else str(v) for v in row) for row in (_HEADER, *_EXAMPLE)]
    instruction = translate(_INSTRUCTION).replace('"', '""')
    return "\r\n".join([f'"# {instruction}"', *rows, ""]).encode("utf-8-sig")


def template_xlsx(translate: Callable[[str], str] = str) -> bytes:
    """Sheets for catches and indices, for ages, and for the life history."""
    from openpyxl import Workbook

    sheets: dict[str, list[tuple[object, ...]]] = {
        "Data": [(translate(_INSTRUCTION),), _HEADER, *_EXAMPLE],
        "Ages": [(translate(_AGES_INSTRUCTION),), _AGES_HEADER],
        "Life history": [
            ("name", "value"),
            *((p.name, None, translate(p.label), translate(p.explanation)) for p in IMPORT_FORM),
        ],
    }
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for letter in "ABC":
            sheet.column_dimensions[letter].width = 20
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
