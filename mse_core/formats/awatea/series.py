"""The catches, indices and age samples of an Awatea file."""

from dataclasses import dataclass
from itertools import takewhile

from mse_core.formats.admb import Numbers
from mse_core.formats.awatea.switches import MID_YEAR
from mse_core.formats.ledger import Unused
from mse_core.formats.reading import AgeSample, AgeTable, Column, Role, Sex
from mse_core.messages import N_
from mse_core.stock.note import warning

_MOST_ROWS = 5000
_LOGNORMAL = 3


@dataclass(frozen=True)
class AwateaDimensions:
    years: range
    max_age: int
    pooled_age: int
    first_age: int
    sexes: int
    fleets: list[str]
    cpues: list[str]
    surveys: list[str]


def count_under(source: Numbers, name: str, low: int, high: int, pattern: str | None = None) -> int:
    source.find(name, pattern)
    return source.whole(name, low, high)


def read_catches(source: Numbers, shape: AwateaDimensions) -> list[Column]:
    name, years, fleets = "Catch by method and year", len(shape.years), len(shape.fleets)
    source.find(name, "catch by")
    first = source.ahead[0]
    values = source.vector(name, years * fleets)
    by_year = len(first.values) == fleets
    return [
        source.column(
            fleet,
            "catch",
            (
                (first.line + (t if by_year else f), year, value)
                for t, (year, value) in enumerate(
                    zip(
                        shape.years,
                        values[f::fleets] if by_year else values[f * years : (f + 1) * years],
                        strict=True,
                    )
                )
            ),
            gear=fleet,
        )
        for f, fleet in enumerate(shape.fleets)
    ]


def read_indices(
    source: Numbers, shape: AwateaDimensions, on: list[float], *, cpue: bool
) -> list[Column]:
    title = "Total NCPUE data points" if cpue else "Number of survey data points"
    names = shape.cpues if cpue else shape.surveys
    count = count_under(source, title, 0, _MOST_ROWS, "(total|number of) n?cpue" if cpue else None)
    rows = source.table(title, count, 5 if cpue else 4)
    source.check_end(title, rows)
    series = [source.within(row, "series", row.values[0], 1, len(names)) for row in rows]
    columns = []
    for position, name in enumerate(names):
        own = [row for row, number in zip(rows, series, strict=True) if number == position + 1]
        if not own:
            continue
        gear = name
        if cpue:
            method = source.within(own[0], "method", own[0].values[1], 1, len(shape.fleets))
            gear = shape.fleets[method - 1]
        values, errors = (
            [(r.line, source.year(r, -3), r.values[i]) for r in own] for i in (-2, -1)
        )
        # Both 0 and -1 mean that a series is not used.
        role: Role = "index" if on[position] > 0 else "ignore"
        if 0 < on[position] != _LOGNORMAL:
            template = N_(
                "{file} gives {column} a likelihood of type {kind}. Here it is lognormal, so its "
                "years are weighted differently."
            )
            kind = round(on[position])
            source.ledger.explain(warning(template, file=source.file, column=name, kind=kind))
        columns += [
            source.column(name, role, values, gear=gear, fishery_dependent=cpue, timing=MID_YEAR),
            source.column(f"{name} CV", "error", errors, of=name),
        ]
    return columns


def read_ages(
    source: Numbers, shape: AwateaDimensions, on: list[float], *, survey: bool
) -> list[AgeTable]:
    title = (
        "Number of years with survey C@A data" if survey else "Number of commercial catch at age"
    )
    names = shape.surveys if survey else shape.fleets
    pattern = f"n.* {'survey' if survey else 'commercial'} (c a|catch at age)"
    count = count_under(source, title, 0, _MOST_ROWS, pattern)
    if max(on) <= 0:
        # A block that is switched off holds dummy rows, of any width.
        rows = source.ahead[:count]
        rows = rows[:1] + list(takewhile(lambda row: not row.comments, rows[1:]))
        source.ledger.leave(Unused.IDLE, title, *(row.line for row in rows))
        return []
    classes = shape.pooled_age - shape.first_age + 1
    # Some versions have no columns for the first and last age to use.
    rows = source.table(title, count, 5 + classes * shape.sexes, 3 + classes * shape.sexes)
    source.check_end(title, rows)
    sexes: tuple[Sex, ...] = ("female", "male") if shape.sexes == 2 else ("both",)
    series = [source.within(row, "series", row.values[0], 1, len(names)) for row in rows]
    tables = []
    for position, name in enumerate(names):
        own = [row for row, number in zip(rows, series, strict=True) if number == position + 1]
        source.check_years_differ((row.line, source.year(row, 1)) for row in own)
        samples = tuple(
            AgeSample(
                year=source.year(row, 1),
                size=row.values[2],
                sex=sex,
                values=source.amounts(row, title, row.values[-classes * (len(sexes) - s) :])[
                    :classes
                ],
            )
            for row in own
            for s, sex in enumerate(sexes)
        )
        starts = [
            source.within(row, "StartAge", row.values[3], 0, shape.pooled_age)
            for row in own
            if len(row.values) == 5 + classes * shape.sexes
        ]
        if samples and on[position] <= 0:
            source.ledger.leave(Unused.IDLE, f"C@A ({name})")
        elif starts and any(row.values[4] < shape.pooled_age for row in own):
            source.ledger.leave(Unused.MATTERS, f"EndAge ({name})")
        if samples:
            tables.append(
                AgeTable(
                    name=name,
                    file=source.file,
                    first_age=shape.first_age,
                    samples=samples,
                    gear=name,
                    used=on[position] > 0,
                    timing=MID_YEAR,
                    start_age=max(starts, default=0),
                )
            )
    return tables
