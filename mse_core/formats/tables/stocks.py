"""Tables that hold several stocks, or several assessments of one: keeps the rows of just one.

It works on a sheet's lines, so that a table of hundreds of stocks is cut down before it is read.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache

from mse_core.formats.tables.headings import GEAR, kind_of, role_in_title, words
from mse_core.formats.text.cell import as_numbers, is_missing
from mse_core.formats.text.sheet import Line, Sheet
from mse_core.formats.text.table import find_header, year_in
from mse_core.messages import N_, InputError
from mse_core.names import fold, listed
from mse_core.stock.note import Note, remark, warning

ALL = "all"
_STOCK = re.compile(
    r"(fish|ices|sub|nomdu|nomdel|code)?(stocks?|species|especes?|spp?|taxon|population)"
    r"(id|name|code|key|keylabel|label|long|description|nom)?|(scientific|common|sci|latin)name"
)
# In the order in which they make the plainest names
_ASSESSMENT = (
    re.compile(r"(assess(ment)?|advice|active)(year|yr)|anneedevaluation"),
    re.compile(r"purpose|assessmentcomponent|(model|run|scenario|version)(id|name)?"),
    re.compile(r"assess(ment)?(id|key|name)?|evaluation"),
)
_WITHIN_STOCK = re.compile(
    r"\b(fleets?|gears?|series?|surveys?|index|indices?|flott\w+|engins?|releves?|fishery|peche"
    r"|sources?|secto?e?u?r|metier|vessels?|country|nation|flag|pays|port|quarter|season|month"
    r"|sexe?|ages?|variable|tsid|type|category|method|mode|state|province)\b"
)
_AREA = re.compile(r"\b((sub)?(area|division|region)s?|zones?|strat(um|a|e))\b")
_fold = lru_cache(4096)(fold)


class PickNeededError(InputError):
    """`options` holds every name to pick, and `ALL` if they may be one stock's fleets."""

    options: tuple[str, ...] = ()


@dataclass
class _StockRows:
    """The rows of one stock and assessment. `path` holds the cells that single it out."""

    path: tuple[str, ...]
    lines: list[Line]
    stocks: set[str] = field(default_factory=set)
    answers: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return ":".join(self.path)


@dataclass
class _Division:
    """`doubtful` units may be fleets. They are added without a question if they are `areas`."""

    sheet: Sheet
    header: Line
    year: int | None
    units: list[_StockRows]
    column: str = ""
    doubtful: bool = False
    areas: bool = False

    @property
    def kinds(self) -> set[str | None]:
        return {*map(kind_of, self.header.cells), role_in_title(self.sheet.title)}


def names_stocks(cells: Sequence[str]) -> bool:
    """Whether this could be the header of a table of many stocks."""
    return any(len(cell) < 40 and _STOCK.fullmatch(_squeezed(cell)) for cell in cells[:200])


def pick_stock(
    sheets: list[Sheet], pick: str | None
) -> tuple[dict[Sheet, Sheet | None], str, list[Note]]:
    """The sheets that were cut down to one stock's rows, the name that was picked, and notes.

    A cut sheet is under the whole one, and is None if it has no rows of that stock.
    """
    splits = [split for sheet in sheets if (split := _split(sheet))]
    _label_sheets(splits)
    splits = [split for split in splits if split.column]
    offered = any(pick in unit.answers for split in splits for unit in split.units)
    if pick is None or (_fold(pick) == ALL and not offered):
        return {}, "", _without_pick(splits, add=pick is not None)
    if not splits:
        raise InputError(
            "No table has a column of stocks, so '{pick}' cannot be picked.", pick=pick
        )
    if not any(_matching(split.units, pick) for split in splits):
        raise _unknown(pick, splits)
    kept: dict[Sheet, Sheet | None] = {}
    notes, title = [], ""
    for split in splits:
        units, file = _matching(split.units, pick), split.sheet.file
        if len(units) > 1:
            template = N_(
                "{file} holds {count} assessments or parts of {pick}: {names}. Say which to read "
                "(--pick NAME)."
            )
            raise _question(template, file, units, whole=True, pick=pick)
        if units:
            title = title or units[0].name
            kept[split.sheet] = _only(split, units[0])
            if len(split.units) > 1:
                template = N_("{file}: only the rows of {name} are read.")
                notes.append(remark(template, file=file, name=units[0].name))
        elif not split.doubtful or len(split.units) == 1:
            kept[split.sheet] = None
            template = N_("{file} has no {pick}, and is left out.")
            notes.append(warning(template, file=file, pick=pick))
        else:
            notes += _without_pick([split], add=False)
    return kept, title, notes


