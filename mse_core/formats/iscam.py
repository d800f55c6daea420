"""Data files of iSCAM: the layout with areas, groups and sexes, and the earlier one without."""

import re
from collections import defaultdict
from dataclasses import dataclass
from statistics import mean

from mse_core.formats.admb import Numbers, Row, in_numbers, two_sexes
from mse_core.formats.reading import AgeSample, AgeTable, Column, Reading, Sex
from mse_core.messages import N_, InputError
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.life_history import ages_at_50_and_95
from mse_core.stock.note import Note, remark
from mse_core.stock.selectivity import LOGIT_95

# The file weights its index values, but only the control file and the report give their SD.
USUAL_INDEX_SD = 0.2
_END = 999
_MOST = 5000
_SCHEDULE = {
    "asymptotic_length": "linf",
    "growth_rate": "k",
    "age_at_zero_length": "to",
    "weight_coefficient": "a",
    "weight_exponent": "b",
    "maturity_50": "ah",
    "maturity_sd": "gh",
}
_SEXES: tuple[Sex, ...] = ("both", "female", "male")


@dataclass(frozen=True)
class Shape:
    """`early` marks the layout from before areas, groups and sexes."""

    early: bool
    sexes: int
    years: range
    ages: range
    gears: list[str]


def is_iscam_data(text: str) -> bool:
    marks = r"#.*(iscam|\bngear\b|\bnit_nobs\b|\bn?a_gears\b|\bsyr\b|youngest age)"
    return len(re.findall(marks, text[:200_000], re.IGNORECASE)) >= 2


def read_iscam_data(file: str, text: str, index_sd: float | None = None) -> tuple[Reading, Shape]:
    source = Numbers(file, text)
    shape = _shape(source, text)
    notes: list[Note] = []
    maturity: list[float] = []
    if shape.early:
        by_sex = _early_schedule(source, shape)
        rows = source.table("catch", len(shape.years), 1 + len(shape.gears))
        catches = [
            source.column(g, "catch", ((r.line, source.year(r, 0), r.values[i]) for r in rows))
            for i, g in enumerate(shape.gears, 1)
        ]
    else:
        source.vector("allocation", len(shape.gears))
        by_sex = {key: tuple(source.vector(n, shape.sexes)) for key, n in _SCHEDULE.items()}
        maturity = _maturity(source, shape)
        catches = _catches(source, shape)
    columns = [c.replace(gear=c.name) for c in catches if any(c.values.values())]
    columns += _indices(source, shape, {c.name for c in columns}, index_sd, notes)
    ages = _ages(source, shape, notes)
    if not source.ahead or source.rows[-1].values != [_END]:
        raise InputError("{file} does not end with iSCAM's mark, 999. Is it cut short?", file=file)

    found = {key: values[0] for key, values in by_sex.items()}
    found["maturity_95"] = found["maturity_50"] + max(LOGIT_95 * found.pop("maturity_sd"), 0.01)
    found["max_age"] = shape.ages[-1]
    if maturity:
        found["maturity_50"], found["maturity_95"] = ages_at_50_and_95(maturity)
    if index_sd is None:
        template = N_(
            "{file} gives only weights for its indices. An average one gets a CV of {cv}."
        )
        notes.append(remark(template, file=file, cv=USUAL_INDEX_SD))
    reading = Reading(
        columns=tuple(columns),
        ages=tuple(ages),
        found=found,
        maturity=tuple(maturity),
        by_sex=by_sex,
        notes=tuple(notes),
        fit_notes=(two_sexes(file),) if shape.sexes == 2 else (),
    )
    return reading, shape


def from_age_1(ages: range, values: list[float]) -> list[float]:
    """A schedule for ages 1 and up. Fish younger than iSCAM's first age count for nothing."""
    return [0.0] * (ages.start - 1) + values[max(1 - ages.start, 0) :]


