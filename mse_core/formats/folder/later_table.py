"""Later years as a table: a folder's `later.csv`, an upload, or what someone typed."""

import re
from collections.abc import Callable
from pathlib import Path

from mse_core.formats.folder.load import builtin_stocks, headings, load_stock, stock_folder
from mse_core.formats.text.cell import SheetCell, as_numbers
from mse_core.formats.text.decoding import read_bytes
from mse_core.formats.text.sheet import Sheet
from mse_core.formats.text.table import YearTable, first_table
from mse_core.messages import N_, InputError, plain_number
from mse_core.names import fold
from mse_core.stock.description import Stock
from mse_core.stock.later import LARGEST_VALUE, MAX_LATER_YEARS, MAX_SOURCE, LaterYears
from mse_core.stock.note import Note, remark, warning

LATER_FILE = "later.csv"

Translate = Callable[[str], str]
# The cells of each index that is given, and under None those of the catch
_Columns = dict[str | None, list[SheetCell]]

_CATCH_HEADINGS = ("catch", "total catch", "catches", "landings", "total", "prises", "captures")
_SURVEY_HEADINGS = ("survey", "index", "relevé", "indice")
_SOURCE = re.compile(r"#\s*source\s*:\s*(.+)", re.IGNORECASE | re.DOTALL)


def load_later(
    stock: Stock, path: Path, decimal: str | None = None
) -> tuple[LaterYears, list[Note]]:
    """As `read_later`, from a file on disk."""
    return read_later(stock, path.name, read_bytes(path), decimal=decimal)


def later_file(name_or_folder: str | Path) -> Path:
    """The file that goes with a stock, which must have one."""
    if not (path := stock_folder(name_or_folder) / LATER_FILE).is_file():
        raise InputError(
            "{stock} has no {file}. Give a table of the later years.",
            stock=name_or_folder,
            file=LATER_FILE,
        )
    return path


def builtin_later(stock: Stock) -> LaterYears | None:
    """Those that ship with a built-in stock. Another stock of the same name gets none."""
    if stock.name not in builtin_stocks() or load_stock(stock.name) != stock:
        return None
    path = stock_folder(stock.name) / LATER_FILE
    return load_later(stock, path)[0] if path.is_file() else None


def read_later(
    stock: Stock, file: str, raw: bytes, translate: Translate = str, decimal: str | None = None
) -> tuple[LaterYears, list[Note]]:
    """The later years, and what was left out. Headings may be in the language of `translate`."""
    sheet, table = first_table(file, raw, decimal)
    notes = [*sheet.notes, *table.notes]
    if min(table.years, default=stock.last_year + 1) <= stock.last_year:
        template = N_("{file}: years up to {year} are in the stock's history, and were left out.")
        notes.append(remark(template, file=table.file, year=stock.last_year))
    table = _after_history(stock, table)
    columns = _columns(stock, table, translate)
    if len(stock.continuing_indices) > 1 and (cells := columns.get(stock.management.survey)):
        survey, heading = stock.indices[stock.management.survey], cells[0].column
        if not any(fold(n) in fold(heading) for n in (stock.management.survey, survey.label)):
            template = N_("{file}: '{column}' was taken for {name}, the index that rules read.")
            notes.append(warning(template, file=table.file, column=heading, name=survey.label))
    later = {
        "first_year": table.years[0],
        "catches": list(map(_amount, columns.pop(None))),
        "indices": {name: list(map(_index_value, cells)) for name, cells in columns.items()},
        "source": _source(sheet),
    }
    return LaterYears.parse(later), notes


def read_typed(
    stock: Stock, name: str, text: str, translate: Translate = str
) -> tuple[LaterYears, list[Note]]:
    """As `read_later`, for `later_text` with rows typed under it, or pasted with tabs.

    In a row that has a space after its commas, a comma between digits belongs to a number.
    Otherwise "2011, 2,073" would be a catch of 2 and a survey of 73.
    """

    def tabbed(line: str) -> str:
        return line if "\t" in line else re.sub(r", +|,$" if ", " in line else ",", "\t", line)

    if re.match(r"\s*year, ", text):
        text = "\n".join(map(tabbed, text.splitlines()))
    return read_later(stock, name, text.encode(), translate)


def later_text(stock: Stock, later: LaterYears | None) -> str:
    """A table to type in, which `read_typed` reads. With no later years, it has an empty row."""
    names, rows = stock.continuing_indices, [_header(stock)]
    if later is None:
        rows.append([str(stock.last_year + 1), *[""] * (1 + len(names))])
    else:
        gaps = [None] * len(later.years)
        columns = [later.years, later.catches, *(later.indices.get(name, gaps) for name in names)]
        by_year = zip(*columns, strict=True)
        rows += [["" if v is None else plain_number(v) for v in row] for row in by_year]
    return "".join(", ".join(row) + "\n" for row in rows)


