"""Picks the sections that are needed out of a report, in one pass that keeps nothing else.

A section is known by its first word, and a column by its heading, as both move between versions.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array

# Of the tables that are kept. The largest assessments known need a tenth of each.
MAX_ROWS, MAX_VALUES = 4_000_000, 100_000_000
_MOST_TEXT = 3000
# By its section, a column that marks the table's header
_TABLES = {
    "PARAMETERS": "label",
    "DERIVED_QUANTITIES": "label",
    "RECRUITMENT_DIST_BMARK": "g_pattern",
    "MOVEMENT": "source_area",
    "TIME_SERIES": "era",
    "INDEX_1": "err_type",
    "INDEX_2": "obs",
    "LEN_SELEX": "factor",
    "AGE_SELEX": "factor",
    "NUMBERS_AT_AGE": "morph",
    "CATCH_AT_AGE": "morph",
    "NATURAL_MORTALITY": "bio_pattern",
    "NATURAL_MORTALITY_BMARK": "bio_pattern",
    "BIOLOGY_AT_AGE": "len_mid",
    "SPR/YPR_PROFILE": "tot_catch",
}
_TEXTS = ("DEFINITIONS", "SPAWN_RECRUIT", "KOBE_PLOT")
# These come after all that is needed.
_LATE = ("SELEX_DATABASE", "SPR/YPR_PROFILE")
_LAST = ("DYNAMIC_BZERO", "Z_AT_AGE_ANNUAL_1", "Z_AT_AGE_ANNUAL_2")
_HEADINGS = {*_TABLES, *_TEXTS, *_LATE, *_LAST}
_OLD_HEADINGS = {"RECRUITMENT_DIST_BENCHMARK_FROM_YEARS:": "RECRUITMENT_DIST_BMARK"}
_OLD_COLUMNS = {"gender": "sex", "year": "yr", "gpattern": "gp", "yr.s": "time", "yr.frac": "time"}
_ANY_HEADING = re.compile(r"[A-Z]{4,}[A-Z_\d]*")
# Early releases of 3.24 give a fleet as one word.
_NUMBER_AND_NAME = re.compile(r"(\d+)_")
_DISCARDING = {"sel*wt", "sel*ret*wt", "sel_nums", "dead_nums", "dead*wt"}
_FACTORS = {
    "LEN_SELEX": {"Lsel"},
    "AGE_SELEX": {"Fecund", "Asel", "Asel2", "F", "bodywt", *_DISCARDING},
}
_CUT_SHORT = N_("{file} is cut short. Stock Synthesis may not have finished writing it.")


def number(text: str) -> float:
    """NaN for `_`, `-1.#IND` and all else that is no finite number."""
    try:
        value = float(text)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


@dataclass
class Table:
    """A section's rows. In a table by age, `columns` stop at age 0, and `at_age` has the rest."""

    file: str
    name: str
    columns: list[str]
    ages: int = 0
    rows: list[list[str]] = field(default_factory=list)
    at_age: list[Array] = field(default_factory=list)

    def text(self, column: str) -> list[str]:
        """A column's cells. A row that is too short has an empty one."""
        if column not in self.columns:
            template = N_("{file}: {section} has no column {column}.")
            raise InputError(template, file=self.file, section=self.name, column=column)
        at = self.columns.index(column)
        return [row[at] if at < len(row) else "" for row in self.rows]

    def numbers(self, column: str) -> Array:
        """A column, with NaN where there is no number."""
        return np.array([number(cell) for cell in self.text(column)])

    def whole(self, column: str) -> Array:
        """A column of years, or of the numbers of seasons, areas or fleets."""
        values = self.numbers(column)
        if not ((values == np.rint(values)) & (np.abs(values) < 1e6)).all():
            template = N_("{file}: column {column} of {section} is damaged.")
            raise InputError(template, file=self.file, section=self.name, column=column)
        return values.astype(int)

    def where(self, column: str, *wanted: str) -> "Table":
        """The rows that have one of these in a column."""
        kept = [row for row, cell in enumerate(self.text(column)) if cell in wanted]
        at_age = [self.at_age[row] for row in kept] if self.ages else []
        rows = [self.rows[row] for row in kept]
        return Table(self.file, self.name, self.columns, self.ages, rows, at_age)


@dataclass
class Report:
    """The `tables` and the `texts`, as words by line, under their headings in capitals."""

    file: str
    tables: dict[str, Table] = field(default_factory=dict)
    texts: dict[str, list[list[str]]] = field(default_factory=dict)
    ends_early: bool = False

    def table(self, name: str) -> Table:
        """One that cannot be done without."""
        if name not in self.tables or not self.tables[name].rows:
            raise InputError(
                "{file} has no section {section}. Give the Report.sso of a run that finished, "
                "with detailed output switched on in starter.ss.",
                file=self.file,
                section=name,
            )
        return self.tables[name]

    def after(self, *labels: str) -> list[str]:
        """The rest of the first line of DEFINITIONS that starts with one of these, in any case."""
        for words in self.texts.get("DEFINITIONS", ()):
            if words[0].lower().rstrip(":") in labels:
                return words[1:]
        return []

    def labelled(self, section: str, column: str = "value") -> dict[str, float]:
        """A column of PARAMETERS or DERIVED_QUANTITIES, by label in small letters."""
        table = self.table(section)
        labels = (label.lower().replace("spb_", "ssb_", 1) for label in table.text("label"))
        return dict(zip(labels, table.numbers(column).tolist(), strict=True))


