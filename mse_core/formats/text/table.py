"""Finds the yearly table in a sheet. Stock folders and imported files are all read through it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from mse_core.formats.text.cell import SheetCell, as_numbers, is_missing
from mse_core.formats.text.decoding import as_error, read_bytes
from mse_core.formats.text.sheet import MAX_CELLS, Line, Sheet, read_sheets
from mse_core.messages import N_, InputError
from mse_core.names import fold, listed
from mse_core.stock.note import Note, remark, warning

LAST_POSSIBLE_YEAR = 2500
_YEAR_HEADING = re.compile(
    r"(fishing |calendar |model )?(years?|yrs?|yy|annees?|ans?|anos?|jahr|tsyear|season"
    r"|time ?([ci] ?\d*)?|saison|date)( de peche)?"
)
_SUMMARY = re.compile(r"(\w+ )?(totals?|totaux|sum|somme|mean|average|moyenne)\b.*")
# A season such as 1998/99, or a date, counts for the year in which it starts. A year may also
# have the mark of a footnote.
_DATED = re.compile(
    r"(\d{4})(?:[-/–](?:\d\d|\d{4})|-\d\d-\d\d(?:[ T]00:00:00)?| ?[*^†#]+| ?\([^\W\d][\w. ]*\))"
)
_MAX_TITLE_LINES = 200


@dataclass(frozen=True)
class CellSeries:
    """A table's column, or its row if the years run across."""

    name: str
    cells: list[SheetCell]


@dataclass(frozen=True)
class YearTable:
    """Each series has a cell for each of `years`, which are in the file's order and may repeat."""

    file: str
    years: list[int]
    year_cells: list[SheetCell]
    series: list[CellSeries]
    notes: list[Note] = field(default_factory=list)

    @property
    def lines(self) -> range:
        """The file's lines that hold the table's values."""
        numbers = [cell.line for series in self.series for cell in series.cells]
        return range(min(numbers, default=1), max(numbers, default=0) + 1)

    def error(self, template: str, **values: object) -> InputError:
        """An error for the caller to raise, in whose template {file} is filled in."""
        return InputError(template, file=self.file, **values)

    def has(self, name: str) -> bool:
        """Whether a series has that name, whatever its case, accents and punctuation."""
        return self.named(fold(name)) is not None

    def named(self, *names: str) -> CellSeries | None:
        """The first series that has one of these folded names."""
        return next((series for series in self.series if fold(series.name) in names), None)

    def cells(self, name: str) -> list[SheetCell]:
        """The cells of the one series with that name."""
        found = [series for series in self.series if fold(series.name) == fold(name)]
        if len(found) > 1:
            raise self.error(N_("{file} has two columns named '{name}'."), name=name)
        if not found:
            template = N_("{file} has no column '{column}'. It has: {found}.")
            raise self.error(template, column=name, found=", ".join(s.name for s in self.series))
        return found[0].cells

    def rows(self, chosen: list[int]) -> "YearTable":
        """The table with just these rows, in this order."""
        return replace(
            self,
            years=[self.years[row] for row in chosen],
            year_cells=[self.year_cells[row] for row in chosen],
            series=[CellSeries(s.name, [s.cells[row] for row in chosen]) for s in self.series],
        )

    def in_order(self) -> "YearTable":
        """Sorted by year, of which none may repeat."""
        lines = (cell.line for cell in self.year_cells)
        check_years_differ(self.file, zip(lines, self.years, strict=True))
        return self.rows(sorted(range(len(self.years)), key=self.years.__getitem__))


def check_years_differ(file: str, dated: Iterable[tuple[int, int]]) -> None:
    """Refuse a year that repeats. Each item is a line's number and its year."""
    lines: dict[int, int] = {}
    for line, year in dated:
        if year in lines:
            template = N_("{file}, line {line}: the year {year} is repeated, from line {first}.")
            raise InputError(template, file=file, line=line, year=year, first=lines[year])
        lines[year] = line


