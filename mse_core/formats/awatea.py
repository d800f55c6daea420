"""Input files of Awatea. Versions add and drop blocks, so each is found by its comment."""

import math
import re
from dataclasses import dataclass

from mse_core.formats.admb import Numbers, in_numbers, two_sexes
from mse_core.formats.reading import (
    AgeSample,
    AgeTable,
    Column,
    Prior,
    Reading,
    Selectivity,
    Sex,
)
from mse_core.messages import N_, InputError
from mse_core.stock.description import MAX_HISTORY
from mse_core.stock.life_history import ages_at_50_and_95
from mse_core.stock.note import remark, warning
from mse_core.stock.text import fold

_MOST_SERIES = 30
_MOST_ROWS = 5000
_GROWTH = {
    "weight_coefficient": "Bi-scalar",
    "weight_exponent": "bii exponent",
    "asymptotic_length": "L-infinity",
    "growth_rate": "k of the von",
    "age_at_zero_length": "t0 of the von",
}


@dataclass(frozen=True)
class _Shape:
    years: range
    max_age: int
    pooled_age: int
    first_age: int
    sexes: int
    fleets: list[str]
    cpues: list[str]
    surveys: list[str]


def is_awatea(text: str) -> bool:
    marks = (r"awatea|coleraine", r"number of cpue series", r"number of commercial fishing gears")
    return sum(bool(re.search(rf"#.*({m})", text[:20_000], re.IGNORECASE)) for m in marks) >= 2


def read_awatea(file: str, text: str) -> Reading:
    source = Numbers(file, text)
    scaled_recruitment = _scaled_recruitment(source)
    empirical_weights = _under(source, "Use W@A data", 1)[0]
    max_harvest_rate = _under(source, "Max Exploitation Rate", 1)[0]
    shape = _shape(source, text)
    priors = _priors(source, shape)
    fleets, surveys = len(shape.fleets), len(shape.surveys)
    cpues_on = _under(source, "CPUE likelihood Type", len(shape.cpues))
    fleet_ages_on = _under(source, "Commercial catch at age likelihood", fleets)
    surveys_on = _under(source, "Survey abundance likelihood", surveys, "survey (abun|index).* lik")
    units = _under(source, "Survey abundance units", surveys, "survey (abundance units|index type)")
    at_length = _under(source, "Survey vulnerability type", surveys)
    survey_ages_on = _under(source, "Survey catch at age likelihood", surveys)
    by_sex = {key: tuple(_under(source, name, shape.sexes)) for key, name in _GROWTH.items()}
    by_sex["natural_mortality"] = tuple(map(_centre, priors["natural_mortality"]))
    maturity = _under(source, "Maturity ogive", shape.max_age)
    if not 0 <= min(maturity) <= max(maturity) <= 1 or not any(maturity):
        raise InputError("{file}: maturity must be from 0 to 1, and not all 0.", file=file)

    columns = _catches(source, shape)
    columns += _indices(source, shape, cpues_on, cpue=True)
    columns += _indices(source, shape, surveys_on, cpue=False)
    ages = _ages(source, shape, fleet_ages_on, survey=False)
    ages += _ages(source, shape, survey_ages_on, survey=True)

    found = {key: values[0] for key, values in by_sex.items()}
    found["maturity_50"], found["maturity_95"] = ages_at_50_and_95(maturity)
    found["steepness"] = _centre(priors["steepness"][0])
    found["initial_depletion"] = priors["initial_recruitment"][0].start
    found["max_age"] = shape.max_age
    if (deviations := priors["deviations"][0]).shape:
        found["recruitment_sd"] = deviations.sd
    gears = _gears(shape.fleets, priors, "fleet") | _gears(shape.surveys, priors, "survey")
    by_length = [name for name, kind in zip(shape.surveys, at_length, strict=True) if kind == 2]

    held = N_("{file}: natural mortality and steepness are held at the means of their priors.")
    notes = [
        *(
            remark(N_("{file} switches {column} off, so it is left out."), file=file, column=name)
            for name in [c.name for c in columns if c.role == "ignore"]
        ),
        *(
            in_numbers(file, name)
            for name, unit in zip(shape.surveys, units, strict=True)
            if unit == 2
        ),
    ]
    if empirical_weights:
        template = N_("{file}: weights come from the growth curve, not from the table of weights.")
        notes.append(warning(template, file=file))
    if any(prior.start for prior in priors["initial_harvest_rate"]):
        template = N_("{file} starts from a fished stock. Give its size as initial_depletion.")
        notes.append(warning(template, file=file))
    return Reading(
        columns=tuple(columns),
        ages=tuple(ages),
        found=found,
        maturity=tuple(maturity),
        gears={name: gear for name, gear in gears.items() if name not in by_length},
        max_harvest_rate=max_harvest_rate if 0 < max_harvest_rate < 1 else None,
        by_sex=by_sex,
        priors=priors,
        scaled_recruitment=scaled_recruitment,
        notes=tuple(notes),
        fit_notes=(remark(held, file=file), *[two_sexes(file)] * (shape.sexes == 2)),
    )


