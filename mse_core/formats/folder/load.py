"""A stock on disk: `stock.toml` for the description, and CSV tables for the yearly series."""

import re
import tomllib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from mse_core.formats.folder.checksum import CHECKSUM_FILE, checked_against
from mse_core.formats.folder.draws_table import draws_by_scenario
from mse_core.formats.folder.format_2 import LAYOUTS
from mse_core.formats.text.cell import SheetCell, is_missing
from mse_core.formats.text.decoding import decode, read_bytes
from mse_core.formats.text.nesting import check_toml
from mse_core.formats.text.sheet import read_sheets
from mse_core.formats.text.table import YearTable, is_year_heading, read_table
from mse_core.messages import N_, InputError, Worded, check_range, unknown
from mse_core.names import fold
from mse_core.stock.description import MAX_HISTORY, Stock
from mse_core.stock.draws import through_percentiles

BUILTIN = Path(__file__).parents[2] / "stock" / "builtin"
DEFAULT_STOCK = "sablefish-2006"
DESCRIPTION_FILE = "stock.toml"
LANDINGS_FILE = "landings.csv"
INDICES_FILE = "indices.csv"
ERRORS_FILE = "index_errors.csv"
AGES_FILE = "ages.csv"
RELEASES_FILE = "releases.csv"
LENGTHS_FILE = "catch_lengths.csv"
LENGTH_COLUMN = "mean_length"
DEVIATIONS_FILE = "recruitment.csv"
DRAWS_FILE = "draws.csv"
SIZE_COLUMN = "effective_size"


def builtin_stocks() -> list[str]:
    """The names of the stocks that ship with the program, in alphabetical order.

    Example:
        >>> "sablefish-2006" in mse_core.builtin_stocks()
        True
    """
    return sorted(path.parent.name for path in BUILTIN.glob(f"*/{DESCRIPTION_FILE}"))


def load_stock(name_or_folder: str | Path) -> Stock:
    """Read a stock.

    Args:
        name_or_folder: One of `builtin_stocks`, or a folder that holds a `stock.toml`.

    Returns:
        The `Stock`. An `InputError` names any file, line or field that is at fault.

    Example:
        >>> stock = mse_core.load_stock("sablefish-2006")
        >>> stock.unit, [scenario.name for scenario in stock.scenarios]
        ('t', ['S1', 'S2', 'S3', 'S4'])
    """
    if isinstance(name_or_folder, str) and name_or_folder in builtin_stocks():
        return _builtin(name_or_folder)
    return _read(stock_folder(name_or_folder))


def stock_folder(name_or_folder: str | Path) -> Path:
    """Where a stock's files are. A built-in name comes before a folder of that name."""
    if name_or_folder in builtin_stocks():
        return BUILTIN / name_or_folder
    if not (Path(name_or_folder) / DESCRIPTION_FILE).is_file():
        raise unknown("stock", name_or_folder, [*builtin_stocks(), "a folder with a stock.toml"])
    return Path(name_or_folder)


def headings(names: Iterable[str]) -> dict[str, str]:
    """What stands for each name in the CSV tables: the name itself, or else its position.

    That keeps out whatever a spreadsheet would run as a formula, or a reader could confuse.
    """
    found: dict[str, str] = {}
    for position, name in enumerate(names, 1):
        plain = re.fullmatch(r"[^\W\d_]([\w .()-]*[\w)])?", name) and not is_missing(name)
        taken = fold(name) in map(fold, found.values()) or re.fullmatch(r"column \d+", fold(name))
        usable = plain and not taken and not is_year_heading(name)
        found[name] = name if usable else f"column_{position}"
    return found


@cache
def _builtin(name: str) -> Stock:
    return _read(BUILTIN / name)


def _read(folder: Path) -> Stock:
    text, guesses = decode(DESCRIPTION_FILE, read_bytes(folder / DESCRIPTION_FILE))
    if guesses:
        raise InputError("{file} is not UTF-8. Save it again as UTF-8.", file=DESCRIPTION_FILE)
    check_toml(DESCRIPTION_FILE, text)
    try:
        data = tomllib.loads(text)
        if data["format"] not in LAYOUTS:
            raise InputError(
                "{file} has format {found}, but this version reads format {known}.",
                file=DESCRIPTION_FILE,
                found=repr(data["format"]),
                known=max(LAYOUTS),
            )
        _add_series(data, folder)
    except tomllib.TOMLDecodeError as error:
        raise InputError("Cannot read {file}: {reason}.", file="stock.toml", reason=error) from None
    except KeyError as error:
        raise InputError("{field} is missing.", field=f"stock.toml: {error.args[0]}") from None
    except (TypeError, AttributeError):
        raise InputError(
            "stock.toml is not laid out as docs/reference/stock-toml.md describes."
        ) from None
    stock = LAYOUTS[data["format"]].read(Stock, data)
    if (path := folder / CHECKSUM_FILE).exists():
        return checked_against(stock, decode(path.name, read_bytes(path))[0])
    return stock


