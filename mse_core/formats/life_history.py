"""Life history in a table: each field's name on a line, with its value beside it.

Under a heading such as "value", the values may be in any column.
"""

from mse_core.formats.reading import Reading
from mse_core.messages import N_
from mse_core.stock.cell import Cell, readings
from mse_core.stock.life_history import IMPORT_FORM
from mse_core.stock.note import warning
from mse_core.stock.sheet import Line, Sheet
from mse_core.stock.table import is_year_heading
from mse_core.stock.text import fold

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
}
_VALUE_HEADINGS = ("value", "valeur", "estimate", "estimation")
_FIELDS = {
    fold(text): field.name
    for field in IMPORT_FORM
    for text in (field.name, field.label, *_SHORT_NAMES.get(field.name, ()))
}


def read_life_history(sheet: Sheet, table_lines: range) -> Reading | None:
    """None if the sheet names no field outside the lines of its yearly table."""
    found: dict[str, float] = {}
    notes, listed = [], False
    headed: int | None = None
    for line in sheet.lines:
        if line.number in table_lines or any(map(is_year_heading, line.cells)):
            continue
        headed = next((i for i, c in enumerate(line.cells) if fold(c) in _VALUE_HEADINGS), headed)
        text, position = _name_and_place(line, headed)
        if name := _FIELDS.get(fold(text)):
            listed = True
            cell = sheet.cell(line, position, text)
            if (value := cell.optional_number()) is None:
                continue
            if name in found:
                raise cell.fault(N_("{file}, line {line}: {column} is given twice."))
            found[name] = checked_value(cell, name, value)
        elif readings(line.at(position)):
            template = N_("{file}, line {line}: '{name}' is not a known setting, and is left out.")
            notes.append(warning(template, file=sheet.file, line=line.number, name=text[:60]))
    return Reading(found=found, notes=tuple(notes[:20])) if listed else None


def _name_and_place(line: Line, headed: int | None) -> tuple[str, int]:
    """A line's name, and where its value is: in the column that is `headed` so, or beside it."""
    # R gives its row names no heading, which shifts the headings over them.
    if headed is not None and fold(line.at(headed)) not in _FIELDS:
        return next((text for i, text in enumerate(line.cells) if text and i != headed), ""), headed
    return next((text, i + 1) for i, text in enumerate(line.cells) if text)


def checked_value(cell: Cell, name: str, value: float) -> float:
    """The value, if the import form allows it in that field."""
    low, high = next(field.bounds for field in IMPORT_FORM if field.name == name)
    if not low <= value <= high:
        raise cell.fault(
            N_("{file}, line {line}, {column}: '{value}' must be from {low} to {high}."),
            low=low,
            high=high,
        )
    return value
