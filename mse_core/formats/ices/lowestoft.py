"""Lowestoft files, of which each holds a table by year and age, or a set of surveys."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from mse_core.formats.ices.slots import AT_AGE, CATCH_PARTS, Slots
from mse_core.formats.ices.surveys import Survey
from mse_core.formats.ices.tables import ASSUMED_UNITS, MAX_AGES, MAX_YEARS, moved, shares
from mse_core.formats.ledger import Ledger, Unused
from mse_core.formats.registry import InputFile
from mse_core.formats.text.cell import SheetCell, decimal_mark
from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.numerics.arrays import Array

_LANDED_SHARE = "landed share"
# SAM goes by these names, and its files' codes are often wrong. Most say 2.
_SAM_NAMES = {
    **{"cn": "catch.n", "cw": "catch.wt", "lw": "landings.wt", "dw": "discards.wt", "nm": "m"},
    **{"sw": "stock.wt", "mo": "mat", "pf": "harvest.spwn", "pm": "m.spwn", "lf": _LANDED_SHARE},
}
_CODES = {
    **{1: "landings", 3: "landings.wt", 4: "stock.wt", 5: "m", 6: "mat", 7: "harvest.spwn"},
    **{8: "m.spwn", 12: "harvest", 13: "stock.n", 21: "discards", 22: "discards.n"},
    **{23: "discards.wt", 24: "catch", 25: "catch.n", 26: "catch.wt", 27: "harvest", 28: "stock.n"},
}
# For a file of code 2, in its folded title
_TITLES = {
    r"\bland\w* frac|\bfrac\w* (of )?land": _LANDED_SHARE,
    r"\bprop\w* (of )?f\b": "harvest.spwn",
    r"\bprop\w* (of )?m\b": "m.spwn",
    r"\bmatur": "mat",
    r"\bnatural mort": "m",
    r"\bstock\b.*\bweight": "stock.wt",
    r"\bdis\w*.*\bweight": "discards.wt",
    r"\bland\w*.*\bweight": "landings.wt",
    r"\bweight": "catch.wt",
    r"\bdiscard": "discards.n",
    r"\bcatch no\b": "catch.n",
}
_FULL, _ROW, _NUMBER, _COLUMN = 1, 2, 3, 5
_MOST_SURVEYS = 100
_GAP, _END = r'[ \t,;"]+', r'(?:\.0*)?(?:[ \t,;"#][^\n]*)?\n\s*+'
_PAIR = rf'[ \t"]*(?:{{0}})(?:\.0*)?{_GAP}(?:{{0}}){_END}"?'
_YEARS, _AGES = _PAIR.format(r"[12]\d\d\d"), _PAIR.format(r"-?\d\d?")
_TABLE = re.compile(rf'[^\n]*\n\s*"?\d\d?{_GAP}\d\d?{_END}{_YEARS}{_AGES}[1-5]{_END}')
_SURVEYS = re.compile(rf"[^\n]*\n\s*+[^\n]*\n\s*+[^\n]+\n\s*+{_YEARS}[^\n]+\n\s*+{_AGES}\d")
_LIST_OF_FILES = re.compile(r"[^\n]*\n\s*1[ \t]*(\n[^\n]{1,200}\.[A-Za-z]{3}[ \t]*){5,}\s*")


def is_lowestoft(file: InputFile) -> bool:
    """Whether it is a table, a set of surveys, or the list of such files."""
    head = file.text[:2000]
    return bool(_TABLE.match(head) or _SURVEYS.match(head) or _LIST_OF_FILES.fullmatch(head))


class _Lines:
    """The lines that are not empty, after the title."""

    def __init__(self, file: InputFile) -> None:
        self.file, lines = file.name, file.text.split("\n")
        self.title = fold(lines[0][:300])
        self._ahead = [(n, line) for n, line in enumerate(lines, 1) if line.strip(' \t,;"')][::-1]
        self._ahead = [(number, line) for number, line in self._ahead if number > 1]
        # Commas part the values if they part the first and last year. Otherwise they may be marks.
        self._commas = bool(
            re.search(r'(?m)^[ \t"]*[12]\d{3}[ "]*,[ "]*[12]\d{3}\b', "\n".join(lines[:5]))
        )
        cells = re.findall(r"[\d.,]+", "\n".join(line.partition("#")[0] for line in lines[4:2000]))
        self._decimal = "." if self._commas else decimal_mark(cells)
        self.line = 1

    def __bool__(self) -> bool:
        return bool(self._ahead)

    def text(self, what: str) -> str:
        if not self._ahead:
            raise InputError(
                "{file} ends before its {name}. Is it cut short?", file=self.file, name=what
            )
        self.line, text = self._ahead.pop()
        return text

    def numbers(self, what: str, count: int) -> list[float]:
        """The first `count` of a line, with NaN for NA. Any after them are ignored."""
        commas = "," * self._commas
        text = self.text(what).partition("#")[0].replace('"', "").strip(" \t")
        cells = re.split(rf"[ \t]*[;{commas}][ \t]*|[ \t]+", text)[:count]
        if len(cells) < count or not cells[-1]:
            template = N_("{file}, line {line}: {name} needs {needed} values.")
            raise InputError(template, file=self.file, line=self.line, name=what, needed=count)
        found = (
            SheetCell(self.file, self.line, what, c, self._decimal).optional_number() for c in cells
        )
        return [np.nan if number is None else number for number in found]

    def span(self, what: str, most: int) -> range:
        first, last = self.numbers(what, 2)
        if not (first % 1 == last % 1 == 0 and -1 <= first <= last < min(first + most, 9000)):
            template = N_("{file}, line {line}: this is not a first and a last {name}.")
            raise InputError(template, file=self.file, line=self.line, name=what)
        return range(int(first), int(last) + 1)

    def rows(self, years: Sequence[int], count: int) -> Array:
        """Negative values are missing."""
        table = np.array([self.numbers(str(year), count) for year in years])
        return np.where((table >= 0) & (table < 1e15), table, np.nan)


@dataclass(frozen=True, eq=False)
class _Table:
    file: str
    years: range
    ages: range
    values: Array


def read_surveys(files: Sequence[InputFile]) -> Iterator[Survey]:
    """Each row is divided by its first value, the effort. An age of -1 marks an index of totals."""
    for file in files:
        if _TABLE.match(file.text[:2000]) or not _SURVEYS.match(file.text[:2000]):
            continue
        lines = _Lines(file)
        lines.text("code")
        for _ in range(_MOST_SURVEYS):
            if not lines:
                break
            name = " ".join(lines.text("name").strip(' \t,;"').split())[:60]
            if not re.search(r"[^\W\d_eE]", name):
                template = N_("{file}, line {line}: the rows go on past the last year.")
                raise InputError(template, file=file.name, line=lines.line)
            years = lines.span("year", MAX_YEARS)
            start, end = lines.numbers("timing", 4)[2:]
            if not 0 <= start <= end <= 1:
                template = N_("{file}, line {line}: a survey's timing must run from 0 to 1.")
                raise InputError(template, file=file.name, line=lines.line)
            ages = lines.span("age", MAX_AGES)
            rows = lines.rows(years, 1 + len(ages))
            values = rows[:, 1:] / np.where(rows[:, :1] > 1e-15, rows[:, :1], np.nan)
            totals = np.ones(1) if ages.start < 0 else None
            yield Survey(name, years, ages, values, (start + end) / 2, selectivity=totals)


def table_files(files: Sequence[InputFile]) -> list[InputFile]:
    """Those that hold a table by year and age."""
    return [file for file in files if _TABLE.match(file.text[:2000])]


def read_slots(ledger: Ledger, files: Sequence[InputFile]) -> Slots:
    """All tables, for the years and ages of the catch."""
    tables: dict[str, _Table] = {}
    for file in table_files(files):
        slot, table = _read_table(file)
        if slot in tables:
            template = N_("{file} and {other} both seem to hold {name}. Give one of them.")
            raise InputError(template, file=tables[slot].file, other=file.name, name=slot)
        if slot in (*AT_AGE, *CATCH_PARTS, _LANDED_SHARE):
            tables[slot] = table
        else:
            ledger.leave(Unused.IDLE if slot else Unused.UNKNOWN, file.name)
    main = next((tables[n] for n in ("catch.n", "landings.n", *CATCH_PARTS) if n in tables), None)
    if main is None:
        template = N_("{file}: no catches were found. Add the catch numbers and their weights.")
        raise ledger.error(template)
    ledger.file = main.file
    ledger.remark(ASSUMED_UNITS)
    ledger.remark(
        N_("{file}: the files are read as: {names}."),
        names="; ".join(f"{table.file} = {slot}" for slot, table in tables.items()),
    )
    empty = np.full((len(main.years), 1, 1, 1, len(main.ages)), np.nan)
    at_age, totals = {"catch.n": empty}, {}
    for slot, table in tables.items():
        values = moved(table.values, table.years, main.years)
        if slot in CATCH_PARTS:
            totals[slot] = values[:, 0]
        else:
            at_age[slot] = moved(values, table.ages, main.ages, axis=1).reshape(empty.shape)
    if (landed := at_age.pop(_LANDED_SHARE, None)) is not None:
        if {"catch.n", "catch.wt"} <= tables.keys() and "landings.n" not in tables:
            landed = shares(ledger, tables[_LANDED_SHARE].file, landed)
            for part, share in (("landings", landed), ("discards", 1 - landed)):
                at_age[f"{part}.n"] = share * at_age["catch.n"]
                at_age.setdefault(f"{part}.wt", at_age["catch.wt"])
        else:
            ledger.leave(Unused.IDLE, tables[_LANDED_SHARE].file)
    if "landings.wt" not in at_age and "discards.n" in at_age and "catch.wt" in at_age:
        at_age["landings.wt"] = at_age["catch.wt"]
    return Slots(ledger, "Lowestoft", main.years, main.ages, at_age, totals)


def _read_table(file: InputFile) -> tuple[str, _Table]:
    lines = _Lines(file)
    code = lines.numbers("code", 2)[1]
    years, ages = lines.span("year", MAX_YEARS), lines.span("age", MAX_AGES)
    [layout] = lines.numbers("layout", 1)
    titled = next((slot for words, slot in _TITLES.items() if re.search(words, lines.title)), "")
    slot = _SAM_NAMES.get(fold(PurePath(file.name).stem)) or _CODES.get(int(code), "")
    slot = slot or ((titled or "landings.n") if code == 2 else "")
    if layout not in (_FULL, _ROW, _NUMBER, _COLUMN) or ages.start < 0:
        raise Ledger(file.name).unsupported(f"layout {layout:g}, ages from {ages.start}")
    if slot in CATCH_PARTS and layout != _COLUMN and len(ages) > 1:
        # FLR has written totals under a heading for ages, repeated to fill the table.
        return "", _Table(file.name, years, ages, np.zeros(0))
    rows = years if layout in (_FULL, _COLUMN) else years[:1]
    values = lines.rows(rows, len(ages) if layout in (_FULL, _ROW) else 1)
    if lines and layout in (_FULL, _COLUMN) and re.match(r'[\s"]*\d', lines.text("")):
        template = N_("{file}, line {line}: the rows go on past the last year.")
        raise InputError(template, file=file.name, line=lines.line)
    return slot, _Table(file.name, years, ages, np.broadcast_to(values, (len(years), len(ages))))