def first_table(file: str, raw: bytes, decimal: str | None = None) -> tuple[Sheet, YearTable]:
    """The first yearly table in a file's content, and its sheet."""
    for sheet in read_sheets(file, raw, decimal):
        if table := find_table(sheet):
            return sheet, table
    raise no_table(file)


def read_table(path: Path) -> YearTable:
    """The first yearly table in a file, in which anything doubtful is refused."""
    _, table = first_table(path.name, read_bytes(path))
    # Nobody is shown the notes on a stock's folder, so nothing doubtful may be passed over.
    for note in (note for note in table.notes if note.warning):
        raise InputError("{fault} Remove it from the file.", fault=as_error(note))
    return table


def no_table(file: str) -> InputError:
    """The error for a file in which no years were found."""
    return InputError(
        "{file} has no table of years, and so no yearly series. It needs a column or a row headed "
        "'year', beside the data.",
        file=file,
    )


def is_year_heading(text: str) -> bool:
    """Whether the text is a heading such as "Year" or "Année"."""
    return bool(_YEAR_HEADING.fullmatch(fold(text)))


def find_table(sheet: Sheet) -> YearTable | None:
    """The table under or beside a heading such as "year"; failing that, beside a run of years."""
    if (found := _locate(sheet)) is None:
        return None
    header, position, lines, down = found
    table = (_down if down else _across)(sheet, header, position, lines)
    written = next((line for line in sheet.lines if line.number == header.number), header)
    same_words = " ".join(written.cells).split() == " ".join(header.cells).split()
    if same_words and len(written.cells) < len(header.cells):
        template = N_("{file}, line {line}: the headings were also split at spaces, into: {names}.")
        note = remark(template, file=sheet.file, line=header.number, names=listed(header.cells))
        table.notes.insert(0, note)
    return table


def find_header(sheet: Sheet) -> tuple[Line, int | None, list[Line]] | None:
    """The table's header, the column of its years unless they run across, and its other lines."""
    if (found := _locate(sheet)) is None:
        return None
    header, position, lines, down = found
    if down:
        return header, position, _without_row_numbers(header, lines)
    return header._replace(cells=header.cells[:position]), None, lines


def _locate(sheet: Sheet) -> tuple[Line, int, list[Line], bool] | None:
    """The header, where the years are or start, the lines below, and whether years run down."""
    lines = _without_comments(sheet.lines)
    for row, written in enumerate(lines[:_MAX_TITLE_LINES]):
        line = _respaced_header(written, lines[row + 1 : row + 5])
        filled = [cell for cell in line.cells if cell]
        position = next((i for i, cell in enumerate(line.cells) if is_year_heading(cell)), None)
        if position is None or len(filled) < 2:
            continue
        below = lines[row + 1 :]
        dated = [year_in(other.at(position)) is not None for other in below[:4]]
        if _numbered(line, below):
            return line, position, below, True
        if _years_start(line) is not None or (as_numbers(filled[-1]) and below and not any(dated)):
            if as_numbers(line.at(position + 1)) or _years_start(line) is not None:
                return line, _years_start(line) or position + 1, below, False
        elif any(dated) or not below:
            line, below = _two_tiers(line, position, below)
            return line, position, below, True
    for row, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for position in range(min(len(line.cells), 20)):
            if _run_of_years([other.at(position) for other in lines[row : row + 5]]):
                numbered = Line(0, [f"#{i + 1}" for i in range(len(line.cells))])
                headed = row and len(lines[row - 1].cells) > 1
                return lines[row - 1] if headed else numbered, position, lines[row:], True
        if (start := _years_start(line)) is not None:
            return line, start, lines[row + 1 :], False
    return None


