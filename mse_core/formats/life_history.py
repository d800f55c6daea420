"""Life history in a table: each field's name on a line, with its value beside it."""

from mse_core.formats.reading import Reading
from mse_core.messages import N_
from mse_core.stock.cell import Cell, readings
from mse_core.stock.life_history import IMPORT_FORM
from mse_core.stock.note import warning
from mse_core.stock.sheet import Sheet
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
_FIELDS = {
    fold(text): field.name
    for field in IMPORT_FORM
    for text in (field.name, field.label, *_SHORT_NAMES.get(field.name, ()))
}


def read_life_history(sheet: Sheet, table_lines: range) -> Reading | None:
    """None if the sheet names no field outside the lines of its yearly table."""
    found: dict[str, float] = {}
    notes, listed = [], False
    for line in sheet.lines:
        position, text = next((i, text) for i, text in enumerate(line.cells) if text)
        if line.number in table_lines or any(map(is_year_heading, line.cells)):
            continue
        if name := _FIELDS.get(fold(text)):
            listed = True
            cell = sheet.cell(line, position + 1, text)
            if (value := cell.optional_number()) is None:
                continue
            if name in found:
                raise cell.fault(N_("{file}, line {line}: {column} is given twice."))
            found[name] = checked_value(cell, name, value)
        elif readings(line.at(position + 1)):
            template = N_("{file}, line {line}: '{name}' is not a known setting, and is left out.")
            notes.append(warning(template, file=sheet.file, line=line.number, name=text[:60]))
    return Reading(found=found, notes=tuple(notes[:20])) if listed else None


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