def _add_series(data: dict[str, Any], folder: Path) -> None:
    first = data["first_year"]
    # A fit needs two years at least, but given numbers need no fit.
    fewest = 1 if any("numbers" in scenario for scenario in data["scenarios"]) else 2
    check_range("last_year", data["last_year"], first + fewest - 1, first + MAX_HISTORY - 1, "year")
    years = range(first, data["last_year"] + 1)
    landings = _every_year(folder / LANDINGS_FILE, years)
    releases = _optional(folder / RELEASES_FILE, years)
    fleets = headings(data["fleets"])
    for series in releases.series if releases else ():
        if fold(series.name) not in map(fold, fleets.values()):
            raise unknown(
                Worded(N_("column of {file}"), file=RELEASES_FILE), series.name, fleets.values()
            )
    for name, heading in fleets.items():
        fleet = data["fleets"][name]
        fleet["landings"] = [cell.amount() for cell in landings.cells(heading)]
        if releases and releases.has(heading):
            fleet["releases"] = _spread(releases, heading, years, SheetCell.optional_positive)

    indices = _within(read_table(folder / INDICES_FILE), years)
    errors = _optional(folder / ERRORS_FILE, years)
    for name, heading in headings(data["indices"]).items():
        index = data["indices"][name]
        index["values"] = _spread(indices, heading, years, SheetCell.optional_positive)
        if errors and errors.has(heading):
            index["errors"] = _spread(errors, heading, years, SheetCell.optional_amount)

    # A folder of format 1 may hold a table of that name for its owner's use.
    if data["format"] > 1 and (lengths := _optional(folder / LENGTHS_FILE, years)):
        means = _spread(lengths, LENGTH_COLUMN, years, SheetCell.optional_positive)
        data["lengths"] = data.get("lengths", {}) | {"values": means if any(means) else ()}

    if data.get("ages"):
        _add_ages(data, read_table(folder / AGES_FILE), years)

    if (folder / DEVIATIONS_FILE).exists():
        fitted = _every_year(folder / DEVIATIONS_FILE, years[1:])
        columns = headings(scenario["name"] for scenario in data["scenarios"])
        for scenario in data["scenarios"]:
            if fitted.has(heading := columns[scenario["name"]]):
                scenario["deviations"] = [cell.number() for cell in fitted.cells(heading)]

    _add_draws(data["scenarios"], folder / DRAWS_FILE)


def _add_draws(scenarios: list[dict[str, Any]], path: Path) -> None:
    for scenario in scenarios:
        if "percentiles" in scenario:
            scenario["draws"] = through_percentiles(scenario.pop("percentiles"))
    if not path.exists():
        return
    sheet = read_sheets(path.name, read_bytes(path))[0]
    names = headings(scenario["name"] for scenario in scenarios)
    tables = draws_by_scenario(sheet, names.values())
    for scenario in scenarios:
        if (heading := names[scenario["name"]]) in tables:
            scenario["draws"] = tables[heading]


def _add_ages(data: dict[str, Any], table: YearTable, years: range) -> None:
    names = {fold(heading): name for name, heading in headings(data["ages"]).items()}
    owners = [cell.one_of(names) for cell in table.cells("gear")]
    for name, series in data["ages"].items():
        rows = [row for row, owner in enumerate(owners) if owner == name]
        if not rows and series.get("sd") is not None:
            series["samples"] = {}
            continue
        own = _within(table.rows(rows), years)
        ages = range(series["first_age"], series.get("last_age", data["biology"]["max_age"]) + 1)
        columns = [own.cells(f"age{age}") for age in ages]
        series["samples"] = {
            year: [cells[row].amount() for cells in columns] for row, year in enumerate(own.years)
        }
        if own.has(SIZE_COLUMN):
            sizes = _spread(own, SIZE_COLUMN, years, SheetCell.optional_positive)
            series["sizes"] = {year: size for year, size in zip(years, sizes, strict=True) if size}


def _within(table: YearTable, years: range) -> YearTable:
    for year, cell in zip(table.years, table.year_cells, strict=True):
        if year not in years:
            template = N_("{file}, line {line}: {value} is outside the history, {first} to {last}.")
            raise cell.fault(template, first=years.start, last=years.stop - 1)
    return table.in_order()


def _optional(path: Path, years: range) -> YearTable | None:
    return _within(read_table(path), years) if path.exists() else None


def _every_year(path: Path, years: range) -> YearTable:
    table = _within(read_table(path), years)
    for year in years:
        if year not in table.years:
            raise InputError("{file} has no row for {year}.", file=path.name, year=year)
    return table


def _spread(table: YearTable, heading: str, years: range, read: Callable[..., Any]) -> list[Any]:
    """What `read` makes of a column's cell in each of the years, or None without a row."""
    values = dict(zip(table.years, map(read, table.cells(heading)), strict=True))
    return list(map(values.get, years))