def _two_tiers(top: Line, position: int, below: list[Line]) -> tuple[Line, list[Line]]:
    """Joins headings that span several columns, as "Landings" does, to those on the next line."""
    if not below or (below[0].at(position) and not is_year_heading(below[0].at(position))):
        return top, below
    lower, cells, spanning = below[0], [], ""
    shared = [
        i
        for i, text in enumerate(lower.cells)
        if i and text and top.at(i) in ("", top.at(i - 1)) and text != lower.at(i - 1)
    ]
    if not shared or all(as_numbers(text) or is_missing(text) for text in lower.cells):
        return top, below
    for i in range(max(len(top.cells), len(lower.cells))):
        spanning = "" if i == position else top.at(i) or spanning
        both = dict.fromkeys([spanning, lower.at(i)])
        cells.append(" ".join(both).strip() if lower.at(i) and i != position else top.at(i))
    return top._replace(cells=cells), below[1:]


def _respaced_header(line: Line, below: list[Line]) -> Line:
    """A header typed with spaces in place of some tabs, if that gives each column a heading."""
    width = max((len(other.cells) for other in below), default=0)
    if max(line.width, len(line.cells)) >= width or any(map(as_numbers, line.cells)):
        return line
    for gap in (r"\s{2,}", r"\s+"):
        cells = [part for cell in line.cells for part in re.split(gap, cell)]
        years = [i for i, cell in enumerate(cells) if is_year_heading(cell)]
        dated = years and all((year_in(other.at(years[0])) or 0) > 1000 for other in below)
        if dated and len(cells) == width and all(re.match(r"[^\W\d]", cell) for cell in cells):
            return Line(line.number, cells, width)
    return line


def _respaced_row(line: Line, width: int) -> Line:
    """Likewise a row. "1 200" is one number, and stays whole."""
    if len(line.cells) >= width:
        return line
    cells = [part for c in line.cells for part in ([c] if as_numbers(c) or not c else c.split())]
    whole = len(cells) == width and all(as_numbers(cell) or is_missing(cell) for cell in cells)
    return line._replace(cells=cells) if whole else line


def _numbered(header: Line, lines: list[Line]) -> bool:
    """R numbers the rows, and gives those numbers no heading."""
    return bool(lines) and all(
        len(line.cells) == len(header.cells) + 1 and line.cells[0] == str(count)
        for count, line in enumerate(lines, 1)
    )


def _without_row_numbers(header: Line, lines: list[Line]) -> list[Line]:
    if _numbered(header, lines):
        return [Line(line.number, line.cells[1:]) for line in lines]
    return lines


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


@lru_cache(4096, typed=True)
def year_in(text: str) -> int | None:
    """The year that a cell names, as in "1998", "1998/99" or "1998*"; or None."""
    if dated := _DATED.fullmatch(text):
        return int(dated[1])
    whole = [int(value) for value in as_numbers(text).values() if value.is_integer()]
    # "2.000" is the year 2000 with a thousands mark, and not the year 2.
    return max((year for year in whole if 0 <= year <= LAST_POSSIBLE_YEAR), default=None)


def _run_of_years(texts: list[str]) -> bool:
    years = [year_in(text) or 0 for text in texts]
    steps = [abs(later - earlier) for earlier, later in pairwise(years)]
    return len(years) > 2 and min(years) >= 1700 and max(years) <= 2200 and 0 < min(steps) <= 5


def _years_start(line: Line) -> int | None:
    dated = [i for i, cell in enumerate(line.cells) if as_numbers(cell) or _DATED.fullmatch(cell)]
    return dated[0] if _run_of_years([line.cells[i] for i in dated]) else None


