"""Reads the text files of a stock folder, however an editor or a spreadsheet saved them."""

import codecs
import csv
import io
import math
import re
from dataclasses import dataclass
from pathlib import Path

from mse_core.messages import InputError

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
_MAX_BYTES = 20_000_000


def read_text(path: Path) -> str:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise InputError("{file} is larger than 20 MB.", file=path.name)
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(
            "Cannot read {file}: {reason}.", file=path, reason=error.strerror
        ) from None
    marked_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if marked_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError("{file} is not UTF-8 text. Save it again as UTF-8.", file=path.name)
    return text.replace("\r\n", "\n").replace("\r", "\n")


@dataclass(frozen=True)
class Row:
    """One line of a table. Column names match in any letter case."""

    file: str
    line: int
    cells: dict[str, str]
    decimal_comma: bool

    def text(self, column: str) -> str:
        if column.lower() not in self.cells:
            raise InputError(
                "{file} has no column '{column}'. It has: {found}.",
                file=self.file,
                column=column,
                found=", ".join(self.cells),
            )
        return self.cells[column.lower()]

    def optional_number(self, column: str) -> float | None:
        return None if self.text(column).lower() in _MISSING else self.number(column)

    def number(self, column: str) -> float:
        text = self.text(column).replace("\N{MINUS SIGN}", "-")
        try:
            value = float(text.replace(",", ".") if self.decimal_comma else text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or (self.decimal_comma and "." in text):
            raise self.fault(column, "a number without thousands separators")
        return value

    def year(self) -> int:
        value = self.number("year")
        if not value.is_integer():
            raise self.fault("year", "a whole number")
        return int(value)

    def fault(self, column: str, expected: str) -> InputError:
        return InputError(
            "{file}, line {line}, column {column}: '{value}' should be {expected}.",
            file=self.file,
            line=self.line,
            column=column,
            value=self.text(column),
            expected=expected,
        )


def read_table(path: Path) -> list[Row]:
    """The rows below the header, which is the first line with a `year` column."""
    text = read_text(path)
    for delimiter in ",;\t|":
        lines = _split(path, text, delimiter)
        for position, (_, cells) in enumerate(lines):
            header = [cell.lower() for cell in cells]
            if "year" in header and len(header) > 1:
                return _rows(path.name, header, lines[position + 1 :], delimiter)
    raise InputError("{file} has no header line with a 'year' column.", file=path.name)


def _split(path: Path, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        lines = [(reader.line_num, [cell.strip(" \t\xa0\x1a") for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError("Cannot read {file}: {reason}.", file=path.name, reason=error) from None
    return [(line, cells) for line, cells in lines if any(cells) and not cells[0].startswith("#")]


def _rows(
    file: str, header: list[str], lines: list[tuple[int, list[str]]], delimiter: str
) -> list[Row]:
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError("{file} has two columns named '{name}'.", file=file, name=name)
    with_comma = [c for _, cells in lines for c in cells if re.fullmatch(r"-?\d+,\d+", c)]
    # "1,234" alone could be a thousands separator, so it does not settle the matter.
    decimal_comma = delimiter != "," and any(
        not re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell) for cell in with_comma
    )
    rows = []
    for line, cells in lines:
        if any(cells[len(header) :]):
            raise InputError(
                "{file}, line {line}, has more cells than the header.", file=file, line=line
            )
        padded = cells + [""] * (len(header) - len(cells))
        rows.append(Row(file, line, dict(zip(header, padded, strict=False)), decimal_comma))
    return rows