def _without_pick(splits: list[_Division], *, add: bool) -> list[Note]:
    notes = []
    for split in splits:
        file, units = split.sheet.file, split.units
        if len(units) > 1 and not split.doubtful:
            template = N_(
                "{file}, {column}: the table holds several stocks or assessments ({count}): "
                "{names}. Say which to read (--pick NAME)."
            )
            raise _question(template, file, units, column=split.column)
        if len(units) > 1 and "catch" in split.kinds:
            if not (add or split.areas):
                raise _stocks_or_fleets(f"{file}, {split.column}", units)
            template = N_("{file}: {names} are added together, as parts of one stock.")
            notes.append(warning(template, file=file, names=listed([u.name for u in units])))
    alike: dict[str, dict[str, _Division]] = defaultdict(dict)
    for split in splits:
        if len(split.units) == 1:
            alike[_fold(split.column)][_fold(split.units[0].name)] = split
    for named in alike.values():
        if len(named) > 1 and not add:
            files = ", ".join(split.sheet.file for split in named.values())
            raise _stocks_or_fleets(files, [split.units[0] for split in named.values()])
    return notes


def _stocks_or_fleets(place: str, units: list[_StockRows]) -> PickNeededError:
    template = N_(
        "{file}: these may be several stocks, or parts of one: {names}. Say which to read "
        "(--pick NAME), or add them together (--pick all)."
    )
    error = _question(template, place, units)
    error.options += (ALL,)
    return error


def _question(
    template: str, file: str, units: list[_StockRows], *, whole: bool = False, **values: str
) -> PickNeededError:
    """It lists stocks, and their assessments only if the list stays short."""
    options = [unit.name for unit in units]
    stocks = list(dict.fromkeys(unit.path[0] for unit in units))
    shown = options if whole or len(options) <= 20 or len(stocks) == 1 else stocks
    error = PickNeededError(template, file=file, count=len(shown), names=listed(shown), **values)
    error.options = tuple(options)
    return error


def _unknown(pick: str, splits: list[_Division]) -> InputError:
    units = [unit for split in splits for unit in split.units]
    known = {_fold(name): name for u in units for name in (u.name, *sorted(u.stocks))}
    wanted = _fold(pick[:200])
    near = [key for key in known if wanted in key] or get_close_matches(wanted, known, 5)
    template = N_("{file} has no stock '{pick}'. It has: {names}.")
    if near:
        template = N_("{file} has no stock '{pick}'. The nearest names are: {names}.")
    shown = [known[key] for key in near] or list(dict.fromkeys(unit.path[0] for unit in units))
    return InputError(template, file=splits[0].sheet.file, pick=pick[:200], names=listed(shown))


def _matching(units: list[_StockRows], pick: str) -> list[_StockRows]:
    wanted = _fold(pick)
    return (
        [unit for unit in units if unit.name == pick]
        or [unit for unit in units if _fold(unit.name) == wanted]
        or [unit for unit in units if wanted in map(_fold, unit.answers)]
    )


def _only(split: _Division, unit: _StockRows) -> Sheet:
    others = {line.number for one in split.units if one is not unit for line in one.lines}
    return replace(split.sheet, lines=[x for x in split.sheet.lines if x.number not in others])


def _squeezed(heading: str) -> str:
    return _fold(heading).replace(" ", "")


def _split(sheet: Sheet) -> _Division | None:
    if (found := find_header(sheet)) is None:
        return None
    header, year, lines = found
    rows = [line for line in lines if year is None or year_in(line.at(year)) is not None]
    headings = {i: _squeezed(text) for i, text in enumerate(header.cells[:200]) if i != year}
    stocks = [i for i, text in headings.items() if _STOCK.fullmatch(text) and _labels(rows, i)]
    # Text before numbers, then the one that tells most apart, then the shortest
    stocks.sort(key=lambda i: _plainness({line.at(i) for line in rows}))
    runs = [i for p in _ASSESSMENT for i, text in headings.items() if p.fullmatch(text)]
    rows = _filled_down(rows, stocks)
    split = _Division(sheet, header, year, [_StockRows((), rows)])
    if not rows:
        return split
    for position in (*stocks, *runs):
        _refine(split, position, always=[position] == stocks[:1])
    others = [i for i in headings if i not in (*stocks, *runs)]
    doubted = _split_doubtful(split, others) if len(split.units) == 1 and year is not None else []
    for unit in split.units:
        first = unit.lines[0]
        unit.stocks = {first.at(i) for i in (*stocks, *doubted)} - {""}
        unit.stocks = {name for name in unit.stocks if not name.isdigit()} or unit.stocks
        details = {first.at(i) for i in runs} - {""}
        unit.answers = {*unit.stocks, *details, *unit.path}
        unit.answers |= {f"{stock}:{detail}" for stock in unit.stocks for detail in details}
    return split


