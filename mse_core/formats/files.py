"""Reads a person's files, whatever their format, into one `Reading`."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from mse_core.formats.awatea.reader import is_awatea, read_awatea
from mse_core.formats.folder.draws_table import is_draws, read_draws
from mse_core.formats.iscam.data import is_iscam_data, read_iscam_data
from mse_core.formats.iscam.report import is_iscam_report, read_iscam
from mse_core.formats.openmse.reader import is_openmse, read_openmse
from mse_core.formats.reading import Column, Reading
from mse_core.formats.rebuilder.reader import is_rebuilder, read_rebuilder
from mse_core.formats.tables import layouts as tables
from mse_core.formats.tables.life_history import read_life_history
from mse_core.formats.tables.roles import guess_roles
from mse_core.formats.tables.stocks import ALL, PickNeededError, names_stocks, pick_stock
from mse_core.formats.text.decoding import MAX_BYTES, MAX_DIVISIBLE_BYTES, decode, read_bytes
from mse_core.formats.text.sheet import Sheet, is_workbook, read_sheets
from mse_core.formats.text.table import find_table, no_table
from mse_core.messages import N_, InputError, unknown
from mse_core.stock.note import remark, warning

MAX_FILES = 20
DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_paths(
    paths: Sequence[Path],
    catch: Sequence[str] | None = None,
    index: Sequence[str] | None = None,
    decimal: str | None = None,
    pick: str | None = None,
) -> Reading:
    """`catch` and `index` name the columns that have those roles, in place of the guesses."""
    contents = [(path.name, read_bytes(path, MAX_DIVISIBLE_BYTES)) for path in paths]
    try:
        return read_files(contents, decimal, pick).choose(catch or (), index or ())
    except PickNeededError as question:
        # Naming every catch and index also says which rows belong together.
        if catch and ALL in question.options:
            with suppress(InputError):
                reading = read_files(contents, decimal, ALL)
                if index or len(catch) == len(reading.having("catch")):
                    return reading.choose(catch, index or ())
        raise


def read_files(
    files: Sequence[tuple[str, bytes]], decimal: str | None = None, pick: str | None = None
) -> Reading:
    """Each file is its name and its content. `decimal` is "point" or "comma", for a table whose
    numbers do not show which it uses. `pick` names one stock in tables that hold several.
    """
    if not 1 <= len(files) <= MAX_FILES:
        raise InputError("Give from 1 to {most} files.", most=MAX_FILES)
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise unknown("decimal", decimal, DECIMAL_MARKS)
    named = [(PureWindowsPath(name).name, raw) for name, raw in files]
    parts: list[Reading] = []
    data, reports = [], []
    sheets: dict[int, list[Sheet]] = {}
    for position, (name, raw) in enumerate(named):
        if not raw or raw.isspace():
            raise InputError("{file} is empty.", file=name)
        if twin := next((other for other, same in named[:position] if same == raw), None):
            raise InputError("{file} is the same as {other}. Give it once.", file=name, other=twin)
        text, notes = ("", []) if is_workbook(raw) else decode(name, raw, MAX_DIVISIBLE_BYTES)
        # Only a table may be that large.
        text = text if len(raw) <= MAX_BYTES else ""
        parts.append(Reading(notes=tuple(notes)))
        if is_rebuilder(text):
            parts.append(read_rebuilder(name, text))
        elif is_awatea(text):
            parts.append(read_awatea(name, text))
        elif is_iscam_report(text):
            reports.append((name, text))
        elif is_iscam_data(text):
            data.append((name, text))
        else:
            mark = DECIMAL_MARKS.get(decimal or "")
            sheets[position] = read_sheets(name, raw, mark, divisible=names_stocks)
    plain = [s for own in sheets.values() for s in own if not (is_openmse(s) or is_draws(s))]
    picked, stock, notes = pick_stock(plain, pick)
    parts.append(Reading(title=stock, notes=tuple(notes)))
    cut = dict(zip(map(id, plain), picked, strict=True))
    yearly: list[tuple[str, list[Column]]] = []
    for position, own in sheets.items():
        kept = [part for sheet in own if (part := cut.get(id(sheet), sheet))]
        if kept or not own:
            parts += _read_tables(named[position][0], kept, yearly)
    if len(data) > 1 or len(reports) > len(data):
        raise InputError(
            "{file}: give one iSCAM data file (.dat), with or without its one report (.rep).",
            file=(reports or data)[-1][0],
        )
    if data:
        parts.append(read_iscam(data[0], reports[0]) if reports else read_iscam_data(*data[0])[0])
    tables.check_count(named[-1][0], sum(len(columns) for _, columns in yearly))
    columns, notes = guess_roles(yearly)
    parts.append(Reading(columns=tuple(columns), notes=tuple(notes)))
    reading = _joined(parts)
    first = next((c.file for c in reading.having("catch")), named[0][0]).partition(" [")[0]
    return reading.replace(
        title=reading.title or PureWindowsPath(first).stem, files=[name for name, _ in named]
    )


def _read_tables(
    file: str, sheets: list[Sheet], yearly: list[tuple[str, list[Column]]]
) -> list[Reading]:
    """Yearly columns go into `yearly`, because their roles depend on the other files."""
    parts, unread = [], []
    for sheet in sheets:
        if is_openmse(sheet):
            parts.append(read_openmse(sheet))
            continue
        if is_draws(sheet):
            parts.append(Reading(draws=read_draws(sheet)))
            continue
        table = find_table(sheet)
        if life_history := read_life_history(sheet, table.lines if table else range(0)):
            parts.append(life_history)
        if table:
            notes = list(table.notes)
            if not table.years:
                notes.append(remark(N_("{file} has headings but no rows."), file=sheet.file))
            if not (ages := tables.age_tables(table, sheet.title, notes)):
                yearly.append((sheet.title, tables.yearly_columns(table)))
            unit = tables.catch_unit(table)
            parts.append(Reading(ages=tuple(ages), unit=unit, notes=tuple(notes)))
        elif not life_history:
            unread.append(sheet.file)
    if not parts:
        raise no_table(file)
    template = N_("{file} has no table of years, and is left out.")
    return [*parts, Reading(notes=tuple(warning(template, file=name) for name in unread))]


def _joined(parts: list[Reading]) -> Reading:
    fields: dict[str, Any] = dict(Reading())
    for part in parts:
        if (part.stock and fields["stock"]) or (part.draws and fields["draws"]):
            raise InputError("Give one rebuilding input file, and at most one table of draws.")
        for name in part.found.keys() & fields["found"].keys():
            if part.found[name] != fields["found"][name]:
                raise InputError(
                    "The files give {name} twice, as {first} and as {second}.",
                    name=name,
                    first=fields["found"][name],
                    second=part.found[name],
                )
        for column in part.columns:
            if twin := next((c for c in fields["columns"] if c.name == column.name), None):
                raise InputError(
                    "{file} and {other} both have a series named {column}. Give one of them.",
                    file=twin.file,
                    other=column.file,
                    column=column.name,
                )
        for name in Reading.model_fields:
            old, new = fields[name], getattr(part, name)
            if name in ("columns", "ages", "notes", "fit_notes"):
                fields[name] = old + new
            elif isinstance(old, dict):
                fields[name] = old | new
            elif old in (None, "", ()):
                fields[name] = new
    return Reading.parse(fields)
