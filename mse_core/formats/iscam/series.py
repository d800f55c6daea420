"""The dimensions, catches, indices and age samples of an iSCAM data file."""

import re
from collections import defaultdict
from statistics import mean

from mse_core.formats.admb import MAX_ROWS, AdmbInput, AdmbRow
from mse_core.formats.ledger import NO_LENGTHS, Unused, in_numbers
from mse_core.formats.reading import SPAWNERS, AgeSample, AgeTable, Column, Sex
from mse_core.formats.registry import InputFile
from mse_core.formats.text.cell import OUT_OF_RANGE
from mse_core.formats.text.table import check_years_differ
from mse_core.messages import N_
from mse_core.names import fold
from mse_core.stock.description import MAX_HISTORY

# The file weights its index values, but only the control file and the report give their SD.
_USUAL_INDEX_SD = 0.2
END = 999
NOT_BY_WEIGHT = N_("{file}, line {line}: this catch is in numbers or roe. Only weight can be read.")
_SEVERAL = N_("{file} has several areas or groups. Only one stock in one area can be read.")
_SEXES: tuple[Sex, ...] = ("both", "female", "male")
_ERROR_WORDS = re.compile(r"\b(log ?)?(se|sd|cv|sigma|stdev)\b")
_WEIGHT_WORDS = re.compile(r"\b(wt|weights?)\b")
_SAMPLE_WORDS = re.compile(r"youngest|oldest|a [snp]age|sample size|comp\w* flag")


class IscamInput(AdmbInput):
    """An iSCAM data file, read as far as the end of its dimensions.

    `early` marks the layout from before areas, groups and sexes. `gears` holds their names.
    """

    def __init__(self, file: InputFile) -> None:
        super().__init__(file.name, file.text)
        self.early, self.sexes = bool(self.rows) and self.rows[0].values[0] > 1000, 1
        if not self.early:
            if self.whole("narea", 1, MAX_ROWS) * self.whole("ngroup", 1, MAX_ROWS) > 1:
                raise self.error(_SEVERAL)
            self.sexes = self.whole("nsex", 1, 2)
        first = self.whole("syr", 0, 2500)
        self.years = range(first, self.whole("nyr", first + 1, first + MAX_HISTORY - 1) + 1)
        youngest = self.whole("sage", 0, 50)
        self.ages = range(youngest, self.whole("nage", max(youngest + 1, 3), 200) + 1)
        count = self.whole("ngear", 1, 50)
        listed = re.search(r"(?im)^[#\s]*gears:(.*)$", file.text[:20_000])
        self.gears = [name.strip() for name in listed[1].split(",")] if listed else []
        if len(set(self.gears) - {""}) != count or len(self.gears) != count:
            self.gears = [f"Gear {position + 1}" for position in range(count)]

    def gear(self, row: AdmbRow, position: int) -> str:
        """The name of the gear whose number is at `position`."""
        return self.gears[row.whole(position, "gear", 1, len(self.gears)) - 1]


def _one_gear(source: IscamInput, rows: list[AdmbRow], position: int) -> str:
    """The gear of a table, which iSCAM lets change from row to row."""
    first, *others = dict.fromkeys(source.gear(row, position) for row in rows)
    if others:
        template = N_(
            "{file}, line {line}: this table also has rows of {others}. All are taken for {gear}, "
            "so a change of gear will pass for a change in the stock."
        )
        source.warn(template, line=rows[0].line, gear=first, others=", ".join(others))
    return first


