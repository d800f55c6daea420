"""A stock on disk: `stock.toml` for the description, and CSV tables for the yearly series."""

import csv
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from mse_core.messages import InputError, unknown
from mse_core.stock.description import Stock
from mse_core.stock.table import Row, read_table, read_text

BUILTIN = Path(__file__).parent / "builtin"
DEFAULT_STOCK = "sablefish-2006"
DEVIATIONS_FILE = "recruitment.csv"


def builtin_stocks() -> list[str]:
    return sorted(path.parent.name for path in BUILTIN.glob("*/stock.toml"))


def load_stock(name_or_folder: str | Path) -> Stock:
    """A built-in stock by its name, or the stock in a folder."""
    if isinstance(name_or_folder, str) and name_or_folder in builtin_stocks():
        return _builtin(name_or_folder)
    return _read(stock_folder(name_or_folder))


def stock_folder(name_or_folder: str | Path) -> Path:
    if name_or_folder in builtin_stocks():
        return BUILTIN / name_or_folder
    if not (Path(name_or_folder) / "stock.toml").is_file():
        raise unknown("stock", name_or_folder, [*builtin_stocks(), "a folder with a stock.toml"])
    return Path(name_or_folder)


def write_deviations(stock: Stock, path: Path) -> None:
    """Write the fitted recruitment deviations, with a column for each scenario."""
    fitted = {s.name: s.deviations for s in stock.scenarios if s.deviations is not None}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["year", *fitted])
        for year, *values in zip(stock.years[1:], *fitted.values(), strict=True):
            writer.writerow([year, *(f"{value:.6f}" for value in values)])


@cache
def _builtin(name: str) -> Stock:
    return _read(BUILTIN / name)


def _read(folder: Path) -> Stock:
    try:
        data = tomllib.loads(read_text(folder / "stock.toml"))
        _add_series(data, folder)
    except tomllib.TOMLDecodeError as error:
        raise InputError("Cannot read {file}: {reason}.", file="stock.toml", reason=error) from None
    except KeyError as error:
        raise InputError("{field} is missing.", field=f"stock.toml: {error.args[0]}") from None
    except (TypeError, AttributeError):
        raise InputError("stock.toml is not laid out as docs/stocks.md describes.") from None
    return Stock.parse(data)


def _add_series(data: dict[str, Any], folder: Path) -> None:
    years = range(data["first_year"], data["last_year"] + 1)
    landings = _every_year(folder / "landings.csv", years)
    for name, fleet in data["fleets"].items():
        fleet["landings"] = [_not_negative(row, name) for row in landings]

    indices = _by_year(read_table(folder / "indices.csv"), years)
    for name, index in data["indices"].items():
        index["values"] = [_index(indices[y], name) if y in indices else None for y in years]

    samples = read_table(folder / "ages.csv") if data.get("ages") else []
    names = {name.lower() for name in data.get("ages", {})}
    for row in samples:
        if row.text("gear").lower() not in names:
            raise row.fault("gear", " or ".join(data["ages"]))
    for name, series in data.get("ages", {}).items():
        ages = range(series["first_age"], data["biology"]["max_age"] + 1)
        rows = _by_year([row for row in samples if row.text("gear").lower() == name.lower()], years)
        series["samples"] = {
            year: [_not_negative(row, f"age{age}") for age in ages] for year, row in rows.items()
        }

    if (folder / DEVIATIONS_FILE).exists():
        fitted = _every_year(folder / DEVIATIONS_FILE, years[1:])
        for scenario in data["scenarios"]:
            if scenario["name"].lower() in fitted[0].cells:
                scenario["deviations"] = [row.number(scenario["name"]) for row in fitted]


def _by_year(rows: list[Row], years: range) -> dict[int, Row]:
    found: dict[int, Row] = {}
    for row in rows:
        if row.year() in found:
            raise row.fault("year", "given only once")
        if row.year() not in years:
            raise row.fault("year", f"from {years.start} to {years.stop - 1}")
        found[row.year()] = row
    return dict(sorted(found.items()))


def _every_year(path: Path, years: range) -> list[Row]:
    rows = _by_year(read_table(path), years)
    for year in years:
        if year not in rows:
            raise InputError("{file} has no row for {year}.", file=path.name, year=year)
    return list(rows.values())


def _not_negative(row: Row, column: str) -> float:
    if (value := row.number(column)) < 0:
        raise row.fault(column, "0 or more")
    return value


def _index(row: Row, column: str) -> float | None:
    if (value := row.optional_number(column)) is not None and value <= 0:
        raise row.fault(column, "above 0, or empty")
    return value
