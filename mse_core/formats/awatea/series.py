"""The catches, indices and age samples of an Awatea file.

`on` holds each series' type of likelihood. Both 0 and -1 mean that the series is not used.
"""

from itertools import takewhile

from mse_core.formats.admb import MAX_ROWS, MID_YEAR, AdmbRow
from mse_core.formats.awatea.blocks import AwateaInput
from mse_core.formats.ledger import Unused
from mse_core.formats.reading import AgeSample, AgeTable, Column, Role, Sex
from mse_core.formats.text.table import check_years_differ
from mse_core.messages import N_

_LOGNORMAL = 3
# Each block's name, and a pattern for the spellings of all versions
_SURVEY_AGES = "Number of years with survey C@A data", "n.* survey (c a|catch at age)"
_FLEET_AGES = "Number of commercial catch at age", "n.* commercial (c a|catch at age)"


def read_catches(source: AwateaInput) -> list[Column]:
    """Each fleet's catch, from a row for each year or a row for each fleet."""
    years, fleets = len(source.years), len(source.fleets)
    name = source.find("Catch by method and year", "catch by")
    first = source.ahead[0]
    values = source.vector(name, years * fleets)
    by_year = len(first.values) == fleets
    columns = []
    for f, fleet in enumerate(source.fleets):
        own = values[f::fleets] if by_year else values[f * years : (f + 1) * years]
        lines = [first.line + (t if by_year else f) for t in range(years)]
        points = zip(lines, source.years, own, strict=True)
        columns.append(source.column(fleet, "catch", points, gear=fleet))
    return columns


def read_indices(source: AwateaInput, on: list[float], *, cpue: bool) -> list[Column]:
    """The catch rates or the surveys, each followed by its CVs."""
    title = "Total NCPUE data points" if cpue else "Number of survey data points"
    count = source.count(title, 0, MAX_ROWS, "(total|number of) n?cpue" if cpue else None)
    rows = source.table(title, count, 5 if cpue else 4)
    columns = []
    for name, kind, own in _by_series(rows, source.cpues if cpue else source.surveys, on):
        gear = source.fleets[own[0].whole(1, "method", 1, len(source.fleets)) - 1] if cpue else name
        values, errors = ([row.point(-3, i) for row in own] for i in (-2, -1))
        role: Role = "index" if kind > 0 else "ignore"
        if 0 < kind != _LOGNORMAL:
            template = N_(
                "{file} gives {column} a likelihood of type {kind}. Here it is lognormal, so its "
                "years are weighted differently."
            )
            source.warn(template, column=name, kind=round(kind))
        columns += [
            source.column(name, role, values, gear=gear, fishery_dependent=cpue, timing=MID_YEAR),
            source.column(f"{name} CV", "error", errors, of=name),
        ]
    return columns


def read_ages(source: AwateaInput, on: list[float], *, survey: bool) -> list[AgeTable]:
    """The age samples of the surveys or of the fleets. A row has the females, then the males."""
    title, pattern = _SURVEY_AGES if survey else _FLEET_AGES
    count = source.count(title, 0, MAX_ROWS, pattern)
    if max(on) <= 0:
        # A block that is switched off holds dummy rows, of any width.
        rows = source.ahead[:count]
        rows = rows[:1] + list(takewhile(lambda row: not row.comments, rows[1:]))
        source.leave(Unused.IDLE, title, *(row.line for row in rows))
        return []
    classes = source.pooled_age - source.first_age + 1
    width = classes * source.sexes
    # Some versions have no columns for the first and last age to use.
    rows = source.table(title, count, 5 + width, 3 + width)
    sexes: tuple[Sex, ...] = ("female", "male") if source.sexes == 2 else ("both",)
    tables = []
    for name, kind, own in _by_series(rows, source.surveys if survey else source.fleets, on):
        check_years_differ(source.file, ((row.line, row.year(1)) for row in own))
        samples = []
        for row in own:
            counts = row.amounts(title, row.values[-width:])
            for sex, values in zip(sexes, (counts[:classes], counts[classes:]), strict=False):
                samples += [AgeSample(year=row.year(1), size=row.values[2], sex=sex, values=values)]
        bounded = [row for row in own if len(row.values) == 5 + width]
        starts = [row.whole(3, "StartAge", 0, source.pooled_age) for row in bounded]
        if kind <= 0:
            source.leave(Unused.IDLE, f"C@A ({name})")
        elif starts and any(row.values[4] < source.pooled_age for row in own):
            source.leave(Unused.MATTERS, f"EndAge ({name})")
        table = source.age_table(name, source.first_age, samples)
        tables.append(table.replace(used=kind > 0, start_age=max(starts, default=0)))
    return tables


def _by_series(
    rows: list[AdmbRow], names: list[str], on: list[float]
) -> list[tuple[str, float, list[AdmbRow]]]:
    """The name, likelihood and rows of each series that has any. A row starts with its series."""
    own: list[list[AdmbRow]] = [[] for _ in names]
    for row in rows:
        own[row.whole(0, "series", 1, len(names)) - 1].append(row)
    return [series for series in zip(names, on, own, strict=True) if series[-1]]
