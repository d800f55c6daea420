"""Input files of AD Model Builder programs: lines of numbers, and comments after a #.

It also holds the notes that their readers share.
"""

import math
import re
from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.reading import Column, Role
from mse_core.formats.text.sheet import MAX_CELLS
from mse_core.formats.text.table import wrong_length
from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.stock.note import Note, remark, warning


class Row(NamedTuple):
    """`comments` are the folded comment lines since the row before. `heading` is the comment
    beside the row, or else the nearest one above it.
    """

    line: int
    values: list[float]
    comments: list[str]
    heading: str = ""


def numbers(file: str, line: int, text: str) -> list[float]:
    values = []
    for word in re.split(r"\s*,\s+|[\s,]+" if "." in text else r"\s*,\s+|\s+", text.strip(" \t,")):
        try:
            values.append(float(word.replace("\N{MINUS SIGN}", "-")))
        except ValueError:
            values.append(math.nan)
        if not abs(values[-1]) < 1e100:
            raise InputError(
                "{file}, line {line}: '{value}' is not a number.",
                file=file,
                line=line,
                value=word[:60],
            )
    return values


def _name(comment: str) -> str:
    """A comment without its decoration, or the key to its values that follows in brackets."""
    words = " ".join(comment[:200].split()).strip('#-_=*|,;:" ')
    return re.sub(r"(?<=\w\w)\s*[(;].*", "", words).strip('#|,;:" ') or words