def _scaled_recruitment(source: Numbers) -> bool | None:
    """None for a file without that switch."""
    try:
        source.find("Force exponentiated deviates")
    except InputError:
        return None
    return bool(source.whole("Force exponentiated deviates", 0, 1))


def _under(source: Numbers, name: str, count: int, pattern: str | None = None) -> list[float]:
    source.find(name, pattern)
    return source.vector(name, count)


def _count(source: Numbers, name: str, low: int, high: int, pattern: str | None = None) -> int:
    source.find(name, pattern)
    return source.whole(name, low, high)


def _shape(source: Numbers, text: str) -> _Shape:
    cpues = _count(source, "Number of CPUE series", 1, _MOST_SERIES)
    surveys = _count(source, "Number of survey series", 1, _MOST_SERIES)
    first = _count(source, "Start year of model", 0, 2500)
    last = _count(source, "End year of model", first + 1, first + MAX_HISTORY - 1)
    max_age = _count(source, "Max age in model", 3, 200)
    pooled_age = _count(source, "Age at which C@A data are pooled", 2, max_age)
    first_age = _count(source, "First age in C@A data", 1, pooled_age - 1)
    fleets = _count(source, "Number of commercial fishing gears", 1, _MOST_SERIES)
    sexes = _count(source, "Number of sexes", 1, 2)
    names = [
        _names(text, "commercial gears", "projection parameters", "Fleet", fleets),
        [f"{n} CPUE" for n in _names(text, "cpue indices", "survey indices", "Series", cpues)],
        _names(text, "survey indices", "commercial gears", "Survey", surveys),
    ]
    every = [name for group in names for name in group]
    if len(set(every)) < len(every):
        counted = iter(f"{name} {position}" for position, name in enumerate(every, 1))
        names = [[next(counted) for _ in group] for group in names]
    return _Shape(range(first, last + 1), max_age, pooled_age, first_age, sexes, *names)


def _names(text: str, start: str, stop: str, stem: str, count: int) -> list[str]:
    """The names listed in comments, if there is one for each series."""
    lines = [line.strip('#", \t') for line in text[:20_000].split("\n") if line.strip('#", \t')]
    folded = list(map(fold, lines))
    if start in folded and stop in folded:
        listed = lines[folded.index(start) + 1 : folded.index(stop)]
        if len(listed) == count:
            return [" ".join(name.split()) for name in listed]
    return [f"{stem} {position + 1}" for position in range(count)]