def _shape(source: Numbers, text: str) -> Shape:
    early, sexes = bool(source.rows) and source.rows[0].values[0] > 1000, 1
    if not early:
        if source.whole("narea", 1, _MOST) * source.whole("ngroup", 1, _MOST) > 1:
            raise InputError(
                "{file} has several areas or groups. Only one stock in one area can be read.",
                file=source.file,
            )
        sexes = source.whole("nsex", 1, 2)
    first = source.whole("syr", 0, 2500)
    last = source.whole("nyr", first + 1, first + MAX_HISTORY - 1)
    youngest = source.whole("sage", 0, 50)
    oldest = source.whole("nage", max(youngest + 1, 3), 200)
    count = source.whole("ngear", 1, 50)
    listed = re.search(r"(?im)^[#\s]*gears:(.*)$", text[:20_000])
    gears = [name.strip() for name in listed[1].split(",")] if listed else []
    if len(set(gears) - {""}) != count or len(gears) != count:
        gears = [f"Gear {position + 1}" for position in range(count)]
    return Shape(early, sexes, range(first, last + 1), range(youngest, oldest + 1), gears)


def _early_schedule(source: Numbers, shape: Shape) -> dict[str, tuple[float, ...]]:
    """One or two flags for each gear, perhaps M, and then growth and maturity."""
    values: list[float] = []
    first = source.rows[source.position - 1]
    while source.ahead and source.ahead[0].values[0] != shape.years.start:
        values += source.next_row("catch").values
    gears, size = len(shape.gears), len(_SCHEDULE)
    if len(values) - size not in (gears, gears + 1, 2 * gears, 2 * gears + 1):
        raise source.wrong_length(first, "allocation, linf ... gh", len(values), gears + size)
    schedule: dict[str, tuple[float, ...]] = {
        key: (value,) for key, value in zip(_SCHEDULE, values[-size:], strict=True)
    }
    if len(values) - size in (gears + 1, 2 * gears + 1) and not values[-size - 1].is_integer():
        schedule["natural_mortality"] = (values[-size - 1],)
    return schedule


def _maturity(source: Numbers, shape: Shape) -> list[float]:
    """Reads on to the number of catches, past settings that only some versions have."""
    between = []
    while len(source.ahead) > 1 and not (
        len(source.ahead[0].values) == 1
        and len(source.ahead[1].values) > 2
        and source.ahead[1].values[0] > 1000
    ):
        between.append(source.next_row("nCtNobs"))
        if len(between) > 20:
            raise InputError(
                "{file}: no table of catches follows line {line}.",
                file=source.file,
                line=between[0].line,
            )
    if len(between) < 2 or between[0].values != [1]:
        return []
    values = between[1].values
    if len(values) != len(shape.ages):
        raise source.wrong_length(between[1], "d_maturityVector", len(values), len(shape.ages))
    values = from_age_1(shape.ages, values)
    if not 0 <= min(values) <= max(values) <= 1 or not any(values):
        raise InputError("{file}: maturity must be from 0 to 1, and not all 0.", file=source.file)
    return values


def _gear(source: Numbers, shape: Shape, row: Row, position: int) -> str:
    return shape.gears[source.within(row, "gear", row.values[position], 1, len(shape.gears)) - 1]


def _catches(source: Numbers, shape: Shape) -> list[Column]:
    rows = source.table("dCatchData", source.whole("nCtNobs", 1, _MOST), 7, 8)
    source.check_end("dCatchData", rows)
    points = defaultdict(list)
    for row in rows:
        (value,) = source.amounts(row, "dCatchData", row.values[6:7])
        if row.values[5] != 1 and value:
            raise InputError(
                "{file}, line {line}: this catch is in numbers or roe. Only weight can be read.",
                file=source.file,
                line=row.line,
            )
        key = _gear(source, shape, row, 1), row.values[4]
        points[key].append((row.line, source.year(row, 0), value))
    # A gear has no row in a year in which it did not fish.
    listed = {year for own in points.values() for _, year, _ in own}
    totals = {gear: dict.fromkeys(sorted(listed), 0.0) for gear in shape.gears}
    for (gear, _), own in points.items():
        for year, value in source.column(gear, "catch", own).values.items():
            totals[gear][year] += value
    return [Column(name=g, file=source.file, role="catch", values=v) for g, v in totals.items()]


