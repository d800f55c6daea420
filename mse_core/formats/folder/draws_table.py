"""Reads a table of parameter draws: a row of headings, then a row for each draw."""

import re
from collections.abc import Collection

from mse_core.formats.reading import Reading
from mse_core.formats.registry import SheetFormat
from mse_core.formats.text.cell import as_numbers, is_missing
from mse_core.formats.text.sheet import Line, Sheet
from mse_core.formats.text.table import is_year_heading, wrong_length
from mse_core.messages import InputError
from mse_core.names import fold
from mse_core.stock.draws import BOUNDS, Draws

SCENARIO_COLUMN = "scenario"
_MOST_TITLES = 10
_LABELS = (SCENARIO_COLUMN, "draw", "")
_BY_AGE_OR_YEAR = re.compile(
    r"(male_)?(declared_)?(numbers|recruits|spawning|deviation)_\d+|.+\.(male_)?selectivity_\d+"
)


def is_draws(sheet: Sheet) -> bool:
    """Whether no heading is a year, and one names a parameter that has several values below it."""
    header, *rows = _lines(sheet)
    counts = [sum(bool(as_numbers(row.at(i))) for row in rows[:10]) for i in _parameters(header)]
    return max(counts, default=0) > 1 and not any(map(is_year_heading, header.cells))


def _parameters(line: Line) -> list[int]:
    """Where a row of headings names parameters. A row that holds a number names none."""
    if any(map(as_numbers, line.cells)):
        return []
    names = enumerate(map(_name, line.cells))
    return [i for i, name in names if name in BOUNDS or _BY_AGE_OR_YEAR.fullmatch(name)]


def read_draws(sheet: Sheet) -> Reading:
    """A table of draws that is imported beside a file that gives the whole stock."""
    header, *rows = _lines(sheet)
    return Reading(draws=_draws(sheet, header, rows))


def draws_by_scenario(sheet: Sheet, scenarios: Collection[str]) -> dict[str, Draws]:
    """Each row belongs to the scenario that it names."""
    header, *rows = _lines(sheet)
    headings = [_name(cell) for cell in header.cells]
    if SCENARIO_COLUMN not in headings:
        raise InputError("{field} is missing.", field=f"{sheet.file}: {SCENARIO_COLUMN}")
    names = {fold(name): name for name in scenarios}
    groups: dict[str, list[Line]] = {}
    for row in rows:
        cell = sheet.cell(row, headings.index(SCENARIO_COLUMN), SCENARIO_COLUMN)
        groups.setdefault(cell.one_of(names), []).append(row)
    return {name: _draws(sheet, header, own) for name, own in groups.items()}


def _lines(sheet: Sheet) -> list[Line]:
    """From the headings on, without comments. An empty sheet gets an empty row of headings."""
    lines = [line for line in sheet.lines if not line.cells[0].startswith("#")] or [Line(1, [])]
    return lines[next((i for i, line in enumerate(lines[:_MOST_TITLES]) if _parameters(line)), 0) :]


def _name(heading: str) -> str:
    """A gear keeps its own spelling."""
    gear, dot, parameter = heading.rpartition(".")
    return gear + dot + parameter.lower().replace(" ", "_")


def _draws(sheet: Sheet, header: Line, rows: list[Line]) -> Draws:
    width = len(header.cells)
    for row in rows:
        if len(row.cells) > width or (sheet.spaced and len(row.cells) < width):
            raise wrong_length(sheet.file, row.number, "draw", len(row.cells), width)
    columns = {}
    for position, name in enumerate(map(_name, header.cells)):
        cells = [sheet.cell(row, position, name) for row in rows]
        if name in columns:
            raise InputError("{file} has two columns named '{name}'.", file=sheet.file, name=name)
        if name not in _LABELS and not all(is_missing(cell.text) for cell in cells):
            columns[name] = [cell.number() for cell in cells]
    return Draws.parse({"columns": columns})


FORMAT = SheetFormat("Parameter draws", is_draws, read_draws, listed=False)
