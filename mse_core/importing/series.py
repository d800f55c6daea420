"""The catches and indices of a reading, checked and laid out over the same years."""

import math
from dataclasses import dataclass
from statistics import NormalDist, median

from mse_core.formats.reading import BOUND_ROLES, ERROR_ROLES, Column, Reading
from mse_core.formats.tables.headings import kind_of
from mse_core.formats.text.decoding import as_error
from mse_core.messages import N_, InputError
from mse_core.names import listed, year_spans
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.note import Note, remark, warning

OUTSIDE_HISTORY = N_("{column}: these years have no catch, and are left out: {years}.")
_GAP = N_("{file}, {column}: there is no catch for {year}. Fill the gap, with 0 if none was taken.")
MIN_YEARS = 5
_LARGEST_ERROR = 5
_LARGEST_VALUE = 1e15
MISSING_CODES = (-1, -9, -99, -999, -9999)
_USUAL_LEVEL = 0.95


@dataclass(frozen=True)
class IndexSeries:
    """An index, with None in years without one. `errors` are log-scale SDs, or else CVs."""

    column: Column
    values: tuple[float | None, ...]
    errors: tuple[float | None, ...] | None


@dataclass(frozen=True)
class YearlySeries:
    """The history. Each catch and each index has an entry for each of `years`."""

    years: range
    catches: list[tuple[Column, tuple[float, ...]]]
    indices: list[IndexSeries]
    notes: list[Note]


def yearly_series(reading: Reading, *, weighted: bool = True) -> YearlySeries:
    """The history spans the years that have a catch. Raises if the roles do not make sense.

    Unless the indices are to be `weighted`, their errors and bounds are not read.
    """
    check_has_series(reading)
    _check_settled(reading)
    if not weighted:
        reading = reading.replace(columns=reading.having("catch", "index", "ignore"))
    for column in reading.having("catch", "index", *ERROR_ROLES):
        if column.fault:
            raise as_error(column.fault)
        for year, value in column.values.items():
            if value and not 1 / _LARGEST_VALUE < abs(value) < _LARGEST_VALUE:
                raise column.error(N_("{file}, line {line}, {column}: {value} is absurd."), year)
    notes: list[Note] = []
    fleets = _fleets(reading, notes)
    if not any(value for column in fleets for value in column.values.values()):
        template = N_(
            "{files}: no column holds a catch. Say which does (--catch-column). Columns: {found}."
        )
        raise reading.error(template, found=listed([c.name for c in reading.columns], 60))
    # A year with discards alone, such as ICES's last, is not a year without landings.
    main = [column for column in fleets if not column.minor] or fleets
    years = range(min(min(c.values) for c in main), max(max(c.values) for c in main) + 1)
    if not MIN_YEARS <= len(years) <= MAX_HISTORY:
        raise InputError(
            "{file}: the catches run from {first} to {last}, but must span {low} to {high} years.",
            file=fleets[0].file,
            first=years[0],
            last=years[-1],
            low=MIN_YEARS,
            high=MAX_HISTORY,
        )
    _name_blank_years(fleets, years, notes)
    for year in years:
        if not any(year in column.values for column in fleets):
            raise fleets[0].error(_GAP, year)
    catches = [(column, _catch(column, years, notes)) for column in fleets]
    indices = [_index(reading, column, years, notes) for column in reading.having("index")]
    return YearlySeries(years, catches, [index for index in indices if index], notes)


def check_has_series(reading: Reading) -> None:
    """Refuse files that hold nothing by year, which no choice of roles could mend."""
    if not any(column.values or column.fault for column in reading.columns):
        template = N_(
            "{files}: there is no yearly series. Give a table with a year and a catch on each row."
        )
        raise reading.error(template)


