"""The catches, indices and age samples of an iSCAM data file."""

import re
from collections import defaultdict
from dataclasses import dataclass
from statistics import mean

from mse_core.formats.admb import Numbers, Row, in_numbers, no_lengths
from mse_core.formats.ledger import Unused
from mse_core.formats.reading import SPAWNERS, AgeSample, AgeTable, Column, Sex
from mse_core.messages import N_, InputError
from mse_core.names import fold
from mse_core.stock.note import remark, warning

# The file weights its index values, but only the control file and the report give their SD.
USUAL_INDEX_SD = 0.2
END = 999
MOST_ROWS = 5000
_SEXES: tuple[Sex, ...] = ("both", "female", "male")
# iSCAM's samples are of the catch over the whole year, for surveys too.
_SAMPLE_TIMING = 0.5
_ERROR_WORDS = re.compile(r"\b(log ?)?(se|sd|cv|sigma|stdev)\b")
_WEIGHT_WORDS = re.compile(r"\b(wt|weights?)\b")
_SAMPLE_WORDS = re.compile(r"youngest|oldest|a [snp]age|sample size|comp\w* flag")


@dataclass(frozen=True)
class IscamDimensions:
    """`early` marks the layout from before areas, groups and sexes."""

    early: bool
    sexes: int
    years: range
    ages: range
    gears: list[str]


def not_by_weight(file: str, line: int) -> InputError:
    return InputError(
        "{file}, line {line}: this catch is in numbers or roe. Only weight can be read.",
        file=file,
        line=line,
    )


def _gear(source: Numbers, shape: IscamDimensions, row: Row, position: int) -> str:
    return shape.gears[source.within(row, "gear", row.values[position], 1, len(shape.gears)) - 1]


def _one_gear(source: Numbers, shape: IscamDimensions, rows: list[Row], position: int) -> str:
    """The gear of a table, which iSCAM lets change from row to row."""
    first, *others = dict.fromkeys(_gear(source, shape, row, position) for row in rows)
    if others:
        template = N_(
            "{file}, line {line}: this table also has rows of {others}. All are taken for {gear}, "
            "so a change of gear will pass for a change in the stock."
        )
        names = {"gear": first, "others": ", ".join(others)}
        source.ledger.explain(warning(template, file=source.file, line=rows[0].line, **names))
    return first


def read_catches(source: Numbers, shape: IscamDimensions) -> list[Column]:
    rows = source.table("dCatchData", source.whole("nCtNobs", 1, MOST_ROWS), 7, 8)
    source.check_end("dCatchData", rows)
    points = defaultdict(list)
    for row in rows:
        (value,) = source.amounts(row, "dCatchData", row.values[6:7])
        if row.values[5] != 1 and value:
            raise not_by_weight(source.file, row.line)
        key = _gear(source, shape, row, 1), row.values[4]
        if (year := source.year(row, 0)) in shape.years:
            points[key].append((row.line, year, value))
        else:
            source.ledger.leave(Unused.MATTERS, f"dCatchData, {year}")
    if any(any(row.values[7:]) for row in rows):
        source.ledger.leave(Unused.MATTERS, "dCatchData: cv")
    if shape.sexes == 2 and any(sex for _, sex in points):
        source.ledger.leave(Unused.MATTERS, "dCatchData: sex")
    # A gear has no row in a year in which it did not fish.
    listed = {year for own in points.values() for _, year, _ in own}
    if lacking := [str(year) for year in shape.years if year not in listed]:
        template = N_("{file} lists no catch for these years, so it is taken as 0: {years}.")
        source.ledger.explain(warning(template, file=source.file, years=", ".join(lacking)))
    totals = {gear: dict.fromkeys(shape.years, 0.0) for gear in shape.gears}
    for (gear, _), own in points.items():
        for year, value in source.column(gear, "catch", own).values.items():
            totals[gear][year] += value
    return [Column(name=g, file=source.file, role="catch", values=v) for g, v in totals.items()]


