"""Input files of AD Model Builder programs: lines of numbers, and comments after a #.

Each `name` here is the program's own name for some values, which errors give to the person.
"""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple, TypeAlias

from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.reading import AgeSample, AgeTable, Column, Role
from mse_core.formats.text.cell import NEGATIVE
from mse_core.formats.text.sheet import MAX_CELLS
from mse_core.formats.text.table import LAST_POSSIBLE_YEAR, check_years_differ, wrong_length
from mse_core.messages import N_, InputError
from mse_core.names import fold

MAX_ROWS = 5000
MID_YEAR = 0.5
# A value of a yearly series: its line, its year and the value
Point: TypeAlias = tuple[int, int, float]


class AdmbRow(NamedTuple):
    """One line of numbers.

    `comments` are the folded comment lines since the row before. `heading` is the comment beside
    the row, or else the nearest one above it.
    """

    file: str
    line: int
    values: list[float]
    comments: Sequence[str] = ()
    heading: str = ""

    def fault(self, template: str, name: str, value: float, **more: object) -> InputError:
        """An error whose template may use {file}, {line}, {column} and {value}."""
        place = {"file": self.file, "line": self.line, "column": name}
        return InputError(template, **place, value=f"{value:g}", **more)

    def within(self, name: str, value: float, low: int, high: int) -> int:
        """`value`, which must be a whole number from `low` to `high`."""
        if not (low <= value <= high and value.is_integer()):
            template = N_(
                "{file}, line {line}, {column}: {value} must be a whole number from {low} to "
                "{high}."
            )
            raise self.fault(template, name, value, low=low, high=high)
        return int(value)

    def whole(self, position: int, name: str, low: int, high: int) -> int:
        """The value at `position`, which must be a whole number from `low` to `high`."""
        return self.within(name, self.values[position], low, high)

    def year(self, position: int) -> int:
        """The value at `position`, which must be a year."""
        return self.whole(position, "year", 0, LAST_POSSIBLE_YEAR)

    def point(self, year_at: int, value_at: int) -> Point:
        """The year and the value at these positions."""
        return self.line, self.year(year_at), self.values[value_at]

    def amounts(self, name: str, values: list[float]) -> tuple[float, ...]:
        """`values`, of which none may be negative."""
        if min(values) < 0:
            raise self.fault(NEGATIVE, name, min(values))
        return tuple(values)

    def check_length(self, name: str, *allowed: int) -> None:
        """Refuse any other number of values. The error asks for the first that is allowed."""
        if len(self.values) not in allowed:
            raise self.wrong_length(name, len(self.values), allowed[0])

    def wrong_length(self, name: str, found: int, expected: int) -> InputError:
        """The error for a list that starts on this row."""
        return wrong_length(self.file, self.line, name, found, expected)


def parse_numbers(file: str, line: int, text: str) -> list[float]:
    """The numbers on a line, between spaces or commas. Any other word is refused."""
    values = []
    for word in re.split(r"\s*,\s+|[\s,]+" if "." in text else r"\s*,\s+|\s+", text.strip(" \t,")):
        try:
            values.append(float(word.replace("\N{MINUS SIGN}", "-")))
        except ValueError:
            values.append(math.nan)
        if not abs(values[-1]) < 1e100:
            template = N_("{file}, line {line}: '{value}' is not a number.")
            raise InputError(template, file=file, line=line, value=word[:60])
    return values


def _name(comment: str) -> str:
    """A comment without its decoration, or the key to its values that follows in brackets."""
    words = " ".join(comment[:200].split()).strip('#-_=*|,;:" ')
    return re.sub(r"(?<=\w\w)\s*[(;].*", "", words).strip('#|,;:" ') or words