def _down(sheet: Sheet, header: Line, position: int, lines: list[Line]) -> YearTable:
    names, stray = header.cells, []
    _check_area(sheet, len(names) * len(lines))
    lines = [_respaced_row(line, len(names)) for line in _without_row_numbers(header, lines)]
    for line in lines:
        if year_in(line.at(position)) is None:
            continue
        found, surplus = len(line.cells), any(map(as_numbers, line.cells[len(names) :]))
        # A row longer than the header may have a number split in two, which shifts the rest.
        if surplus and (line.width == header.width or not line.at(len(names))):
            stray.append(str(line.number))
        elif surplus or (sheet.spaced and found < len(names)):
            template = N_("{file}, line {line}, has {found} cells, but the header has {expected}.")
            raise sheet.cell(line, 0, "").fault(template, found=found, expected=len(names))
    series = [
        CellSeries(label, [sheet.cell(line, i, label) for line in lines])
        for i, label in enumerate(name or f"#{i + 1}" for i, name in enumerate(names))
    ]
    table = _table(sheet, series.pop(position).cells, series)
    if stray:
        template = N_("{file}: numbers under no heading were left out, on these lines: {lines}.")
        table.notes.append(warning(template, file=sheet.file, lines=listed(stray)))
    return table


def _across(sheet: Sheet, header: Line, start: int, lines: list[Line]) -> YearTable:
    positions = range(start, len(header.cells))
    _check_area(sheet, len(positions) * len(lines))
    series = []
    for line in lines:
        label = " ".join(filter(None, line.cells[:start])) or f"#{line.number}"
        found = len(line.cells) - start
        surplus = any(map(as_numbers, line.cells[positions.stop :]))
        if surplus or (sheet.spaced and 0 < found < len(positions)):
            raise wrong_length(sheet.file, line.number, label, found, len(positions))
        if any(line.cells[start:]):
            series.append(CellSeries(label, [sheet.cell(line, i, label) for i in positions]))
    return _table(sheet, [sheet.cell(header, i, header.at(0)) for i in positions], series)


def wrong_length(file: str, line: int, name: str, found: int, expected: int) -> InputError:
    """The error for a line with too few or too many values."""
    template = N_(
        "{file}, line {line}, {column}: found {found} values where {expected} are needed."
    )
    return InputError(template, file=file, line=line, column=name, found=found, expected=expected)


def _check_area(sheet: Sheet, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError("The table in {file} is too large.", file=sheet.file)


def _table(sheet: Sheet, year_cells: list[SheetCell], series: list[CellSeries]) -> YearTable:
    """Leave out the rows that hold no data, such as units, footnotes and totals."""
    years, notes = [year_in(cell.text) for cell in year_cells], []
    last = max((row for row, year in enumerate(years) if year is not None), default=len(years))
    footer = []
    for row, cell in enumerate(year_cells):
        others = [one.cells[row].text for one in series]
        if years[row] is not None or is_year_heading(cell.text):
            continue
        if any(_SUMMARY.fullmatch(fold(text)) for text in (cell.text, *others[:1])):
            template = N_("{file}, line {line}: the total or average was left out.")
            notes.append(remark(template, file=sheet.file, line=cell.line))
        elif any(map(as_numbers, others)):
            # A label with digits may be a mistyped year.
            worded = cell.text[:1].isalpha() and not is_missing(cell.text)
            footnote = row > last and not re.search(r"\d{3}", cell.text)
            if not (worded and (sheet.spaced or footnote)):
                raise cell.fault(N_("{file}, line {line}: '{value}' is not a year."))
            footer.append(f"{cell.line} ({cell.text[:30]})")
    if footer:
        template = N_("{file}: these lines are not for a year, and were left out: {lines}.")
        notes.append(warning(template, file=sheet.file, lines=listed(footer)))
    if dated := next((cell for cell in year_cells if _DATED.fullmatch(cell.text)), None):
        template = N_("{file}: '{value}' was read as the year {year}, and the others likewise.")
        notes.append(remark(template, file=sheet.file, value=dated.text, year=dated.text[:4]))
    table = YearTable(sheet.file, [year or 0 for year in years], year_cells, series, notes)
    return table.rows([row for row, year in enumerate(years) if year is not None])