def _indices(
    source: Numbers, shape: Shape, fleets: set[str], sd: float | None, notes: list[Note]
) -> list[Column]:
    count = source.whole("nit", 1, 50)
    sizes = source.wholes("nit_nobs", count, 0, _MOST)
    kinds = source.wholes("survey_type", count, 1, 3)
    tables = [source.table("survey_data", size, 5 if shape.early else 8) for size in sizes]
    source.check_end("survey_data", [row for rows in tables for row in rows])
    weights = [row.values[-2] for rows in tables for row in rows if row.values[-2] > 0]
    scale = (sd or USUAL_INDEX_SD) * mean(weights or [1])
    columns = []
    for position, (rows, kind) in enumerate(zip(tables, kinds, strict=True), 1):
        if not (rows := [row for row in rows if row.values[-2] > 0]):
            continue
        gear = _gear(source, shape, rows[0], 2)
        name = f"Index {position} ({gear})"
        values = [(row.line, source.year(row, 0), row.values[1]) for row in rows]
        errors = [(row.line, source.year(row, 0), scale / row.values[-2]) for row in rows]
        own = {"gear": "spawners" if kind == 3 else gear, "fishery_dependent": gear in fleets}
        columns += [
            source.column(name, "index", values, **own),
            source.column(f"{name} CV", "error", errors, of=name),
        ]
        if kind == 1:
            notes.append(in_numbers(source.file, name))
    return columns


def _ages(source: Numbers, shape: Shape, notes: list[Note]) -> list[AgeTable]:
    if not (count := source.whole("na_gears", 0, 50)):
        return []
    sizes = source.wholes("na_nobs", count, 0, _MOST)
    if not any(sizes):
        return []
    youngest, oldest = (source.wholes(name, count, 0, 1000) for name in ("a_sage", "a_page"))
    # Later versions add effective sample sizes, and then flags: 1 for ages, 0 for lengths.
    extra = []
    while source.ahead and len(source.ahead[0].values) == count and source.ahead[0].values[0] < 999:
        extra.append(source.next_row("age_comps").values)
    flags = extra[1] if len(extra) > 1 else [1] * count
    tables = []
    for size, first, last, flag in zip(sizes, youngest, oldest, flags, strict=True):
        classes = max(last - first + 1, 1)
        lead = (2,) if shape.early else (5, 6)
        if not flag or last > shape.ages[-1]:
            for _ in range(size):
                source.next_row("age_comps")
            notes.append(remark(N_("{file}: samples of lengths are not used."), file=source.file))
            continue
        if not (rows := source.table("age_comps", size, *(n + classes for n in lead))):
            continue
        # Some versions put a sample size after the year. Area and group, both 1, show which.
        sized = all(len(row.values) == 6 + classes and row.values[3:5] == [1, 1] for row in rows)
        shift = int(sized and not all(row.values[2] == 1 == row.values[1] for row in rows))
        samples = {}
        lines: dict[tuple[int, int], int] = {}
        for row in rows:
            sex = 0 if shape.early else source.within(row, "sex", row.values[4 + shift], 0, 2)
            # iSCAM passes over a sample whose year is negative.
            if row.values[0] < 0:
                continue
            if (key := (source.year(row, 0), sex)) in samples:
                source.check_years_differ([(lines[key], key[0]), (row.line, key[0])])
            lines[key] = row.line
            values = source.amounts(row, "age_comps", row.values[-classes:])
            samples[key] = AgeSample(year=key[0], sex=_SEXES[sex], values=values)
        gear = _gear(source, shape, rows[0], 1 + shift)
        if samples:
            own = tuple(samples.values())
            tables.append(
                AgeTable(name=gear, file=source.file, first_age=first, samples=own, gear=gear)
            )
    return tables
