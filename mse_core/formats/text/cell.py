"""One cell of a table, and the ways in which people write numbers in it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from mse_core.messages import N_, InputError
from mse_core.names import fold

NEGATIVE = N_("{file}, line {line}, {column}: '{value}' must be 0 or more.")
OUT_OF_RANGE = N_("{file}, line {line}, {column}: '{value}' must be from {low} to {high}.")

_MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "null", "none", "nil"),
    *("-", "--", "–", "—", ".", "..", "...", "…", "?", "\\n", "missing"),
    *("nd", "n/d", "n.d.", "s/o", "s.o."),
}
_GAP = "[ \xa0\u202f\u2009'’]"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    mark, other = re.escape(decimal), re.escape(thousands)
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:{_GAP}\d{{3}})+)"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class StoredNumber(str):
    """A number that a workbook held as a number, so that its point is a decimal point."""


def is_missing(text: str) -> bool:
    """Whether the text is empty, or one of the usual marks for no value."""
    return text.lower() in _MISSING


def as_numbers(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that makes a number of it."""
    if isinstance(text, StoredNumber):
        return dict.fromkeys(_NUMBER, float(text))
    text = text.replace("\N{MINUS SIGN}", "-")
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    values = {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", ".")) / divisor
        for mark, pattern in _NUMBER.items()
        if len(text) < 64 and pattern.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that most cells require. "1,234" requires neither, so there may be none."""
    marked = (as_numbers(text) for text in texts if "," in text or "." in text)
    votes = Counter(next(iter(found)) for found in marked if len(found) == 1)
    return votes.most_common(1)[0][0] if votes else None


@dataclass(frozen=True, slots=True)
class SheetCell:
    """A cell's text and its place, for errors. `column` names the series that it belongs to.

    `decimal` is the decimal mark of its sheet, if that is known.
    """

    file: str
    line: int
    column: str
    text: str
    decimal: str | None

    def optional_number(self) -> float | None:
        """Its number, or None if it is missing."""
        return None if is_missing(self.text) else self.number()

    def number(self) -> float:
        """Its number. Text that could be read as two different ones is refused."""
        found = as_numbers(self.text)
        if self.decimal in found:
            return found[self.decimal]
        if not found:
            raise self.fault(N_("{file}, line {line}, {column}: '{value}' is not a number."))
        if self.decimal is not None:
            template = N_(
                "{file}, line {line}, {column}: '{value}' does not have the decimal mark of the "
                "other numbers, '{mark}'."
            )
            raise self.fault(template, mark=self.decimal)
        if len(set(found.values())) > 1:
            template = N_(
                "{file}, line {line}, {column}: '{value}' could have a decimal mark or a "
                "thousands separator. Say which decimal mark the file has (--decimal), or "
                "save it without thousands separators."
            )
            raise self.fault(template)
        return next(iter(found.values()))

    def amount(self) -> float:
        """Its number, which may not be negative."""
        if (value := self.number()) < 0:
            raise self.fault(NEGATIVE)
        return value

    def optional_amount(self) -> float | None:
        """Its amount, or None if it is missing."""
        return None if is_missing(self.text) else self.amount()

    def optional_positive(self) -> float | None:
        """Its number, if any. People write 0 for no survey, which would read as a collapse."""
        if (value := self.optional_number()) is not None and value <= 0:
            template = N_("{file}, line {line}, {column}: '{value}' must be above 0, or empty.")
            raise self.fault(template)
        return value

    def one_of(self, names: Mapping[str, str]) -> str:
        """The name that it stands for. `names` holds each under its folded spelling."""
        if fold(self.text) not in names:
            template = N_("{file}, line {line}, {column}: '{value}' is not one of: {allowed}.")
            raise self.fault(template, allowed=", ".join(names.values()))
        return names[fold(self.text)]

    def fault(self, template: str, **values: object) -> InputError:
        """An error whose template may use {file}, {line}, {column} and {value}."""
        place = {"file": self.file, "line": self.line, "column": self.column}
        return InputError(template, **place, value=self.text[:60], **values)