def _after_history(stock: Stock, table: YearTable) -> YearTable:
    table = table.rows([row for row, year in enumerate(table.years) if year > stock.last_year])
    if not table.years:
        template = N_("{file} has no year after {year}, when this stock's history ends.")
        raise table.error(template, year=stock.last_year)
    table = table.in_order()
    for expected, year in enumerate(table.years, stock.last_year + 1):
        if year != expected:
            template = N_(
                "{file} has no row for {year}. Every year from {first} on needs its catch, even "
                "a year without a survey."
            )
            raise table.error(template, year=expected, first=stock.last_year + 1)
    if len(table.years) > MAX_LATER_YEARS:
        raise table.error(N_("{file} has more than {most} later years."), most=MAX_LATER_YEARS)
    return table


def _columns(stock: Stock, table: YearTable, translate: Translate) -> _Columns:
    meanings, allowed = _meanings(stock, translate), ", ".join(_header(stock))
    found: _Columns = {}
    for series in table.series:
        if (heading := fold(series.name)) in meanings:
            if (first := found.setdefault(meanings[heading], series.cells)) is not series.cells:
                template = N_(
                    "{file}: the columns '{first}' and '{second}' are the same series. Keep one."
                )
                raise table.error(template, first=first[0].column, second=series.name)
        # Remarks can be passed over, but numbers may be a series under a mistyped heading.
        elif any(as_numbers(cell.text) for cell in series.cells) and not _counts_rows(series.cells):
            template = N_(
                "{file}: the column '{column}' is not the catch in {unit}, nor an index that this "
                "stock's simulations carry on. Rename or remove it. The headings are: {allowed}."
            )
            raise table.error(template, column=series.name[:60], unit=stock.unit, allowed=allowed)
    if None not in found:
        template = N_("{file} has no column of catches. The headings are: {allowed}.")
        raise table.error(template, allowed=allowed)
    return found


def _counts_rows(cells: list[SheetCell]) -> bool:
    """R and pandas number the rows, in a first column without a heading."""
    return cells[0].column == "#1" and all(cell.text.isdecimal() for cell in cells)


def _meanings(stock: Stock, translate: Translate) -> dict[str, str | None]:
    """By folded heading, an index's name or None for the catch. A unit must be the stock's own."""

    def spellings(unit: str, *names: str) -> list[str]:
        return [
            fold(f"{name} {ending}") for name in names for ending in ("", unit, translate(unit))
        ]

    catch = spellings(stock.unit, *_CATCH_HEADINGS, translate(N_("Catch")))
    meanings: dict[str, str | None] = dict.fromkeys(catch)
    names = stock.continuing_indices
    loose: dict[str, set[str]] = {}
    for name in names:
        index = stock.indices[name]
        general = _SURVEY_HEADINGS if name == stock.management.survey else ()
        for heading in spellings(index.unit, name, index.label, translate(index.label), *general):
            loose.setdefault(heading, set()).add(name)
    # A label that two indices share names neither.
    meanings |= {text: shared.pop() for text, shared in loose.items() if len(shared) == 1}
    # The headings of indices.csv come before all else, those of indices that end included.
    for name, heading in headings(stock.indices).items():
        meanings.pop(fold(heading), None)
        if name in names:
            meanings[fold(heading)] = name
    return meanings


def _header(stock: Stock) -> list[str]:
    own, taken = headings(stock.indices), set(map(fold, stock.indices))
    catch = next((text for text in _CATCH_HEADINGS if text not in taken), f"catch {stock.unit}")
    return ["year", catch, *(own[name] for name in stock.continuing_indices)]


def _amount(cell: SheetCell) -> float | None:
    if (value := cell.optional_amount()) and value > LARGEST_VALUE:
        raise cell.fault(N_("{file}, line {line}, {column}: '{value}' is too large."))
    return value


def _index_value(cell: SheetCell) -> float | None:
    return cell.optional_positive() and _amount(cell)


def _source(sheet: Sheet) -> str:
    """From a line such as "# Source: the 2011 survey report"."""
    lines = ((" " if sheet.spaced else ", ").join(line.cells) for line in sheet.lines)
    found = next(filter(None, map(_SOURCE.fullmatch, lines)), None)
    return found[1][:MAX_SOURCE] if found else ""