def read_indices(
    source: Numbers, shape: IscamDimensions, fleets: set[str], sd: float | None
) -> list[Column]:
    """`sd` is that of a value with the average weight. A ninth column is a process error."""
    count = source.whole("nit", 1, 50)
    sizes = source.wholes("nit_nobs", count, 0, MOST_ROWS)
    kinds = source.wholes("survey_type", count, 1, 3)
    widths, place = ((5,), 3) if shape.early else ((8, 9), 6)
    tables = [source.table("survey_data", size, *widths) for size in sizes]
    every = [row for rows in tables for row in rows]
    source.check_end("survey_data", every)
    weights = [row.values[place] for row in every if row.values[place] > 0]
    stated = bool(weights) and _holds_errors(source, every, weights)
    scale = (sd or USUAL_INDEX_SD) * mean(weights or [1])
    if stated or sd is None:
        template = (
            N_("{file} gives the errors of its indices as log-scale SDs.")
            if stated
            else N_("{file} gives only weights for its indices. An average one gets a CV of {cv}.")
        )
        source.ledger.explain(remark(template, file=source.file, cv=USUAL_INDEX_SD))
    if any(any(row.values[place + 1 : -1]) for row in every):
        source.ledger.leave(Unused.MATTERS, "survey_data: log(PE)")
    if shape.sexes == 2 and any(row.values[5] for row in every):
        source.ledger.leave(Unused.MATTERS, "survey_data: sex")
    columns = []
    for position, (table, kind) in enumerate(zip(tables, kinds, strict=True), 1):
        rows = []
        for row in table:
            if row.values[0] > 0 and (stated or row.values[place] > 0):
                rows.append(row)
            else:
                source.ledger.leave(Unused.IDLE, f"Index {position}, {abs(row.values[0]):g}")
        if not rows:
            continue
        gear = _one_gear(source, shape, rows, 2)
        name = f"Index {position} ({gear})"
        values = [(row.line, source.year(row, 0), row.values[1]) for row in rows]
        errors = [
            (
                row.line,
                source.year(row, 0),
                row.values[place] if stated else scale / row.values[place],
            )
            for row in rows
        ]
        own = {
            "gear": SPAWNERS if kind == 3 else gear,
            "fishery_dependent": gear in fleets,
            "timing": _timing(source, name, rows),
            "in_numbers": kind == 1,
        }
        columns += [
            source.column(name, "index", values, **own),
            source.column(f"{name} CV", "error", errors, of=name),
        ]
        if kind == 1:
            source.ledger.explain(in_numbers(source.file, name))
    return columns


def _holds_errors(source: Numbers, rows: list[Row], values: list[float]) -> bool:
    """Whether the column after the sex holds log-scale SEs and not weights.

    Versions differ, and only the heading tells. Weights are relative, and seldom all under 1.
    """
    if len(rows[0].values) == 9:
        return True
    small = len(set(values)) > 1 and max(values) < 1
    headings = [text for text in rows[0].comments if re.search(r"\b(gear|timing)\b", text)]
    for heading in reversed(headings):
        if _ERROR_WORDS.search(heading):
            return True
        if _WEIGHT_WORDS.search(heading):
            if small:
                template = N_(
                    "{file}, line {line}: the indices' column is headed as weights, but its values "
                    "look like standard errors. If they are, the best years count least: change "
                    "the heading to log(SE)."
                )
                source.ledger.explain(warning(template, file=source.file, line=rows[0].line))
            return False
    if small:
        raise InputError(
            "{file}, line {line}: do the indices have weights or standard errors? Put a heading "
            "above this line: '# year index gear wt timing', with log(SE) in place of wt if they "
            "are errors.",
            file=source.file,
            line=rows[0].line,
        )
    return False


