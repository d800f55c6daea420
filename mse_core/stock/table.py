"""Finds the yearly table in a sheet. Stock folders and imported files are all read through it."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from mse_core.messages import N_, InputError
from mse_core.stock.cell import Cell, is_missing, readings
from mse_core.stock.note import Note, remark
from mse_core.stock.sheet import MAX_CELLS, Line, Sheet, read_sheets
from mse_core.stock.text import fold, read_bytes

LAST_POSSIBLE_YEAR = 2500
_YEAR_HEADING = re.compile(
    r"(fishing |calendar |model )?(years?|yrs?|yy|annees?|ans?|anos?|jahr|time ?[ci]?|season"
    r"|saison|date)( de peche)?"
)
_SUMMARY = re.compile(r"(grand )?(totals?|totaux|sum|somme|mean|average|moyenne)\b.*")
# A season such as 1998/99, or a date, counts for the year in which it starts.
_DATED = re.compile(r"(\d{4})(?:[-/–](?:\d\d|\d{4})|-\d\d-\d\d(?:[ T]00:00:00)?)")
_MAX_TITLE_LINES = 200


@dataclass(frozen=True)
class Series:
    name: str
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    """Each series has a cell for each of `years`, which are in the file's order and may repeat."""

    file: str
    years: list[int]
    year_cells: list[Cell]
    series: list[Series]
    notes: tuple[Note, ...] = ()

    @property
    def lines(self) -> range:
        """The file's lines that hold the table's values."""
        numbers = [cell.line for series in self.series for cell in series.cells]
        return range(min(numbers, default=1), max(numbers, default=0) + 1)

    def has(self, name: str) -> bool:
        return any(fold(series.name) == fold(name) for series in self.series)

    def cells(self, name: str) -> list[Cell]:
        found = [series for series in self.series if fold(series.name) == fold(name)]
        if len(found) > 1:
            raise InputError("{file} has two columns named '{name}'.", file=self.file, name=name)
        if not found:
            raise InputError(
                "{file} has no column '{column}'. It has: {found}.",
                file=self.file,
                column=name,
                found=", ".join(series.name for series in self.series),
            )
        return found[0].cells

    def rows(self, chosen: list[int]) -> "Table":
        return replace(
            self,
            years=[self.years[row] for row in chosen],
            year_cells=[self.year_cells[row] for row in chosen],
            series=[Series(s.name, [s.cells[row] for row in chosen]) for s in self.series],
        )

    def in_order(self) -> "Table":
        """Sorted by year, of which none may repeat."""
        rows: dict[int, int] = {}
        for row, year in enumerate(self.years):
            if year in rows:
                raise self.year_cells[row].fault(
                    N_("{file}, line {line}: the year {year} is repeated, from line {first}."),
                    year=year,
                    first=self.year_cells[rows[year]].line,
                )
            rows[year] = row
        return self.rows([rows[year] for year in sorted(rows)])


def read_table(path: Path) -> Table:
    for sheet in read_sheets(path.name, read_bytes(path)):
        if table := find_table(sheet):
            return table
    raise no_table(path.name)


def no_table(file: str) -> InputError:
    return InputError(
        "{file} has no table of years. It needs a column or a row headed 'year', beside the data.",
        file=file,
    )


def is_year_heading(text: str) -> bool:
    return bool(_YEAR_HEADING.fullmatch(fold(text)))


def find_table(sheet: Sheet) -> Table | None:
    """The table under or beside a heading such as "year"; failing that, beside a run of years."""
    lines = _without_comments(sheet.lines)
    for row, line in enumerate(lines[:_MAX_TITLE_LINES]):
        filled = [cell for cell in line.cells if cell]
        position = next((i for i, cell in enumerate(line.cells) if is_year_heading(cell)), None)
        if position is None or len(filled) < 2:
            continue
        below = lines[row + 1 :]
        dated = [_year(other.at(position)) is not None for other in below[:4]]
        if _years_start(line) is not None or (readings(filled[-1]) and below and not any(dated)):
            if readings(line.at(position + 1)) or _years_start(line) is not None:
                return _across(sheet, line, _years_start(line) or position + 1, below)
        elif any(dated) or not below:
            return _down(sheet, line, position, below)
    for row, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for position in range(min(len(line.cells), 20)):
            if _run_of_years([other.at(position) for other in lines[row : row + 5]]):
                numbered = Line(0, [str(i + 1) for i in range(len(line.cells))])
                headed = row and len(lines[row - 1].cells) > 1
                header = lines[row - 1] if headed else Line(0, [f"#{n}" for n in numbered.cells])
                return _down(sheet, header, position, lines[row:])
        if (start := _years_start(line)) is not None:
            return _across(sheet, line, start, lines[row + 1 :])
    return None