def read_catches(source: IscamInput) -> list[Column]:
    """Each gear's catch, over both sexes, with 0 in the years that are not listed."""
    rows = source.table("dCatchData", source.whole("nCtNobs", 1, MAX_ROWS), 7, 8)
    points = defaultdict(list)
    for row in rows:
        (value,) = row.amounts("dCatchData", row.values[6:7])
        if row.values[5] != 1 and value:
            raise source.error(NOT_BY_WEIGHT, line=row.line)
        key = source.gear(row, 1), row.values[4]
        if (year := row.year(0)) in source.years:
            points[key].append((row.line, year, value))
        else:
            source.leave(Unused.MATTERS, f"dCatchData, {year}")
    if any(any(row.values[7:]) for row in rows):
        source.leave(Unused.MATTERS, "dCatchData: cv")
    if source.sexes == 2 and any(sex for _, sex in points):
        source.leave(Unused.MATTERS, "dCatchData: sex")
    # A gear has no row in a year in which it did not fish.
    listed = {year for own in points.values() for _, year, _ in own}
    if lacking := [str(year) for year in source.years if year not in listed]:
        template = N_("{file} lists no catch for these years, so it is taken as 0: {years}.")
        source.warn(template, years=", ".join(lacking))
    totals = {gear: dict.fromkeys(source.years, 0.0) for gear in source.gears}
    for (gear, _), own in points.items():
        for year, value in source.column(gear, "catch", own).values.items():
            totals[gear][year] += value
    return [Column(name=g, file=source.file, role="catch", values=v) for g, v in totals.items()]


def read_indices(source: IscamInput, fleets: set[str], sd: float | None) -> list[Column]:
    """The indices, each followed by its log-scale SDs. Those of `fleets` are catch rates.

    `sd` is that of a value with the average weight. A ninth column is a process error.
    """
    count = source.whole("nit", 1, 50)
    sizes = source.wholes("nit_nobs", count, 0, MAX_ROWS)
    kinds = source.wholes("survey_type", count, 1, 3)
    widths, place = ((5,), 3) if source.early else ((8, 9), 6)
    tables = [source.part_of_table("survey_data", size, *widths) for size in sizes]
    every = source.ended("survey_data", [row for rows in tables for row in rows])
    weights = [row.values[place] for row in every if row.values[place] > 0]
    stated = bool(weights) and _holds_errors(source, every, weights)
    scale = (sd or _USUAL_INDEX_SD) * mean(weights or [1])
    if stated:
        source.remark(N_("{file} gives the errors of its indices as log-scale SDs."))
    elif sd is None:
        template = N_(
            "{file} gives only weights for its indices. An average one gets a CV of {cv}."
        )
        source.remark(template, cv=_USUAL_INDEX_SD)
    if any(any(row.values[place + 1 : -1]) for row in every):
        source.leave(Unused.MATTERS, "survey_data: log(PE)")
    if source.sexes == 2 and any(row.values[5] for row in every):
        source.leave(Unused.MATTERS, "survey_data: sex")
    columns = []
    for position, (table, kind) in enumerate(zip(tables, kinds, strict=True), 1):
        rows = []
        for row in table:
            if row.values[0] > 0 and (stated or row.values[place] > 0):
                rows.append(row)
            else:
                source.leave(Unused.IDLE, f"Index {position}, {abs(row.values[0]):g}")
        if not rows:
            continue
        gear = _one_gear(source, rows, 2)
        name = f"Index {position} ({gear})"
        values = [row.point(0, 1) for row in rows]
        spread = (row.point(0, place) for row in rows)
        errors = [(line, year, v if stated else scale / v) for line, year, v in spread]
        own = {"gear": SPAWNERS if kind == 3 else gear, "timing": _timing(source, name, rows)}
        index = source.column(name, "index", values, **own)
        columns.append(index.replace(fishery_dependent=gear in fleets, in_numbers=kind == 1))
        columns.append(source.column(f"{name} CV", "error", errors, of=name))
        if kind == 1:
            source.explain(in_numbers(source.file, name))
    return columns


def _holds_errors(source: AdmbInput, rows: list[AdmbRow], values: list[float]) -> bool:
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
                source.warn(template, line=rows[0].line)
            return False
    if small:
        template = N_(
            "{file}, line {line}: do the indices have weights or standard errors? Put a heading "
            "above this line: '# year index gear wt timing', with log(SE) in place of wt if they "
            "are errors."
        )
        raise source.error(template, line=rows[0].line)
    return False