def _check_settled(reading: Reading) -> None:
    for column in reading.having("unsure"):
        template = N_(
            "{file}: {doubt}. Say which catches to add up (--catch-column, once for each): "
            "{columns}."
        )
        if column.could_be == "index":
            template = N_(
                "{file}: {doubt}. Say which are indices (--index-column, once for each): {columns}."
            )
        same = [c for c in reading.having("unsure") if c.could_be == column.could_be]
        columns = listed([c.name for c in (*same, *reading.having(column.could_be or ""))], 60)
        doubt = as_error(column.evidence) if column.evidence else column.name
        raise InputError(template, file=column.file, doubt=doubt, columns=columns)


def with_candidates(error: InputError, reading: Reading) -> InputError:
    """The error for want of an index, followed by the columns that could serve as one."""
    offered = [c for c in reading.having("ignore") if c.could_be == "index"]
    if not offered:
        return error
    template = N_("{fault} Candidates: {columns}.")
    if outputs := [column.name for column in offered if column.modelled]:
        template = N_(
            "{fault} Candidates: {columns}. An assessment's output ({outputs}) is not a survey: "
            "a fit to it only echoes that assessment."
        )
    columns = listed([column.name for column in offered], 60)
    return InputError(template, fault=error, columns=columns, outputs=listed(outputs))


def _fleets(reading: Reading, notes: list[Note]) -> list[Column]:
    fleets = {column.name: column for column in reading.having("catch") if column.values}
    for name, column in fleets.items():
        if parts := [other.name for other in fleets.values() if other.of == name]:
            template = N_("{column} seems to include {parts}, which may then be counted twice.")
            notes.append(warning(template, column=name, parts=listed(parts)))
        elif column.amendment:
            fleets[name] = column.replace(values=column.values | column.amended)
            notes.append(column.amendment)
    return list(fleets.values())


def _name_blank_years(fleets: list[Column], years: range, notes: list[Note]) -> None:
    rows = {year for column in fleets for year in column.lines}
    if before := [year for year in rows if year < years[0]]:
        template = N_(
            "No catch is given for {years}, so the history starts in {first}. If none was taken, "
            "write 0."
        )
        notes.append(warning(template, years=year_spans(before), first=years[0]))
    if after := [year for year in rows if year > years[-1]]:
        template = N_("No catch is given for {years}, so the history ends in {last}.")
        notes.append(remark(template, years=year_spans(after), last=years[-1]))


def _catch(column: Column, years: range, notes: list[Note]) -> tuple[float, ...]:
    own = range(min(column.values), max(column.values) + 1)
    if gaps := [year for year in own if year not in column.values]:
        if not column.minor:
            raise column.error(_GAP, gaps[0])
        template = N_("{column} has no value for {years}, and is taken as 0 there.")
        notes.append(warning(template, column=column.name, years=year_spans(gaps)))
    for year, value in column.values.items():
        if value < 0:
            template = N_(
                "{file}, line {line}, {column}: the catch in {year}, {value}, is negative."
            )
            raise column.error(template, year)
    if outside := [year for year, value in column.values.items() if value and year not in years]:
        notes.append(warning(OUTSIDE_HISTORY, column=column.name, years=year_spans(outside)))
    if own[0] > years[0] or own[-1] < years[-1]:
        template = N_(
            "{column} runs from {first} to {last}. Its catch is taken as 0 in other years."
        )
        notes.append(warning(template, column=column.name, first=own[0], last=own[-1]))
    return tuple(column.values.get(year, 0.0) for year in years)