class AdmbInput(Ledger):
    """Walks through a file's rows. A row counts as used only once it has been taken."""

    def __init__(self, file: str, text: str) -> None:
        super().__init__(file)
        self.rows: list[AdmbRow] = []
        self.position = 0
        comments: list[str] = []
        count, heading = 0, ""
        for line, content in enumerate(text.split("\n"), 1):
            # A spreadsheet puts quotes round a comment that has a comma in it.
            data, _, comment = content.strip().lstrip('"').partition("#")
            count += 1 + len(data.split())
            if count > MAX_CELLS:
                raise self.error(N_("The table in {file} is too large."))
            worded = re.match(r"\W*[^\W\d]", comment)
            if data.strip(" \t,"):
                name = _name(comment) if worded else heading
                values = parse_numbers(file, line, data.strip())
                self.rows.append(AdmbRow(file, line, values, comments, name))
                self.meet(line, name or f"#{line}")
                comments, heading = [], "" if worded else heading
            elif worded:
                comments.append(fold(comment[:200]))
                heading = _name(comment)

    @property
    def ahead(self) -> list[AdmbRow]:
        """The rows that have not been reached."""
        return self.rows[self.position :]

    @property
    def behind(self) -> AdmbRow:
        """The row that was reached last."""
        return self.rows[self.position - 1]

    def next_row(self, name: str) -> AdmbRow:
        """Take one row."""
        self.use(self.pass_row(name).line)
        return self.behind

    def pass_row(self, name: str) -> AdmbRow:
        """Step over a row, which stays unaccounted for."""
        if self.position == len(self.rows):
            raise self.error(N_("{file} ends before {name}."), name=name)
        self.position += 1
        return self.behind

    def find(self, name: str, pattern: str | None = None) -> str:
        """Move on to the rows under the next comment that starts so, and give back `name`."""
        wanted = re.compile(pattern or fold(name))
        for position, row in enumerate(self.ahead, self.position):
            if any(map(wanted.match, row.comments)):
                self.position = position
                return name
        template = N_("{file} has no line '#{name}' after line {line}.")
        raise self.error(template, name=name, line=self.behind.line if self.position else 1)

    def block(self, pattern: str) -> list[AdmbRow]:
        """The rows under the first comment that starts so, wherever it is. None is taken."""
        wanted = re.compile(pattern)
        for start, row in enumerate(self.rows):
            if row.comments and wanted.match(row.comments[-1]):
                return [row, *takewhile(lambda other: not other.comments, self.rows[start + 1 :])]
        return []

    def take(self, rows: list[AdmbRow]) -> list[float]:
        """The values of these rows, which then count as used."""
        self.use(*(row.line for row in rows))
        return [value for row in rows for value in row.values]

    def leave_block(self, why: Unused, rows: list[AdmbRow]) -> None:
        """Name these rows as left out, by their heading."""
        if rows:
            self.leave(why, rows[0].heading or f"#{rows[0].line}", *(row.line for row in rows))

    def vector(self, name: str, count: int) -> list[float]:
        """Take values that may run over several lines, but not past a comment or into a line."""
        first = self.next_row(name)
        values = list(first.values)
        while len(values) < count and self.ahead and not self.rows[self.position].comments:
            values += self.next_row(name).values
        if len(values) != count:
            raise first.wrong_length(name, len(values), count)
        return values

    def whole(self, name: str, low: int, high: int) -> int:
        """Take one whole number from `low` to `high`."""
        return self.wholes(name, 1, low, high)[0]

    def wholes(self, name: str, count: int, low: int, high: int) -> list[int]:
        """Take `count` whole numbers from `low` to `high`."""
        return [self.behind.within(name, value, low, high) for value in self.vector(name, count)]

    def part_of_table(self, name: str, count: int, *widths: int) -> list[AdmbRow]:
        """Take `count` rows, each of one of the `widths`. More like them may follow."""
        rows = [self.next_row(name) for _ in range(count)]
        for row in rows:
            row.check_length(name, *widths)
        return rows

    def table(self, name: str, count: int, *widths: int) -> list[AdmbRow]:
        """Take a table of just `count` rows, each of one of the `widths`."""
        return self.ended(name, self.part_of_table(name, count, *widths))

    def ended(self, name: str, rows: list[AdmbRow]) -> list[AdmbRow]:
        """The rows that were just taken, unless their table goes on."""
        for row in self.ahead[:1] if rows else ():
            if not row.comments and len(row.values) == len(rows[-1].values) > 1:
                template = N_(
                    "{file}, line {line}: {name} has more rows than the {count} declared."
                )
                raise self.error(template, line=row.line, name=name, count=len(rows))
        return rows

    def column(self, name: str, role: Role, points: Iterable[Point], **fields: object) -> Column:
        """A yearly series, in which no year may repeat. `fields` are others of `Column`."""
        points = list(points)
        check_years_differ(self.file, ((line, year) for line, year, _ in points))
        values = dict(sorted((year, value) for _, year, value in points))
        lines = {year: line for line, year, _ in points}
        column = Column(name=name, file=self.file, role=role, values=values, lines=lines)
        return column.replace(**fields)

    def age_table(self, gear: str, first_age: int, samples: Iterable[AgeSample]) -> AgeTable:
        """One gear's samples, which Awatea and iSCAM compare with its catch over the whole year."""
        table = AgeTable(name=gear, file=self.file, first_age=first_age, samples=tuple(samples))
        return table.replace(gear=gear, timing=MID_YEAR)