def _timing(source: AdmbInput, name: str, rows: list[AdmbRow]) -> float:
    for row in rows:
        if not 0 <= row.values[-1] <= 1:
            raise row.fault(OUT_OF_RANGE, "timing", row.values[-1], low=0, high=1)
    timings = [row.values[-1] for row in rows]
    average = round(mean(timings), 3)
    if len(set(timings)) > 1:
        template = N_(
            "{file}: the timing of {column} runs from {low} to {high} of the year, and is taken as "
            "{mean} throughout. The deaths in between pass for noise."
        )
        source.warn(template, column=name, low=min(timings), high=max(timings), mean=average)
    return average


def read_ages(source: IscamInput) -> list[AgeTable]:
    """The age samples. Tables of lengths are passed over, with a warning."""
    if not (count := source.whole("na_gears", 0, 50)):
        return []
    sizes = source.wholes("na_nobs", count, 0, MAX_ROWS)
    if not any(sizes):
        _pass_empty_samples(source, count)
        return []
    youngest, oldest = (source.wholes(name, count, 0, 1000) for name in ("a_sage", "a_page"))
    # Later versions add effective sample sizes, and then flags: 1 for ages, 0 for lengths.
    extra = []
    while source.ahead and len(values := source.ahead[0].values) == count and values[0] != END:
        extra.append(source.pass_row("age_comps"))
    switches = [row for row in extra[1:] if set(row.values) <= {0, 1}]
    flags = source.take(switches[:1]) or [1] * count
    tables = []
    for size, first, last, flag in zip(sizes, youngest, oldest, flags, strict=True):
        if not flag or last > source.ages[-1]:
            lines = [source.pass_row("age_comps").line for _ in range(size)]
            source.warn(NO_LENGTHS, *lines)
        elif table := _age_table(source, size, range(first, max(last, first) + 1)):
            tables.append(table)
    if extra and tables:
        template = N_("{file}: the weights of the age samples are fitted, in place of its own.")
        source.remark(template, extra[0].line)
    return tables


def _pass_empty_samples(source: AdmbInput, count: int) -> None:
    """The ages, sizes and flags that a file must list even for tables with no rows."""
    for row in source.ahead[:4]:
        words = " ".join([*row.comments[-1:], fold(row.heading)])
        if len(row.values) == count and _SAMPLE_WORDS.search(words):
            source.leave(Unused.IDLE, "age_comps", row.line)


def _age_table(source: IscamInput, size: int, ages: range) -> AgeTable | None:
    lead, classes = (2,) if source.early else (5, 6), len(ages)
    rows = source.part_of_table("age_comps", size, *(n + classes for n in lead))
    # Some versions put a sample size after the year. Area and group, both 1, show which.
    sized = all(len(row.values) == 6 + classes and row.values[3:5] == [1, 1] for row in rows)
    shift = int(sized and not all(row.values[2] == 1 == row.values[1] for row in rows))
    if not source.early and any(len(row.values) == 6 + classes for row in rows):
        source.leave(Unused.MATTERS, f"age_comps: {'sample_size' if shift else 'age_err'}")
    samples: dict[tuple[int, int], AgeSample] = {}
    lines: dict[tuple[int, int], int] = {}
    for row in rows:
        sex = 0 if source.early else row.whole(4 + shift, "sex", 0, 2)
        # iSCAM passes over a sample whose year is negative.
        if row.values[0] < 0:
            source.leave(Unused.IDLE, f"age_comps, {-row.values[0]:g}")
            continue
        if (key := (row.year(0), sex)) in samples:
            check_years_differ(source.file, [(lines[key], key[0]), (row.line, key[0])])
        lines[key] = row.line
        values = row.amounts("age_comps", row.values[-classes:])
        samples[key] = AgeSample(year=key[0], sex=_SEXES[sex], values=values)
    if not samples:
        return None
    return source.age_table(_one_gear(source, rows, 1 + shift), ages.start, samples.values())
