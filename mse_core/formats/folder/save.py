"""Writes a stock as the folder that `load_stock` opens."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import tomli_w

from mse_core.formats.folder import load as folder
from mse_core.formats.folder.checksum import CHANGED, CHECKSUM_FILE, as_changed, checksum_text
from mse_core.formats.folder.draws_table import SCENARIO_COLUMN
from mse_core.formats.folder.format_1 import without_in_series
from mse_core.formats.folder.format_2 import LAYOUTS
from mse_core.formats.folder.later_table import LATER_FILE, later_text
from mse_core.formats.folder.load import headings
from mse_core.formats.folder.stored import without
from mse_core.formats.text.decoding import read_bytes
from mse_core.messages import InputError
from mse_core.names import slug
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears

# The fields of fleets, indices, age series and scenarios that the CSV tables hold
IN_TABLES = ("landings", "releases", "values", "errors", "samples", "sizes", "deviations", "draws")
_OPTIONAL_FILES = (
    folder.RELEASES_FILE,
    folder.ERRORS_FILE,
    folder.AGES_FILE,
    folder.LENGTHS_FILE,
    folder.DEVIATIONS_FILE,
    folder.DRAWS_FILE,
    CHECKSUM_FILE,
)


def stock_files(stock: Stock) -> dict[str, bytes]:
    """The content of each file in the stock's folder."""
    description = without_in_series(LAYOUTS[stock.format].write(stock, defaults=False), IN_TABLES)
    description["scenarios"] = [without(one, IN_TABLES) for one in description["scenarios"]]
    if "lengths" in description:
        description["lengths"] = without(description["lengths"], IN_TABLES)
    fleets, indices = stock.fleets.items(), stock.indices.items()
    texts = {
        folder.DESCRIPTION_FILE: tomli_w.dumps(description),
        folder.LANDINGS_FILE: _yearly(stock.years, {name: f.landings for name, f in fleets}),
        folder.RELEASES_FILE: _yearly(stock.years, {name: f.releases for name, f in fleets}),
        folder.INDICES_FILE: _yearly(stock.years, {name: i.values for name, i in indices}),
        folder.ERRORS_FILE: _yearly(stock.years, {name: i.errors for name, i in indices}),
        folder.AGES_FILE: _ages(stock),
        folder.LENGTHS_FILE: _yearly(stock.years, {folder.LENGTH_COLUMN: stock.lengths.values}),
        folder.DEVIATIONS_FILE: _deviations(stock),
        folder.DRAWS_FILE: _draws(stock),
        CHECKSUM_FILE: checksum_text(stock),
    }
    return {name: text.encode() for name, text in texts.items() if text}


def stock_zip(stock: Stock, later: LaterYears | None = None) -> bytes:
    """A zip file that holds the folder. The same stock always gives the same bytes."""
    packed, files = io.BytesIO(), stock_files(stock)
    if later:
        files[LATER_FILE] = later_text(stock, later).replace(", ", ",").encode()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(f"{slug(stock.name, 'stock', '-')}/{name}")
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def check_destination(path: Path, *, replace: bool = False, keep: Iterable[Path] = ()) -> None:
    """A stock's tables have everyday names, so they could overwrite the very files imported."""
    if path.exists() and not path.is_dir():
        raise InputError("{folder} is a file. Name a folder.", folder=path)
    names = (folder.DESCRIPTION_FILE, folder.LANDINGS_FILE, folder.INDICES_FILE, *_OPTIONAL_FILES)
    for file in keep:
        if any(file.resolve() == (path / name).resolve() for name in names):
            raise InputError("That would overwrite {file}. Name another folder.", file=file)
    if not replace and (taken := [name for name in names if (path / name).exists()]):
        raise InputError(
            "{folder} already holds {file}. Name another folder, or add --replace.",
            folder=path,
            file=taken[0],
        )


def write_stock(stock: Stock, path: Path, *, replace: bool = False) -> None:
    """Write a stock's folder. With `replace`, it takes the place of the stock that is there."""
    check_destination(path, replace=replace)
    files = stock_files(stock)
    _write(files, path, stale=set(_OPTIONAL_FILES) - set(files))


def write_fit(stock: Stock, path: Path) -> None:
    """Update a stock's folder with its deviations, and with whatever else is fitted."""
    files = stock_files(as_changed(stock, False))
    names = [folder.DEVIATIONS_FILE, CHECKSUM_FILE]
    if stock.outline:
        names = [name for name in files if name != folder.DESCRIPTION_FILE]
    cautioned = CHANGED.encode() in read_bytes(path / folder.DESCRIPTION_FILE)
    terms = [scenario.conditioning for scenario in stock.scenarios]
    if cautioned or any(own.fit_b0 or own.fit_depletion or own.priors for own in terms):
        names.append(folder.DESCRIPTION_FILE)
    _write({name: files[name] for name in names}, path)


def write_new_file(path: Path, content: bytes) -> None:
    """Write a file, and refuse to overwrite one."""
    if path.exists():
        raise InputError("{file} already exists. Name another file.", file=path)
    write_file(path, content)


def write_file(path: Path, content: bytes) -> None:
    """Write a file, over any that has its name."""
    _write({path.name: content}, path.parent)


def _write(files: Mapping[str, bytes], path: Path, stale: Iterable[str] = ()) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (path / name).write_bytes(content)
        for name in stale:
            (path / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            "Cannot write {file}: {reason}.", file=path, reason=error.strerror
        ) from None


def _deviations(stock: Stock) -> str:
    def text(value: float) -> str:
        return f"{value:.6f}" if round(value, 6) == value else repr(value)

    columns = {s.name: list(map(text, s.stock_recruit.deviations or ())) for s in stock.scenarios}
    return _yearly(stock.years[1:], columns)


def _draws(stock: Stock) -> str:
    names = headings(scenario.name for scenario in stock.scenarios)
    tables = {names[s.name]: s.draws for s in stock.scenarios if s.draws}
    header = list(dict.fromkeys(name for draws in tables.values() for name in draws.columns))
    rows = [
        [scenario, *row]
        for scenario, draws in tables.items()
        for row in zip(*(draws.columns.get(n, [None] * draws.count) for n in header), strict=True)
    ]
    return _csv([SCENARIO_COLUMN, *header], rows) if rows else ""


def _yearly(years: range, series: Mapping[str, Sequence[object] | None]) -> str:
    names = headings(series)
    columns = {names[name]: values for name, values in series.items() if values}
    return _csv(["year", *columns], zip(years, *columns.values(), strict=True)) if columns else ""


def _ages(stock: Stock) -> str:
    if not stock.ages:
        return ""
    youngest, names = min(s.first_age for s in stock.ages.values()), headings(stock.ages)
    ages = range(youngest, stock.biology.max_age + 1)
    rows = []
    for name, series in stock.ages.items():
        for year, sample in sorted(series.samples.items()):
            by_age = dict(enumerate(sample, series.first_age))
            rows.append([names[name], year, series.sizes.get(year), *map(by_age.get, ages)])
    return _csv(["gear", "year", folder.SIZE_COLUMN, *(f"age{age}" for age in ages)], rows)


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()