class Numbers:
    """Walks through a file. Each `name` is the program's own name for what should come next.

    Every row is in the `ledger`, and counts as used only once it has been taken.
    """

    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.rows: list[Row] = []
        self.position = 0
        self.ledger = Ledger(file)
        comments: list[str] = []
        count, heading = 0, ""
        for line, content in enumerate(text.split("\n"), 1):
            # A spreadsheet puts quotes round a comment that has a comma in it.
            data, _, comment = content.strip().lstrip('"').partition("#")
            count += 1 + len(data.split())
            if count > MAX_CELLS:
                raise InputError("The table in {file} is too large.", file=file)
            worded = re.match(r"\W*[^\W\d]", comment)
            if data.strip(" \t,"):
                name = _name(comment) if worded else heading
                self.rows.append(Row(line, numbers(file, line, data.strip()), comments, name))
                self.ledger.meet(line, name or f"#{line}")
                comments, heading = [], "" if worded else heading
            elif worded:
                comments.append(fold(comment[:200]))
                heading = _name(comment)

    @property
    def ahead(self) -> list[Row]:
        return self.rows[self.position :]

    def next_row(self, name: str) -> Row:
        row = self.pass_row(name)
        self.ledger.use(row.line)
        return row

    def pass_row(self, name: str) -> Row:
        """Step over a row, which stays unaccounted for."""
        if self.position == len(self.rows):
            raise InputError("{file} ends before {name}.", file=self.file, name=name)
        self.position += 1
        return self.rows[self.position - 1]

    def find(self, name: str, pattern: str | None = None) -> None:
        """Move on to the numbers under the next comment that starts so."""
        wanted = re.compile(pattern or fold(name))
        for position, row in enumerate(self.ahead, self.position):
            if any(map(wanted.match, row.comments)):
                self.position = position
                return
        raise InputError(
            "{file} has no line '#{name}' after line {line}.",
            file=self.file,
            name=name,
            line=self.rows[self.position - 1].line if self.position else 1,
        )

    def block(self, pattern: str) -> list[Row]:
        """The rows under the first comment that starts so, wherever it is. None is taken."""
        wanted = re.compile(pattern)
        for start, row in enumerate(self.rows):
            if row.comments and wanted.match(row.comments[-1]):
                rest = takewhile(lambda other: not other.comments, self.rows[start + 1 :])
                return [row, *rest]
        return []

    def take(self, rows: list[Row]) -> list[float]:
        self.ledger.use(*(row.line for row in rows))
        return [value for row in rows for value in row.values]

    def leave(self, why: Unused, rows: list[Row]) -> None:
        if rows:
            name = rows[0].heading or f"#{rows[0].line}"
            self.ledger.leave(why, name, *(row.line for row in rows))

    def vector(self, name: str, count: int) -> list[float]:
        """Values that may run over several lines, but not past a comment or into a line."""
        first = self.next_row(name)
        values = list(first.values)
        while len(values) < count and self.ahead and not self.rows[self.position].comments:
            values += self.next_row(name).values
        if len(values) != count:
            raise self.wrong_length(first, name, len(values), count)
        return values

    def whole(self, name: str, low: int, high: int) -> int:
        return self.wholes(name, 1, low, high)[0]

    def wholes(self, name: str, count: int, low: int, high: int) -> list[int]:
        values = self.vector(name, count)
        return [self.within(self.rows[self.position - 1], name, v, low, high) for v in values]

    def within(self, row: Row, name: str, value: float, low: int, high: int) -> int:
        if not (low <= value <= high and value.is_integer()):
            raise InputError(
                "{file}, line {line}, {column}: {value} must be a whole number from {low} to "
                "{high}.",
                file=self.file,
                line=row.line,
                column=name,
                value=f"{value:g}",
                low=low,
                high=high,
            )
        return int(value)

    def table(self, name: str, count: int, *widths: int) -> list[Row]:
        rows = [self.next_row(name) for _ in range(count)]
        for row in rows:
            if len(row.values) not in widths:
                raise self.wrong_length(row, name, len(row.values), widths[0])
        return rows

    def check_end(self, name: str, rows: list[Row]) -> None:
        """The table must not go on beyond its stated number of rows."""
        if not rows or not self.ahead or self.ahead[0].comments:
            return
        if len(self.ahead[0].values) == len(rows[-1].values) > 1:
            raise InputError(
                "{file}, line {line}: {name} has more rows than the {count} declared.",
                file=self.file,
                line=self.ahead[0].line,
                name=name,
                count=len(rows),
            )

    def wrong_length(self, row: Row, name: str, found: int, expected: int) -> InputError:
        return wrong_length(self.file, row.line, name, found, expected)

    def amounts(self, row: Row, name: str, values: list[float]) -> tuple[float, ...]:
        if min(values) < 0:
            raise InputError(
                N_("{file}, line {line}, {column}: '{value}' must be 0 or more."),
                file=self.file,
                line=row.line,
                column=name,
                value=f"{min(values):g}",
            )
        return tuple(values)

    def year(self, row: Row, position: int) -> int:
        return self.within(row, "year", row.values[position], 0, 2500)

    def check_years_differ(self, dated: Iterable[tuple[int, int]]) -> None:
        """Each is a line with its year."""
        lines: dict[int, int] = {}
        for line, year in dated:
            if year in lines:
                raise InputError(
                    "{file}, line {line}: the year {year} is repeated, from line {first}.",
                    file=self.file,
                    line=line,
                    year=year,
                    first=lines[year],
                )
            lines[year] = line

    def column(
        self, name: str, role: Role, points: Iterable[tuple[int, int, float]], **more: object
    ) -> Column:
        """A column from the line, year and value of each point."""
        points = list(points)
        self.check_years_differ((line, year) for line, year, _ in points)
        values = {year: value for _, year, value in points}
        lines = {year: line for line, year, _ in points}
        own = {"name": name, "file": self.file, "role": role, "lines": lines}
        return Column.parse(own | {"values": dict(sorted(values.items()))} | more)


def in_numbers(file: str, column: str) -> Note:
    template = N_(
        "{file}: {column} counts fish, but is fitted as an index of biomass. Numbers fall less "
        "than weight does under fishing, so the stock may look healthier than it is."
    )
    return warning(template, file=file, column=column)


def no_lengths(file: str) -> Note:
    template = N_(
        "{file}: samples of lengths are not used. What they say of selectivity, year classes and "
        "fishing pressure is lost."
    )
    return warning(template, file=file)


def two_sexes(file: str) -> Note:
    template = N_(
        "{file} has two sexes. The model has one, with the life history of the first, so its "
        "spawning biomass is about twice that of females alone."
    )
    return remark(template, file=file)
