"""The catches and indices of a reading, checked and laid out over the same years."""

from dataclasses import dataclass
from statistics import median

from mse_core.formats.reading import ERROR_ROLES, Column, Reading
from mse_core.messages import N_, InputError
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.note import Note, remark, warning

MIN_YEARS = 5
_LARGEST_ERROR = 5
_LARGEST_VALUE = 1e15
_MISSING_CODES = (-99, -999, -9999)


@dataclass(frozen=True)
class IndexSeries:
    """`errors` are log-scale SDs. A CV is taken for one, as assessments usually do."""

    column: Column
    values: tuple[float | None, ...]
    errors: tuple[float | None, ...] | None


@dataclass(frozen=True)
class YearlySeries:
    years: range
    catches: list[tuple[Column, tuple[float, ...]]]
    indices: list[IndexSeries]
    notes: list[Note]


def yearly_series(reading: Reading) -> YearlySeries:
    """The history spans the years that have a catch. Raises if the roles do not make sense."""
    for column in reading.having("catch", "index", *ERROR_ROLES):
        if column.fault:
            raise InputError(column.fault.template, **column.fault.values)
        for year, value in column.values.items():
            if value and not 1 / _LARGEST_VALUE < abs(value) < _LARGEST_VALUE:
                raise _fault(N_("{file}, line {line}, {column}: {value} is absurd."), column, year)
    fleets = [column for column in reading.having("catch") if column.values]
    if not any(value for column in fleets for value in column.values.values()):
        raise InputError(
            "{files}: no column holds a catch. Say which does (--catch-column). Columns: {found}.",
            files=", ".join(reading.files),
            found=", ".join(column.name for column in reading.columns),
        )
    years = range(min(min(c.values) for c in fleets), max(max(c.values) for c in fleets) + 1)
    if not MIN_YEARS <= len(years) <= MAX_HISTORY:
        raise InputError(
            "{file}: the catches run from {first} to {last}, but must span {low} to {high} years.",
            file=fleets[0].file,
            first=years[0],
            last=years[-1],
            low=MIN_YEARS,
            high=MAX_HISTORY,
        )
    notes: list[Note] = []
    for year in years:
        if not any(year in column.values for column in fleets):
            raise _gap(fleets[0], year)
    catches = [(column, _catch(column, years, notes)) for column in fleets]
    indices = [_index(reading, column, years, notes) for column in reading.having("index")]
    return YearlySeries(years, catches, [index for index in indices if index], notes)


def _fault(template: str, column: Column, year: int) -> InputError:
    return InputError(
        template,
        file=column.file,
        line=column.lines.get(year, "?"),
        column=column.name,
        year=year,
        value=f"{column.values[year]:g}",
    )


def _gap(column: Column, year: int) -> InputError:
    return InputError(
        "{file}, {column}: there is no catch for {year}. Fill the gap, with 0 if none was taken.",
        file=column.file,
        column=column.name,
        year=year,
    )


def _catch(column: Column, years: range, notes: list[Note]) -> tuple[float, ...]:
    own = range(min(column.values), max(column.values) + 1)
    for year in own:
        if year not in column.values:
            raise _gap(column, year)
        if column.values[year] < 0:
            template = N_(
                "{file}, line {line}, {column}: the catch in {year}, {value}, is negative."
            )
            raise _fault(template, column, year)
    if own != years:
        template = N_(
            "{column} runs from {first} to {last}. Its catch is taken as 0 in other years."
        )
        notes.append(warning(template, column=column.name, first=own[0], last=own[-1]))
    return tuple(column.values.get(year, 0.0) for year in years)


def _index(reading: Reading, column: Column, years: range, notes: list[Note]) -> IndexSeries | None:
    values = {year: v for year, v in column.values.items() if v not in _MISSING_CODES}
    if len(values) < len(column.values):
        template = N_("{column}: codes such as -999 are taken to mean that there is no value.")
        notes.append(remark(template, column=column.name))
    for year, value in values.items():
        if value <= 0:
            template = N_(
                "{file}, line {line}, {column}: the index in {year} is {value}, but must be "
                "above 0. Leave the cell empty for a year without a value."
            )
            raise _fault(template, column, year)
    if outside := [str(year) for year in values if year not in years]:
        template = N_("{column}: these years have no catch, and are left out: {years}.")
        notes.append(warning(template, column=column.name, years=", ".join(outside)))
    values = {year: value for year, value in values.items() if year in years}
    if len(values) < 2:
        template = N_("{column} has fewer than two values, so it shows no trend and is left out.")
        notes.append(warning(template, column=column.name))
        return None
    errors = _errors(reading, column, values, notes)
    return IndexSeries(
        column, tuple(map(values.get, years)), tuple(map(errors.get, years)) if errors else None
    )


def _errors(
    reading: Reading, index: Column, values: dict[int, float], notes: list[Note]
) -> dict[int, float]:
    names = {column.name for column in reading.columns}
    for column in reading.having(*ERROR_ROLES):
        if column.of not in names:
            raise InputError("Say which index {column} is the error of.", column=column.name)
    own = [column for column in reading.having(*ERROR_ROLES) if column.of == index.name]
    if len(own) > 1:
        raise InputError(
            "{first} and {second} are both errors of {column}. Leave one out.",
            first=own[0].name,
            second=own[1].name,
            column=index.name,
        )
    errors = {}
    for column in own:
        for year, value in column.values.items():
            if year not in values or value in _MISSING_CODES:
                continue
            errors[year] = value / values[year] if column.role == "absolute-error" else value
            if not 0 <= errors[year] <= _LARGEST_ERROR:
                template = N_(
                    "{file}, line {line}, {column}: {value} cannot be the error of the index in "
                    "{year}. Write a CV of 20% as 0.2."
                )
                raise _fault(template, column, year)
    if errors and len(errors) < len(values):
        usual = median(errors.values())
        template = N_("{column}: years without an error get the median of the others, {value}.")
        notes.append(remark(template, column=index.name, value=usual))
        errors = {year: errors.get(year, usual) for year in values}
    return errors
