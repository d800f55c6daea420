"""Splits a text file or a workbook into lines of cells, however it was saved."""

import csv
import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from pathlib import PurePath
from typing import Any, NamedTuple

from mse_core.formats.text.cell import SheetCell, StoredNumber, as_numbers, decimal_mark, is_missing
from mse_core.formats.text.decoding import MAX_BYTES, MAX_DIVISIBLE_BYTES, check_size, decode
from mse_core.messages import InputError
from mse_core.stock.note import Note

MAX_CELLS = 300_000
MAX_UNPACKED_BYTES = 20_000_000
_MAX_SHEETS = 50
# Parsing takes seconds for every 100,000 cells, at four XML tags each. Counting takes no time.
_MAX_TAGS = 500_000
# Formatted but empty cells are cheap to pass over, and real workbooks have many.
_MAX_VISITED_CELLS = 10 * MAX_CELLS
_MAX_DIVISIBLE_CELLS = 10 * MAX_CELLS
_SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",", _SPACES)


class Line(NamedTuple):
    """A row of cells, and its line in the file. `width` counts the empty cells at its end too."""

    number: int
    cells: list[str]
    width: int = 0

    def at(self, position: int) -> str:
        """A cell's text, which is empty beyond the end of the line."""
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Lines that are not blank. `file` is for messages, and `title` hints at the content.

    In a `spaced` sheet only spaces part the cells, so an empty cell cannot be seen.
    """

    file: str
    title: str
    lines: list[Line]
    decimal: str | None
    spaced: bool = False
    notes: tuple[Note, ...] = ()

    def cell(self, line: Line, position: int, column: str) -> SheetCell:
        """The cell at `position`, which errors will place in `column`."""
        return SheetCell(self.file, line.number, column, line.at(position), self.decimal)


def is_workbook(raw: bytes) -> bool:
    """Whether the content starts as a zip archive, as xlsx does."""
    return raw.startswith(b"PK\x03\x04")


def read_sheets(
    file: str,
    raw: bytes,
    decimal: str | None = None,
    divisible: Callable[[list[str]], bool] = lambda _cells: False,
) -> list[Sheet]:
    """A workbook's sheets that are not empty, or the one sheet of a text file.

    `decimal` overrules the decimal mark that the numbers themselves show. A text file may be larger
    if one of its first lines heads a `divisible` table, of which the caller will keep a part.
    """
    if is_workbook(raw):
        check_size(file, len(raw))
        return _workbook_sheets(file, raw, decimal)
    text, notes = decode(file, raw, MAX_DIVISIBLE_BYTES)
    text = re.sub(r'\A"?sep=.*', "", text, flags=re.IGNORECASE)
    try:
        scores = {d: _clean_lines(text[:50_000], d) for d in _DELIMITERS}
        delimiter = next(d for d, score in scores.items() if 2 * score >= max(scores.values()))
        if not any(scores.values()):
            delimiter = max(_DELIMITERS[:-1], key=text.count)
        large = any(divisible(line.cells) for line in islice(_split(text, delimiter), 20))
        check_size(file, len(raw), MAX_DIVISIBLE_BYTES if large else MAX_BYTES)
        # Most cells of an ICES table are empty, and take one byte each.
        most = max(_MAX_DIVISIBLE_CELLS, len(raw)) if large else MAX_CELLS
        lines = _kept(file, _split(text, delimiter), most)
    except csv.Error as error:
        raise InputError("Cannot read {file}: {reason}.", file=file, reason=error) from None
    cells = chain.from_iterable(line.cells for line in lines)
    mark = decimal or decimal_mark(islice(cells, MAX_CELLS))
    # Where commas part the cells, or none is in a number, a point is a decimal point.
    commas = ("," in cell and as_numbers(cell) for line in lines for cell in line.cells)
    if mark is None and (delimiter == "," or (delimiter != ";" and not any(commas))):
        mark = "."
    return [Sheet(file, PurePath(file).stem, lines, mark, delimiter == _SPACES, tuple(notes))]


def _split(text: str, delimiter: str) -> Iterator[Line]:
    if delimiter == _SPACES:
        text = re.sub(r"(?m)^ | $", "", re.sub("[ \t\xa0]+", " ", text))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    # A long table repeats its labels, and one copy of each saves most of the memory.
    stripped = lru_cache(4096)(str.strip)
    return (Line(reader.line_num, list(map(stripped, row)), len(row)) for row in reader)


def _clean_lines(text: str, delimiter: str) -> int:
    """How many lines split into cells with a number among them, and no run of several numbers."""

    def clean(cells: list[str]) -> bool:
        figures = [c for c in cells if re.fullmatch(r"[\d\W]*", c) and not is_missing(c)]
        return len(cells) > 1 and bool(figures) and all(map(as_numbers, figures))

    return sum(clean(line.cells) for line in islice(_split(text, delimiter), 300))


def _kept(file: str, lines: Iterable[Line], most: int = MAX_CELLS) -> list[Line]:
    kept, visited, filled = [], 0, 0
    # In cells. Where many lines may be kept, it stands for their memory too.
    per_line = 5 if most == MAX_CELLS else 15
    for line in lines:
        visited += len(line.cells) + per_line
        while line.cells and not line.cells[-1]:
            line.cells.pop()
        filled += len(line.cells)
        if filled > most or visited > max(most, _MAX_VISITED_CELLS):
            raise _too_many_cells(file, most)
        if line.cells:
            kept.append(line)
    return kept


def _too_many_cells(file: str, most: int = MAX_CELLS) -> InputError:
    return InputError(
        "{file} has more than {most} cells. Keep only the yearly series.", file=file, most=most
    )


def _workbook_sheets(file: str, raw: bytes, decimal: str | None) -> list[Sheet]:
    try:
        _check_unpacked(file, raw)
        with warnings.catch_warnings(action="ignore"):
            found = _workbook_lines(file, raw)
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file.
        raise InputError(
            "{file} is damaged, or is not an xlsx workbook. Save it again as CSV or xlsx.",
            file=file,
        ) from None
    return [
        Sheet(
            f"{file} [{title}]",
            title if len(found) > 1 else f"{title} {PurePath(file).stem}",
            lines,
            decimal or decimal_mark(cell for line in lines for cell in line.cells),
        )
        for title, lines in found.items()
    ]


def _check_unpacked(file: str, raw: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(
                "{file} unpacks to more than {most} MB. Keep only the sheets with yearly series.",
                file=file,
                most=MAX_UNPACKED_BYTES // 10**6,
            )
        tags = 0
        for member in members:
            with archive.open(member) as stream:
                # A read without a size would unpack all that there is, whatever is declared.
                tags += stream.read(member.file_size).count(b"<")
    if tags > _MAX_TAGS:
        raise InputError(
            "{file} holds too many cells. Keep only the sheets with yearly series, or save them "
            "as CSV.",
            file=file,
        )


def _workbook_lines(file: str, raw: bytes) -> dict[str, list[Line]]:
    # Imported late: worker processes load this package too, and never need it.
    from openpyxl import load_workbook

    found: dict[str, list[Line]] = {}
    with (
        closing(load_workbook(io.BytesIO(raw), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(raw), read_only=True)) as formulas,
    ):
        if len(values.worksheets) > _MAX_SHEETS:
            raise InputError("{file} has more than {most} sheets.", file=file, most=_MAX_SHEETS)
        for shown, typed in zip(values.worksheets, formulas.worksheets, strict=True):
            for sheet in (shown, typed):
                sheet.reset_dimensions()
            rows = enumerate(zip(shown.iter_rows(), typed.values, strict=True), 1)
            if kept := _kept(file, (Line(number, list(map(_text, *row))) for number, row in rows)):
                found[shown.title] = kept
            if sum(len(line.cells) for lines in found.values() for line in lines) > MAX_CELLS:
                raise _too_many_cells(file)
    return found


def _text(cell: Any, formula: object) -> str:
    if (value := cell.value) is None:
        # A formula that was never computed must not pass for an empty cell.
        return "" if formula is None or cell.data_type == "str" else str(formula)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return StoredNumber(value)
    return str(value).strip()