def _timing(source: Numbers, name: str, rows: list[Row]) -> float:
    for row in rows:
        if not 0 <= row.values[-1] <= 1:
            raise InputError(
                "{file}, line {line}, {column}: '{value}' must be from {low} to {high}.",
                file=source.file,
                line=row.line,
                column="timing",
                value=f"{row.values[-1]:g}",
                low=0,
                high=1,
            )
    timings = [row.values[-1] for row in rows]
    average = round(mean(timings), 3)
    if len(set(timings)) > 1:
        template = N_(
            "{file}: the timing of {column} runs from {low} to {high} of the year, and is taken as "
            "{mean} throughout. The deaths in between pass for noise."
        )
        ends = {"low": min(timings), "high": max(timings), "mean": average}
        source.ledger.explain(warning(template, file=source.file, column=name, **ends))
    return average


def read_ages(source: Numbers, shape: IscamDimensions) -> list[AgeTable]:
    if not (count := source.whole("na_gears", 0, 50)):
        return []
    sizes = source.wholes("na_nobs", count, 0, MOST_ROWS)
    if not any(sizes):
        _pass_empty_samples(source, count)
        return []
    youngest, oldest = (source.wholes(name, count, 0, 1000) for name in ("a_sage", "a_page"))
    # Later versions add effective sample sizes, and then flags: 1 for ages, 0 for lengths.
    extra = []
    while (
        source.ahead and len(source.ahead[0].values) == count and source.ahead[0].values[0] != END
    ):
        extra.append(source.pass_row("age_comps"))
    flags = [1.0] * count
    for row in extra[1:]:
        if set(row.values) <= {0, 1}:
            flags = source.take([row])
            break
    tables = []
    for size, first, last, flag in zip(sizes, youngest, oldest, flags, strict=True):
        if not flag or last > shape.ages[-1]:
            lines = [source.pass_row("age_comps").line for _ in range(size)]
            source.ledger.explain(no_lengths(source.file), *lines)
        elif table := _age_table(source, shape, size, range(first, max(last, first) + 1)):
            tables.append(table)
    if extra and tables:
        template = N_("{file}: the weights of the age samples are fitted, in place of its own.")
        source.ledger.explain(remark(template, file=source.file), extra[0].line)
    return tables


def _pass_empty_samples(source: Numbers, count: int) -> None:
    """The ages, sizes and flags that a file must list even for tables with no rows."""
    for row in source.ahead[:4]:
        words = " ".join([*row.comments[-1:], fold(row.heading)])
        if len(row.values) == count and _SAMPLE_WORDS.search(words):
            source.ledger.leave(Unused.IDLE, "age_comps", row.line)


def _age_table(source: Numbers, shape: IscamDimensions, size: int, ages: range) -> AgeTable | None:
    lead, classes = (2,) if shape.early else (5, 6), len(ages)
    rows = source.table("age_comps", size, *(n + classes for n in lead))
    # Some versions put a sample size after the year. Area and group, both 1, show which.
    sized = all(len(row.values) == 6 + classes and row.values[3:5] == [1, 1] for row in rows)
    shift = int(sized and not all(row.values[2] == 1 == row.values[1] for row in rows))
    if not shape.early and any(len(row.values) == 6 + classes for row in rows):
        source.ledger.leave(Unused.MATTERS, f"age_comps: {'sample_size' if shift else 'age_err'}")
    samples = {}
    lines: dict[tuple[int, int], int] = {}
    for row in rows:
        sex = 0 if shape.early else source.within(row, "sex", row.values[4 + shift], 0, 2)
        # iSCAM passes over a sample whose year is negative.
        if row.values[0] < 0:
            source.ledger.leave(Unused.IDLE, f"age_comps, {-row.values[0]:g}")
            continue
        if (key := (source.year(row, 0), sex)) in samples:
            source.check_years_differ([(lines[key], key[0]), (row.line, key[0])])
        lines[key] = row.line
        values = source.amounts(row, "age_comps", row.values[-classes:])
        samples[key] = AgeSample(year=key[0], sex=_SEXES[sex], values=values)
    if not samples:
        return None
    gear = _one_gear(source, shape, rows, 1 + shift)
    return AgeTable(
        name=gear,
        file=source.file,
        first_age=ages.start,
        samples=tuple(samples.values()),
        gear=gear,
        timing=_SAMPLE_TIMING,
    )