def _index(reading: Reading, column: Column, years: range, notes: list[Note]) -> IndexSeries | None:
    values = {year: v for year, v in column.values.items() if v not in MISSING_CODES}
    if len(values) < len(column.values):
        template = N_("{column}: a code such as -1 or -999 is taken for no value, in {years}.")
        coded = year_spans(column.values.keys() - values.keys())
        notes.append(remark(template, column=column.name, years=coded))
    if kind_of(column.name) == "length":
        template = N_("{column} looks like a mean length, but is used as an index of abundance.")
        notes.append(warning(template, column=column.name))
    if column.modelled:
        template = N_(
            "{column} looks like an assessment's output, which is not a survey. The fit echoes "
            "that assessment, and seems more certain than any real survey would make it."
        )
        notes.append(warning(template, column=column.name))
    for year, value in values.items():
        if value <= 0:
            template = N_(
                "{file}, line {line}, {column}: the index in {year} is {value}, but must be "
                "above 0. Leave the cell empty for a year without a value."
            )
            raise column.error(template, year)
    if outside := [str(year) for year in values if year not in years]:
        notes.append(warning(OUTSIDE_HISTORY, column=column.name, years=", ".join(outside)))
    values = {year: value for year, value in values.items() if year in years}
    if len(values) < 2:
        template = N_("{column} has fewer than two values, so it shows no trend and is left out.")
        notes.append(warning(template, column=column.name))
        return None
    errors = _errors(reading, column, values, notes)
    by_year = tuple(map(errors.get, years)) if errors else None
    return IndexSeries(column, tuple(map(values.get, years)), by_year)


def _errors(
    reading: Reading, index: Column, values: dict[int, float], notes: list[Note]
) -> dict[int, float]:
    names = {column.name for column in reading.columns}
    for column in reading.having(*ERROR_ROLES):
        if column.of not in names:
            raise InputError("Say which index {column} is the error of.", column=column.name)
    own = [column for column in reading.having(*ERROR_ROLES) if column.of == index.name]
    if len(own) > 1:
        template = N_("{first} and {second} are both errors of {column}. Leave one out.")
        raise InputError(template, first=own[0].name, second=own[1].name, column=index.name)
    errors = {}
    for column in own:
        for year, value in column.values.items():
            if year not in values or value in MISSING_CODES:
                continue
            errors[year] = value / values[year] if column.role == "absolute-error" else value
            if not 0 <= errors[year] <= _LARGEST_ERROR:
                template = N_(
                    "{file}, line {line}, {column}: {value} cannot be the error of the index in "
                    "{year}. Write a CV of 20% as 0.2."
                )
                raise column.error(template, year)
    errors = errors or _from_bounds(reading, index, values, notes)
    if errors and len(errors) < len(values):
        usual = median(errors.values())
        template = N_("{column}: years without an error get the median of the others, {value}.")
        notes.append(remark(template, column=index.name, value=usual))
        errors = {year: errors.get(year, usual) for year in values}
    return errors


def _from_bounds(
    reading: Reading, index: Column, values: dict[int, float], notes: list[Note]
) -> dict[int, float]:
    """Log-scale SDs, as log(upper / lower) / 2z. Where the lower bound is not above 0, the
    interval is taken as normal, and the CV is (upper - value) / (z value).
    """
    sides = [[c for c in reading.having(side) if c.of == index.name] for side in BOUND_ROLES]
    if not all(sides):
        return {}
    lower = sides[0][0]
    upper = next((c for c in sides[1] if lower.level and c.level == lower.level), sides[1][0])
    level = upper.level or lower.level
    z, errors = NormalDist().inv_cdf((1 + (level or _USUAL_LEVEL)) / 2), {}
    for year, value in values.items():
        low, high = lower.values.get(year, math.inf), upper.values.get(year, 0)
        if low <= value < high and low not in MISSING_CODES:
            error = math.log(high / low) / (2 * z) if low > 0 else (high / value - 1) / z
            errors[year] = min(error, _LARGEST_ERROR)
    if errors:
        template = N_("{column}: its errors come from {lower} and {upper}, a {level}% interval.")
        if level is None:
            template = N_(
                "{column}: its errors come from {lower} and {upper}, assumed to be a {level}% "
                "interval."
            )
        said = {"column": index.name, "lower": lower.name, "upper": upper.name}
        notes.append(remark(template, **said, level=round(100 * (level or _USUAL_LEVEL))))
    return errors
