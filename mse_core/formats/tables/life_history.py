"""Life history in a table: each field's name on a line with its value, in any order of columns,
or a line of names above a line of values.
"""

import re
from collections import Counter
from collections.abc import Iterator

from mse_core.formats.form import IMPORT_FORM
from mse_core.formats.reading import Reading
from mse_core.formats.text.cell import OUT_OF_RANGE, SheetCell, as_numbers, is_missing
from mse_core.formats.text.sheet import Line, Sheet
from mse_core.formats.text.table import is_year_heading
from mse_core.messages import N_
from mse_core.names import fold
from mse_core.stock.note import Note, warning

_SHORT_NAMES = {
    "natural_mortality": ("M", "Mortalité naturelle"),
    "steepness": ("h",),
    "recruitment_sd": ("sigmaR", "sigma R"),
    "maturity_50": ("a50", "amat", "Age at maturity", "Âge à maturité"),
    "maturity_95": ("a95",),
    "max_age": ("maxage", "Maximum age", "Âge maximal"),
    "growth_rate": ("k", "vbk"),
    "age_at_zero_length": ("t0",),
    "asymptotic_length": ("Linf", "L inf"),
    "first_capture_length": ("Lc", "Longueur à la première capture"),
}
# The likeliest first
_VALUE_HEADINGS = (
    re.compile(r"(parameter )?(values?|valeurs?|val)|(point )?estimate|estimation|est"),
    re.compile(r"best|base|mle|mpd|mean|median|moyenne|mediane"),
)
_NOT_VALUES = re.compile(
    r"units?|unites?|sources?|ref\w*|notes?|comment\w*|cv|s[de]|low\w*|upp\w*|high|m(in|ax)|id|no?"
)
_FIELDS = {
    fold(text): field.name
    for field in IMPORT_FORM
    for text in (field.name, field.label, *_SHORT_NAMES.get(field.name, ()))
}


def read_life_history(sheet: Sheet, table_lines: range) -> Reading | None:
    """None if the sheet names no field outside the lines of its yearly table."""
    lines = [
        line
        for line in sheet.lines
        if line.number not in table_lines and not any(map(is_year_heading, line.cells))
    ]
    found: dict[str, float] = {}
    notes: list[Note] = []
    listed = False
    for cell in list(_across(sheet, lines)) or _down(sheet, lines, notes):
        if name := _FIELDS.get(fold(cell.column)):
            listed = True
            if (value := cell.optional_number()) is None:
                continue
            if name in found:
                raise cell.fault(N_("{file}, line {line}: {column} is given twice."))
            found[name] = checked_value(cell, name, value)
        elif as_numbers(cell.text):
            template = N_("{file}, line {line}: '{name}' is not a known setting, and is left out.")
            notes.append(warning(template, file=sheet.file, line=cell.line, name=cell.column[:60]))
    return Reading(found=found, notes=tuple(notes[:20])) if listed else None


def _across(sheet: Sheet, lines: list[Line]) -> Iterator[SheetCell]:
    """The values under a line of names, if there is just one line of them."""
    numbered = [row for row, line in enumerate(lines) if any(map(as_numbers, line.cells))]
    if len(numbered) == 1 and numbered[0] > 0:
        names, values = lines[numbered[0] - 1], lines[numbered[0]]
        if len({_FIELDS.get(fold(text)) for text in names.cells} - {None}) > 1:
            yield from (sheet.cell(values, i, text) for i, text in enumerate(names.cells) if text)


def _down(sheet: Sheet, lines: list[Line], notes: list[Note]) -> Iterator[SheetCell]:
    """Each line's value, as a cell of the column that bears its name."""
    # In small letters, "m" and "h" are also units.
    votes = Counter(
        i
        for line in lines
        for i, text in enumerate(line.cells)
        if fold(text) in _FIELDS and text not in ("m", "h")
    )
    header = Line(0, [])
    for line in lines:
        if _is_header(line):
            header = line
            continue
        # R gives its row names no heading, which shifts the headings over them.
        longer = len(line.cells) == len(header.cells) + 1
        shift = int(longer and (sheet.spaced or 0 < header.width == line.width - 1))
        headings = [fold(text) for text in [""] * shift + header.cells + [""] * len(line.cells)]
        usable = [i for i in range(len(line.cells)) if not _NOT_VALUES.fullmatch(headings[i])]
        texts = [i for i in usable if not (as_numbers(line.cells[i]) or is_missing(line.cells[i]))]
        if not texts:
            continue
        known = [i for i in texts if fold(line.cells[i]) in _FIELDS and (votes[i] or i == texts[0])]
        named = (known or [max(texts, key=lambda i: votes[i])])[0]
        headed = [i for p in _VALUE_HEADINGS for i, h in enumerate(headings) if p.fullmatch(h)]
        numbers = sorted((i for i in usable if as_numbers(line.cells[i])), key=lambda i: i < named)
        position = next(i for i in (*headed[:1], *numbers, named + 1) if i != named)
        cell = sheet.cell(line, position, line.cells[named])
        if known and not headed and len(numbers) > 1:
            template = N_("{file}, line {line}: {name} has several values, and {value} is used.")
            said = {"name": cell.column, "value": cell.text}
            notes.append(warning(template, file=sheet.file, line=line.number, **said))
        yield cell


def _is_header(line: Line) -> bool:
    texts = list(map(fold, line.cells))
    return not any(as_numbers(cell) or fold(cell) in _FIELDS for cell in line.cells) and any(
        pattern.fullmatch(text) for pattern in (*_VALUE_HEADINGS, _NOT_VALUES) for text in texts
    )


def checked_value(cell: SheetCell, name: str, value: float) -> float:
    """The value, if the import form allows it in that field."""
    low, high = next(field.bounds for field in IMPORT_FORM if field.name == name)
    if not low <= value <= high:
        raise cell.fault(OUT_OF_RANGE, low=low, high=high)
    return value
