"""Reads sheets: each in the format that recognises it, or else as a person's own table."""

from collections.abc import Sequence

from mse_core.formats.reading import Reading
from mse_core.formats.registry import SheetFormat, formats
from mse_core.formats.tables import layouts
from mse_core.formats.tables.life_history import read_life_history
from mse_core.formats.tables.roles import TitledColumns
from mse_core.formats.tables.stocks import pick_stock
from mse_core.formats.text.sheet import Sheet
from mse_core.formats.text.table import find_table, no_table
from mse_core.messages import N_
from mse_core.stock.note import remark, warning


def read_tables(
    files: Sequence[tuple[str, list[Sheet]]], pick: str | None
) -> tuple[list[Reading], list[TitledColumns]]:
    """What each file's sheets hold, for the stock that `pick` names if they hold several.

    The yearly columns come apart and without roles, which depend on all the tables together.
    """
    known = [one for one in formats() if isinstance(one, SheetFormat)]
    sheets = [sheet for _, own in files for sheet in own]
    format_of = {sheet: next((f for f in known if f.recognises(sheet)), None) for sheet in sheets}
    cut, title, notes = pick_stock([sheet for sheet in sheets if not format_of[sheet]], pick)
    parts = [Reading(title=title, notes=tuple(notes))]
    yearly: list[TitledColumns] = []
    for file, own in files:
        kept = [(format_of[sheet], rows) for sheet in own if (rows := cut.get(sheet, sheet))]
        found = [[f.read(sheet)] if f else _read_plain(sheet, yearly) for f, sheet in kept]
        if (kept or not own) and not any(found):
            raise no_table(file)
        template = N_("{file} has no table of years, and is left out.")
        unread = [sheet.file for (_, sheet), read in zip(kept, found, strict=True) if not read]
        parts += [part for read in found for part in read]
        parts.append(Reading(notes=tuple(warning(template, file=name) for name in unread)))
    return parts, yearly


def _read_plain(sheet: Sheet, yearly: list[TitledColumns]) -> list[Reading]:
    """The sheet's life history and age samples. Its yearly columns are added to `yearly`."""
    table = find_table(sheet)
    life_history = read_life_history(sheet, table.lines if table else range(0))
    parts = [life_history] if life_history else []
    if table:
        if not table.years:
            table.notes.append(remark(N_("{file} has headings but no rows."), file=sheet.file))
        if not (ages := layouts.age_tables(table, sheet.title)):
            yearly.append((sheet.title, layouts.yearly_columns(table)))
        unit = layouts.catch_unit(table)
        parts.append(Reading(ages=tuple(ages), unit=unit, notes=tuple(table.notes)))
    return parts