def _without_comments(lines: list[Line]) -> list[Line]:
    kept = []
    for line, following in pairwise([*lines, Line(0, [])]):
        first = line.cells[0]
        if not first.startswith("#") or is_missing(first):
            kept.append(line)
            continue
        cells = line.cells[1:] if first == "#" else [first.lstrip("# "), *line.cells[1:]]
        if cells and is_year_heading(cells[0]) and len(cells) == len(following.cells):
            kept.append(Line(line.number, cells))
    return kept


def _year(text: str) -> int | None:
    if dated := _DATED.fullmatch(text):
        return int(dated[1])
    whole = [value for value in readings(text).values() if value.is_integer()]
    return int(whole[0]) if whole and 0 <= whole[0] <= LAST_POSSIBLE_YEAR else None


def _run_of_years(texts: list[str]) -> bool:
    years = [_year(text) or 0 for text in texts]
    steps = [abs(later - earlier) for earlier, later in pairwise(years)]
    return len(years) > 2 and min(years) >= 1700 and max(years) <= 2200 and 0 < min(steps) <= 5


def _years_start(line: Line) -> int | None:
    dated = [i for i, cell in enumerate(line.cells) if readings(cell) or _DATED.fullmatch(cell)]
    return dated[0] if _run_of_years([line.cells[i] for i in dated]) else None


def _down(sheet: Sheet, header: Line, position: int, lines: list[Line]) -> Table:
    names = header.cells
    if lines and all(
        len(line.cells) == len(names) + 1 and line.cells[0] == str(count)
        for count, line in enumerate(lines, 1)
    ):
        # R numbers the rows, and gives those numbers no heading.
        lines = [Line(line.number, line.cells[1:]) for line in lines]
    for line in lines:
        surplus = any(map(readings, line.cells[len(names) :]))
        short = sheet.spaced and len(line.cells) < len(names)
        if (surplus or short) and _year(line.at(position)) is not None:
            raise InputError(
                "{file}, line {line}, has {found} cells, but the header has {expected}.",
                file=sheet.file,
                line=line.number,
                found=len(line.cells),
                expected=len(names),
            )
    _check_area(sheet, len(names) * len(lines))
    series = [
        Series(label, [sheet.cell(line, i, label) for line in lines])
        for i, label in enumerate(name or f"#{i + 1}" for i, name in enumerate(names))
    ]
    return _table(sheet, series.pop(position).cells, series)


def _across(sheet: Sheet, header: Line, start: int, lines: list[Line]) -> Table:
    positions = range(start, len(header.cells))
    _check_area(sheet, len(positions) * len(lines))
    series = []
    for line in lines:
        label = " ".join(filter(None, line.cells[:start])) or f"#{line.number}"
        if any(map(readings, line.cells[positions.stop :])) or (
            sheet.spaced and start < len(line.cells) < positions.stop
        ):
            raise wrong_length(
                sheet.file, line.number, label, len(line.cells) - start, len(positions)
            )
        if any(line.cells[start:]):
            series.append(Series(label, [sheet.cell(line, i, label) for i in positions]))
    return _table(sheet, [sheet.cell(header, i, header.at(0)) for i in positions], series)


def wrong_length(file: str, line: int, name: str, found: int, expected: int) -> InputError:
    return InputError(
        "{file}, line {line}, {column}: found {found} values where {expected} are needed.",
        file=file,
        line=line,
        column=name,
        found=found,
        expected=expected,
    )


def _check_area(sheet: Sheet, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError("The table in {file} is too large.", file=sheet.file)


def _table(sheet: Sheet, year_cells: list[Cell], series: list[Series]) -> Table:
    """Leave out the rows that hold no data, such as units, footnotes and totals."""
    years, notes = [_year(cell.text) for cell in year_cells], []
    for row, cell in enumerate(year_cells):
        others = [one.cells[row].text for one in series]
        if years[row] is not None or is_year_heading(cell.text):
            continue
        if any(_SUMMARY.fullmatch(fold(text)) for text in (cell.text, *others[:1])):
            template = N_("{file}, line {line}: the total or average was left out.")
            notes.append(remark(template, file=sheet.file, line=cell.line))
        elif any(map(readings, others)) and not (sheet.spaced and cell.text[:1].isalpha()):
            raise cell.fault(N_("{file}, line {line}: '{value}' is not a year."))
    if dated := next((cell for cell in year_cells if _DATED.fullmatch(cell.text)), None):
        template = N_("{file}: '{value}' was read as the year {year}, and the others likewise.")
        notes.append(remark(template, file=sheet.file, value=dated.text, year=dated.text[:4]))
    table = Table(sheet.file, [year or 0 for year in years], year_cells, series, tuple(notes))
    return table.rows([row for row, year in enumerate(years) if year is not None])