def scan(file: str, lines: Iterable[str]) -> Report:
    """Read all the lines. A report that stops before its end is refused."""
    scanner, line, before = _Scanner(Report(file)), "", ""
    for following in lines:
        before, line = line, following
        scanner.read(line)
    report, seen = scanner.report, scanner.seen
    whole = line.endswith("\n") or line.lstrip().startswith(("#", "Note:", "Z for"))
    whole = whole or len(line.split()) == len(before.split())
    finished = scanner.last_is_off or not seen.isdisjoint(_LAST)
    if "DEFINITIONS" not in seen and scanner.count > _MOST_TEXT // 100 and whole:
        raise InputError(
            "{file} is from Stock Synthesis, but is not its Report.sso. Give that file alone.",
            file=file,
        )
    if not whole or not (finished or not seen.isdisjoint(_LATE)):
        if whole and "NUMBERS_AT_AGE" not in seen and "SPAWN_RECRUIT" in seen:
            report.table("NUMBERS_AT_AGE")
        raise InputError(_CUT_SHORT, file=file)
    report.ends_early = not finished
    return report


class _Scanner:
    """Takes a report line by line."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.seen: set[str] = set()
        self.count = self._rows = self._values = 0
        self.last_is_off = False
        self._section = ""
        self._table: Table | None = None
        # Most rows by age are repeated year after year, so each is parsed and kept once.
        self._known: dict[str, Array] = {}
        self._words: dict[str, str] = {}

    def read(self, line: str) -> None:
        self.count += 1
        if line[0].isdigit() and not self._section:
            return
        words = line.split(None, 2)
        if not words:
            return
        first = words[0]
        heading = _OLD_HEADINGS.get(first.upper(), first.upper())
        if heading.startswith("BIOLOGY_AT_AGE"):
            # The rest of the word says how lengths vary.
            heading = "BIOLOGY_AT_AGE"
        if heading in _HEADINGS:
            self._section = "" if heading in self.seen else heading
            self._table = None
            self.seen.add(heading)
        elif first == "N" and words[1:2] == ["Dynamic_Bzero"]:
            self.last_is_off = True
        elif self._table is None and _ANY_HEADING.fullmatch(first) and first != "LABEL":
            self._section = ""
        if self._section in _TEXTS:
            text = self.report.texts.setdefault(self._section, [])
            text.extend([line.split()] * (len(text) < _MOST_TEXT))
        elif self._table is not None:
            self._add(self._table, first, words, line)
        elif self._section in _TABLES and heading != self._section:
            self._look_for_header(line)

    def _look_for_header(self, line: str) -> None:
        columns = [_OLD_COLUMNS.get(word, word) for word in line.lower().split()]
        if _TABLES[self._section] in columns:
            first_age = columns.index("0") if "0" in columns else len(columns)
            file, ages = self.report.file, len(columns) - first_age
            self._table = Table(file, self._section, columns[:first_age], ages)
            self.report.tables[self._section] = self._table

    def _add(self, table: Table, first: str, words: list[str], line: str) -> None:
        if table.name == "INDEX_2" and (joined := _NUMBER_AND_NAME.match(first)):
            first, line = joined[1], line.replace(first, joined[1], 1)
        if table.name in _FACTORS:
            if first not in _FACTORS[table.name]:
                if _ANY_HEADING.fullmatch(first):
                    self._section, self._table = "", None
                return
        elif not first.isdigit() and not _is_labelled(table, words):
            if not first.startswith("#"):
                self._section, self._table = "", None
            return
        cells = line.split(None, len(table.columns)) if table.ages else line.split()
        if table.ages:
            if len(cells) <= len(table.columns):
                raise self._damaged(table, line)
            if table.name == "NUMBERS_AT_AGE" and "M" in cells[:-1]:
                return
            table.at_age.append(self._parsed(table, cells.pop(), line))
        table.rows.append([self._words.setdefault(cell, cell) for cell in cells])
        self._rows += 1
        self._values += len(cells)
        if self._rows > MAX_ROWS or self._values > MAX_VALUES:
            raise too_large(table.file)

    def _parsed(self, table: Table, text: str, line: str) -> Array:
        if (values := self._known.get(text)) is None:
            cells = text.split()
            try:
                values = np.array(cells, dtype=float)
            except ValueError:
                values = np.array([number(cell) for cell in cells])
            if len(self._known) > _MOST_TEXT * 10:
                self._known.clear()
            self._known[text] = values
            self._values += len(values)
        if len(values) != table.ages:
            raise self._damaged(table, line)
        return values

    def _damaged(self, table: Table, line: str) -> InputError:
        if not line.endswith("\n"):
            return InputError(_CUT_SHORT, file=table.file)
        return InputError(
            "{file}, line {line}: this row of {section} does not have a value for each age.",
            file=table.file,
            line=self.count,
            section=table.name,
        )


def _is_labelled(table: Table, words: list[str]) -> bool:
    """Whether it is a row of DERIVED_QUANTITIES, the one table whose rows start with a name."""
    return table.columns[0] == "label" and len(words) > 1 and not words[1].startswith("report:")


def too_large(file: str) -> InputError:
    """The error for a model whose tables would not fit in memory."""
    return InputError(
        "{file} has too many years, seasons, areas, morphs, fleets and ages to be read.", file=file
    )


def rows_of(text: list[list[str]], year: int) -> Iterator[list[float]]:
    """The lines of a text that start with that year, as numbers."""
    for words in text:
        if words[0] == str(year) and len(words) > 5:
            yield [number(word) for word in words]