def _plainness(texts: set[str]) -> tuple[bool, int, float]:
    return all(map(as_numbers, texts)), -len(texts), sum(map(len, texts)) / len(texts)


def _labels(rows: list[Line], position: int) -> bool:
    """Whether a column holds names or codes, and neither amounts nor the names of series."""
    texts = {line.at(position) for line in rows}
    texts = {text for text in texts if not is_missing(text)}
    if any(map(as_numbers, texts)):
        return all(re.fullmatch(r"[\w ]+", t) for t in texts) and 4 * len(texts) <= len(rows)
    return bool(texts) and not all(kind_of(text) in ("catch", "index") for text in texts)


def _filled_down(rows: list[Line], stocks: list[int]) -> list[Line]:
    """Merged cells leave a stock's name on its first row only."""
    filled: list[Line] = []
    for line in rows:
        cells = line.cells
        if filled and stocks and not any(map(line.at, stocks)):
            width = max(len(cells), max(stocks) + 1)
            cells = [(filled[-1] if i in stocks else line).at(i) for i in range(width)]
        filled.append(line._replace(cells=cells))
    return filled


def _overlap(groups: Iterable[list[Line]], keys: Sequence[int]) -> bool:
    """Whether two groups have a row with the same cells in those columns."""
    sets = [{tuple(map(line.at, keys)) for line in lines} for lines in groups]
    return sum(map(len, sets)) > len(set().union(*sets))


def _refine(split: _Division, position: int, *, always: bool, within: Sequence[int] = ()) -> bool:
    """Divide the units by a column, where its values share years. True if any was divided."""
    keys, units = [*within] if split.year is None else [split.year, *within], []
    for unit in split.units:
        groups = defaultdict(list)
        for line in unit.lines:
            groups[_fold(line.at(position))].append(line)
        if always or _overlap(groups.values(), keys):
            split.column = split.column or split.header.cells[position]
            for lines in groups.values():
                units.append(_StockRows((*unit.path, lines[0].at(position) or "-"), lines))
        else:
            units.append(unit)
    divided, split.units = len(units) > len(split.units), units
    return divided


def _split_doubtful(split: _Division, positions: list[int]) -> list[int]:
    """Divide by labels that are not known to name fleets or series. Gives their columns."""
    rows, header = split.units[0].lines, split.header
    if not _overlap(([line] for line in rows), [split.year or 0]):
        return []
    known, doubtful = [], []
    for i in positions:
        texts = {line.at(i) for line in rows}
        worded = not any(map(as_numbers, texts))
        named = [kind_of(text) or GEAR.search(words(text)) for text in list(texts)[:50]]
        if _WITHIN_STOCK.search(words(header.cells[i])):
            # A column headed "index" or "survey" usually holds the figures.
            known += [i] if worded or kind_of(header.cells[i]) is None else []
        elif worded and 2 * sum(map(bool, named)) >= len(named):
            known.append(i)
        elif worded or (kind_of(header.cells[i]) in (None, "other") and _labels(rows, i)):
            doubtful.append(i)
    trial = replace(split, column="", units=[_StockRows((), rows)])
    if not (used := [i for i in doubtful if _refine(trial, i, always=False, within=known)]):
        return []
    split.column, split.units = trial.column, trial.units
    by_area = all(_AREA.search(words(header.cells[i])) for i in used)
    split.doubtful, split.areas = True, by_area and "index" not in split.kinds
    return used


def _label_sheets(splits: list[_Division]) -> None:
    """Sheets or files alike, each with a catch and an index for the same years, may be stocks."""
    whole = [
        split
        for split in splits
        if not split.column
        and split.year is not None
        and {"catch", "index"} <= split.kinds
        and not GEAR.search(words(split.sheet.title))
    ]
    for split in whole:
        alike = [other for other in whole if other.header.cells == split.header.cells]
        if _overlap((other.units[0].lines for other in alike), [split.year or 0]):
            name = split.sheet.title
            split.column, split.doubtful = "file", True
            split.units = [_StockRows((name,), split.units[0].lines, {name}, {name})]