def _priors(source: Numbers, shape: _Shape) -> dict[str, tuple[Prior, ...]]:
    fleets, surveys = len(shape.fleets), len(shape.surveys)
    blocks = (
        ("r0", "R0", "r0", 1),
        ("steepness", "h (steepness)", "h steepness", 1),
        ("natural_mortality", "M (natural mortality)", None, shape.sexes),
        ("deviations", "log rec dev prior", None, 1),
        ("initial_recruitment", "Initial R", None, 1),
        ("initial_harvest_rate", "Initial u", "ini?tial u", shape.sexes),
        ("fleet_full", "S fullest", "s full", fleets),
        ("fleet_male_shift", "S full delta", None, fleets),
        ("fleet_log_left", "Log variance of left side", None, fleets),
        ("fleet_log_right", "Log variance of right", None, fleets),
        ("cpue_log_q", "Log q CPUE", None, len(shape.cpues)),
        ("survey_log_q", "Log q Survey", None, surveys),
        ("survey_full", "Survey L full", "survey [ls] full", surveys),
        ("survey_male_shift", "Survey L full delta", "survey [ls] full delta", surveys),
        ("survey_log_left", "Survey variance L", None, surveys),
        ("survey_log_right", "Survey variance R", None, surveys),
    )
    priors = {}
    for key, name, pattern, count in blocks:
        source.find(name, pattern)
        rows = source.table(name, count, len(Prior.model_fields))
        source.check_end(name, rows)
        for row in rows:
            source.within(row, name, row.values[0], -1000, 1000)
            source.within(row, name, row.values[3], 0, 20)
        priors[key] = tuple(
            Prior.parse(dict(zip(Prior.model_fields, row.values, strict=True))) for row in rows
        )
    return priors


def _centre(prior: Prior) -> float:
    """The mean of a normal or beta prior, or else the starting value."""
    if prior.phase > 0 and prior.shape == 5 and prior.mean + prior.sd > 0:
        return round(prior.mean / (prior.mean + prior.sd), 4)
    return prior.mean if prior.phase > 0 and prior.shape == 1 else prior.start


def _gears(
    names: list[str], priors: dict[str, tuple[Prior, ...]], kind: str
) -> dict[str, Selectivity]:
    """The left limb, exp(-(age - full)^2 / variance), as its ages at 50% and 95%."""
    gears = {}
    for name, full, left in zip(
        names, priors[f"{kind}_full"], priors[f"{kind}_log_left"], strict=True
    ):
        variance = math.exp(min(_centre(left), 15))
        half, most = (_centre(full) - math.sqrt(-variance * math.log(s)) for s in (0.5, 0.95))
        gears[name] = Selectivity(
            age_50=max(half, 0.1), age_95=max(most, half + 0.1, 0.2), held=full.phase < 0
        )
    return gears


def _catches(source: Numbers, shape: _Shape) -> list[Column]:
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


def _indices(source: Numbers, shape: _Shape, on: list[float], *, cpue: bool) -> list[Column]:
    title = "Total NCPUE data points" if cpue else "Number of survey data points"
    names = shape.cpues if cpue else shape.surveys
    count = _count(source, title, 0, _MOST_ROWS, "(total|number of) n?cpue" if cpue else None)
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
        role = "index" if on[position] else "ignore"
        columns += [
            source.column(name, role, values, gear=gear, fishery_dependent=cpue),  # type: ignore[arg-type]
            source.column(f"{name} CV", "error", errors, of=name),
        ]
    return columns


def _ages(source: Numbers, shape: _Shape, on: list[float], *, survey: bool) -> list[AgeTable]:
    title = (
        "Number of years with survey C@A data" if survey else "Number of commercial catch at age"
    )
    names = shape.surveys if survey else shape.fleets
    pattern = f"n.* {'survey' if survey else 'commercial'} (c a|catch at age)"
    count = _count(source, title, 0, _MOST_ROWS, pattern)
    if not any(on):
        # A block that is switched off holds dummy rows.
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
        if samples:
            tables.append(
                AgeTable(
                    name=name,
                    file=source.file,
                    first_age=shape.first_age,
                    samples=samples,
                    gear=name,
                    used=bool(on[position]),
                    start_age=max(starts, default=0),
                )
            )
    return tables
