"""The input file of Punt's rebuilding program, version 2.8 (Hamel 2005, Appendix 3), and
the later layout that Stock Synthesis writes for it.

Values come in a fixed order. Numbers of fish are in thousands, and weights in kg.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mse_core.formats.admb import AdmbInput, AdmbRow
from mse_core.formats.ledger import Unused
from mse_core.formats.reading import Reading
from mse_core.formats.registry import FileFormat, InputFile
from mse_core.messages import N_
from mse_core.names import slug
from mse_core.stock.description import MAX_HISTORY, Stock

Values: TypeAlias = Sequence[float]

_FISH_PER_UNIT = 1000
_GEAR = "fishery"
_SURVEY = "simulated_survey"
# The file has no survey. Its values are simulated once the stock is built.
_SIMULATED = {"label": N_("Simulated survey"), "unit": "t", "gear": _GEAR, "sd": 0.3}
_SOURCES = {1: "recruits", 2: "recruits-per-spawner", 3: "curve"}
_POOLS = {"recruits": "recruit_years", "recruits-per-spawner": "per_spawner_years"}
_NO_B0 = N_("{file} flags no year as 'in B0'.")
_STARTS_WITH_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?\.?\d")
_PROBABILITIES = {1: 0.5, 2: 0.6, 3: 0.7, 4: 0.8, 5: 0.9}
_AS_SPR = 3
# What later versions add, by its comment
_KNOWN = {
    Unused.IDLE: (
        r"discount rate|projection type|calculate coefficients.*|number of replicates.*"
        r"|random number seed|yrs to define t ?target.*|year for probability of recovery"
        r"|use bisection.*|parameters of implementa\w* error|(48b )?b1target"
    ),
    Unused.MATTERS: r"sigma assessment error|pstar",
}
# Options of later versions that are not supported, each with the value at which it is off
_OFF_AT = {
    "truncate the series": 0,
    "set f to fmsy": 0,
    "maximum possible f": -1,
    "constrain catches by the abc": 2,
    "implementation error": 0,
    "fixed catch project": 0,
    "(48a )?special catch options": 0,
    "time varying weight": 0,
    "cv of implementation error": 0,
}


class _Sex(NamedTuple):
    """One sex's lists by age. The weight and selectivity are those of all fleets together."""

    weight: Values
    selectivity: Values
    mortality: Values
    numbers: Values
    declared_numbers: Values


class _Options(NamedTuple):
    """`terms` are fields of `RebuildingTerms`, and `defaults` are those of procedures.

    `split` is each fleet's part of the fishing mortality. `drawn` asks for a file of draws.
    """

    steepness: float
    recruitment_sd: float
    autocorrelation: float
    terms: dict[str, Any]
    defaults: dict[str, float]
    split: list[float]
    drawn: bool


def is_rebuilder(file: InputFile) -> bool:
    """Whether it has the comments that head the program's input."""
    marks = r"(?i)year\s+declared\s+overfished|age\s+range\s+to\s+consider"
    return bool(re.search(marks, file.text[:5000]))


def read_rebuilder(given: InputFile) -> Reading:
    """A whole stock, because the file gives the present numbers at age and nothing to fit."""
    file, text = given.name, given.text
    lines = [line.strip(' \t\r,;"') for line in text.split("\n")]
    title = _text_under(lines, "title")
    draws_file = _text_under(lines, "file with multiple")
    _text_under(lines, "file with time series")
    # Printed copies have lost some of their comment marks.
    marked = [line if _STARTS_WITH_NUMBER.match(line) else f"#{line.lstrip('#')}" for line in lines]
    source = AdmbInput(file, "\n".join(marked))

    sexes = source.whole("Number of sexes", 1, 2)
    youngest, oldest = source.wholes("Age range to consider", 2, 0, 200)
    fleets = source.whole("Number of fleets", 1, 100)
    first_year = source.whole("First year of projection", 1, 2500)
    declared = source.whole("Year declared overfished", 1, 2500)
    # Later versions have the number of simulations where 2.8 has a switch.
    later, drawn = bool(source.ahead) and source.ahead[0].values[0] > 2, False
    if later:
        _idle(source, "Number of simulations", "Maximum number of years")
        drawn = bool(source.vector("Conduct projections with multiple starting values", 1)[0])
        _idle(source, "Number of parameter vectors")
    plus_group = source.whole("Is the maximum age a plus-group", 1, 2) == 1
    if oldest < max(youngest, 1) + 2:
        raise source.unsupported("fewer than three ages")
    if not plus_group:
        raise source.unsupported("a maximum age that is not a plus-group")
    recruitment = _SOURCES[source.whole("Generate future recruitments", 1, 3)]
    for option in ("Constant catch projections", "Fishing mortality as an actual rate"):
        if source.whole(option, 1, 2) == 2:
            _ignored(source, option)
    years_to_recover = source.whole("Pre-specify the year of recovery", -1, 500)

    ages = oldest - youngest + 1
    fecundity = _amounts(source, "Fecundity-at-age", ages)
    fished = [[_fleet(source, ages) for _ in range(fleets)] for _ in range(sexes)]
    present = [_mortality_and_numbers(source, ages) for _ in range(sexes)]
    at_declaration = [_amounts(source, "Age-structure at declaration", ages) for _ in range(sexes)]
    if source.whole("Year for Tmin Age-structure", 1, 2500) != declared:
        option = "a year for the Tmin age-structure that is not the year declared overfished"
        raise source.unsupported(option)
    if not later:
        _idle(source, "Number of simulations")
    record = _record(source)
    catches = _catches(source, first_year)
    options = _read_options(source, first_year + len(catches), fleets, later=later)
    by_sex = [
        _Sex(*_one_fleet(own, options.split), *now, then)
        for own, now, then in zip(fished, present, at_declaration, strict=True)
    ]
    if youngest == 0:
        record = _from_age_1(source, record, by_sex)
        youngest, fecundity = 1, fecundity[1:]
        by_sex = [_Sex(*(row[1:] for row in sex)) for sex in by_sex]

    # With no catch already set, the numbers wait out a year of history until the projection.
    years = range(first_year - (not catches), first_year + len(catches))
    unfished = [record["spawning"][y - record["first_year"]] for y in record["unfished_years"]]
    stock = {
        "format": 1,
        "name": slug(title or file, "stock", "-"),
        "title": title[:200] or file,
        "source": file,
        "unit": "t",
        "first_year": years[0],
        "last_year": years[-1],
        "catch_timing": "continuous",
        "biology": _biology(range(youngest, oldest + 1), fecundity, by_sex, options),
        "gears": {_GEAR: _by_sex(youngest, [sex.selectivity for sex in by_sex])},
        "fleets": {
            _GEAR: {"label": N_("Catch already set"), "gear": _GEAR, "landings": catches or [0]}
        },
        "indices": {_SURVEY: _SIMULATED | {"values": [1] * len(years)}},
        "management": {
            "gear": _GEAR,
            "survey": _SURVEY,
            "catch_rate": _SURVEY,
            "first_year": years[0],
            "simulated_past": True,
            "horizon": 50,
            "periods": ["1-10", "11-50"],
        },
        "rebuilding": options.terms
        | {"declared": declared}
        | ({"by": years.stop + years_to_recover} if years_to_recover > 0 else {}),
        "defaults": options.defaults,
        "scenarios": [
            {
                "name": "Base",
                "label": N_("The assessment's best estimate"),
                "steepness": options.steepness,
                "b0": fmean(unfished),
                "depletion": min(record["spawning"][-1] / fmean(unfished), 1),
                "steady": not catches,
                "numbers": [_in_fish(sex.numbers) for sex in by_sex],
                "declared_numbers": [_in_fish(sex.declared_numbers) for sex in by_sex],
                "recruitment": recruitment,
                "record": record,
            }
        ],
    }
    if recruitment in _POOLS and not record[_POOLS[recruitment]]:
        raise source.error(N_("{file} flags no year to pick future recruits from."))
    return Reading(
        title=title,
        stock=Stock.parse(stock),
        draws_file=(draws_file or "?") if drawn or options.drawn else "",
        fish_per_unit=_FISH_PER_UNIT,
        notes=source.close(_KNOWN),
    )


def _text_under(lines: list[str], heading: str) -> str:
    """Take out the line of text below a heading, since it may well start with a digit."""
    filled = [row for row, line in enumerate(lines) if line]
    for row, following in pairwise(filled):
        headed = " ".join(lines[row].lstrip("#").lower().split()).startswith(heading)
        if headed and not lines[following].startswith("#"):
            text, lines[following] = lines[following], ""
            return text
    return ""


def _amounts(source: AdmbInput, name: str, count: int) -> tuple[float, ...]:
    values = source.vector(name, count)
    return source.behind.amounts(name, values)


def _fleet(source: AdmbInput, ages: int) -> tuple[Values, Values]:
    return _amounts(source, "Weight", ages), _amounts(source, "Selectivity", ages)


def _mortality_and_numbers(source: AdmbInput, ages: int) -> tuple[Values, Values]:
    """One M for all ages may be listed too many times, as it is in the printed file."""
    same: list[float] = []
    for row in source.ahead:
        if (same and row.comments) or set(row.values) != {source.ahead[0].values[0]}:
            break
        same += row.values
    if len(same) > ages:
        template = N_("{file} lists M {found} times for {ages} ages. It is the same each time.")
        source.warn(template, found=len(same), ages=ages)
    mortality = _amounts(source, "M", max(len(same), ages))[:ages]
    return mortality, _amounts(source, "Current age-structure", ages)


def _record(source: AdmbInput) -> dict[str, Any]:
    name = "Historical data"
    count = source.whole("Number of historical years", 1, MAX_HISTORY)
    top = source.ahead[0] if source.ahead else AdmbRow(source.file, 0, [])
    if len(top.values) > 1 and top.values[1] == top.values[0] + 1 and top.values[-1] > 1:
        # Stock Synthesis lists all the years, then all the recruits, and so on.
        lists = [source.vector(name, count) for _ in range(6)]
        rows = [top._replace(values=list(values)) for values in zip(*lists, strict=True)]
    else:
        rows = source.table(name, count, 6)
    first = rows[0].year(0)
    for year, row in enumerate(rows, first):
        row.whole(0, "year", year, year)
        row.amounts(name, row.values)

    def flagged(column: int) -> list[int]:
        flags = [row.whole(column, name, 0, 1) for row in rows]
        return [year for year, flag in enumerate(flags, first) if flag]

    if not flagged(3):
        raise source.error(_NO_B0)
    return {
        "first_year": first,
        "recruits": _in_fish([row.values[1] for row in rows]),
        "spawning": [row.values[2] for row in rows],
        "unfished_years": flagged(3),
        "recruit_years": flagged(4),
        "per_spawner_years": flagged(5),
    }


def _one_fleet(fleets: list[tuple[Values, Values]], split: Values) -> tuple[Values, Values]:
    """The weight and selectivity of the one fleet that kills and lands what all of them do."""
    if len(fleets) == 1:
        return fleets[0]
    weights, selectivities = np.array(fleets).swapaxes(0, 1)
    parts = selectivities * np.array(split)[:, np.newaxis] / sum(split)
    weight = np.average(weights, axis=0, weights=np.where(parts.any(axis=0), parts, 1))
    return weight.tolist(), parts.sum(axis=0).tolist()


def _from_age_1(source: AdmbInput, record: dict[str, Any], sexes: list[_Sex]) -> dict[str, Any]:
    """The record with each year's newborn fish counted a year later, as those that survive."""
    template = N_(
        "{file} starts at age 0, and the model at age 1. Recruits are those that survive their "
        "first year. The newborn of the first year are drawn like later ones, and none is caught; "
        "in the file they are {percent}% vulnerable."
    )
    share = max(s.selectivity[0] for s in sexes) / (max(max(s.selectivity) for s in sexes) or 1)
    (source.warn if share > 0.01 else source.remark)(template, percent=round(100 * share))
    born = record["recruits"]
    last = record["first_year"] + len(born) - 1
    flagged = {
        name: [year + 1 for year in years if year < last]
        for name, years in record.items()
        if name.endswith("_years")
    }
    if not flagged["unfished_years"]:
        raise source.error(_NO_B0)
    survival = math.exp(-sexes[0].mortality[0])
    return record | flagged | {"recruits": [n * survival for n in [born[0], *born[:-1]]]}


def _catches(source: AdmbInput, first_year: int) -> list[float]:
    name = "Pre-specified catches"
    rows = source.table(name, source.whole("Number of years with pre-specified catches", 0, 100), 2)
    for year, row in enumerate(rows, first_year):
        row.whole(0, "year", year, year)
    return [row.amounts(name, row.values)[1] for row in rows]


def _biology(ages: range, fecundity: Values, sexes: list[_Sex], options: _Options) -> object:
    """Each sex's M is that of its oldest age, and the other ages' are relative to it."""
    own = [
        {"natural_mortality": s.mortality[-1], "growth": {"first_age": ages[0], "values": s.weight}}
        for s in sexes
    ]
    relative = [[m / (sex.mortality[-1] or 1) for m in sex.mortality] for sex in sexes]
    varies = any(len(set(sex.mortality)) > 1 for sex in sexes)
    return own[0] | {
        "recruitment_age": ages[0],
        "max_age": ages[-1],
        "recruitment_sd": options.recruitment_sd,
        "recruitment_autocorrelation": options.autocorrelation,
        "maturity": {"first_age": ages[0], "values": fecundity},
        "relative_mortality": _by_sex(ages[0], relative) if varies else None,
        "males": own[1] if own[1:] else None,
    }


def _by_sex(first_age: int, rows: Sequence[Values]) -> dict[str, Any]:
    return {"first_age": first_age, **dict(zip(("values", "males"), rows, strict=False))}


def _in_fish(thousands: Values) -> list[float]:
    return [round(value * _FISH_PER_UNIT, 6) for value in thousands]


def _ignored(source: AdmbInput, option: str) -> None:
    template = N_("{file}: the option '{option}' is not supported, and has no effect here.")
    source.warn(template, option=option)


def _passed_over(source: AdmbInput, option: str, count: int = 1, usual: float = 0) -> None:
    if source.vector(option, count)[0] == usual:
        source.leave(Unused.IDLE, option)
    else:
        _ignored(source, option)


def _idle(source: AdmbInput, *options: str) -> None:
    for option in options:
        source.vector(option, 1)
        source.leave(Unused.IDLE, option)


def _read_options(source: AdmbInput, first_free: int, fleets: int, *, later: bool) -> _Options:
    """`first_free` is the first year whose catch is not already set.

    Version 2.8 has a fixed order. `later` ones add and drop options, so their comments are used.
    """
    option = "Number of future recruitments to override"
    if overrides := source.whole(option, 0, 500):
        _ignored(source, option)
        source.part_of_table(option, overrides, 3, 2, 1)
    option = "Which probability to produce detailed results for"
    if (choice := source.whole(option, 1, 99)) not in _PROBABILITIES:
        _ignored(source, option)
    steepness, sd, autocorrelation = source.vector("Steepness sigma-R Auto-correlation", 3)
    (limit_spr,) = source.vector("Target SPR rate", 1)
    terms: dict[str, Any] = {"probability": _PROBABILITIES.get(choice, 0.5), "limit_spr": limit_spr}

    def move_to(name: str, pattern: str | None = None) -> str:
        return source.find(name, pattern) if later else name

    if not later:
        _passed_over(source, "Target SPR information", 2)
        _idle(source, "Discount rate")
        _passed_over(source, "Truncate the series when 0.4B0 is reached")
        _passed_over(source, "Set F to FMSY once 0.4B0 is reached")
        _idle(source, "Percentage of FMSY which defines Ftarget")
        _passed_over(source, "Maximum possible F for projection", usual=-1)
        _passed_over(source, "Conduct MacCall transition policy")
    recovery = source.whole(move_to("Definition of recovery", "defini?tion of recovery"), 1, 2)
    terms["recovery"] = "reached-by" if recovery == 2 else "above-in"
    if not later:
        _passed_over(source, "Results for 0.5 prob for various Ttargets", usual=1)
    cutoff, upper = source.vector(move_to("Definition of the 40-10 rule"), 2)
    drawn = False
    if not later:
        _passed_over(source, "Produce the risk-reward plots")
        _passed_over(source, "Calculate coefficients of variation")
        _idle(source, "Number of replicates to use", "Random number seed")
        drawn = bool(source.vector("Conduct projections for multiple starting values", 1)[0])
        _idle(source, "Number of parameter vectors")
    move_to("User-specific projection")
    terms["spr"] = _own_projection(source, first_free)
    move_to("Split of Fs")
    split = _split(source, fleets)
    if later:
        _account_for_later(source)
    else:
        _passed_over(source, "Time varying weight-at-age")
    if target := source.take(source.block("target depletion")[:1]):
        terms["target"] = target[0]
    defaults = {"forty-ten.cutoff": cutoff / 100, "forty-ten.upper": upper / 100}
    return _Options(steepness, sd, autocorrelation, terms, defaults, split, drawn)


def _account_for_later(source: AdmbInput) -> None:
    for pattern, off in _OFF_AT.items():
        rows = source.block(pattern)[:1]
        if rows and rows[0].values[0] != off:
            source.take(rows)
            _ignored(source, rows[0].heading)
        else:
            source.leave_block(Unused.IDLE, rows)


def _own_projection(source: AdmbInput, first_free: int) -> float | None:
    """The plan's SPR, if the user's projection is one SPR from the first free year on."""
    wanted = source.next_row("User-specific projection").values[0]
    rows = []
    while (values := source.part_of_table("Catches and Fs", 1, 3)[0].values)[0] != -1:
        rows.append(values)
    if not wanted:
        source.leave(Unused.IDLE, "User-specific projection")
    elif len(rows) == 1 and rows[0][:2] == [first_free, _AS_SPR]:
        return rows[0][2]
    else:
        _ignored(source, "User-specific projection, other than at one SPR")
    return None


def _split(source: AdmbInput, fleets: int) -> list[float]:
    """That of the last year listed, which holds from then on."""
    name, splits = "Split of Fs", []
    while source.ahead and source.ahead[0].values[0] != -1:
        splits.append(source.vector(name, 1 + fleets)[1:])
    source.next_row(name)
    if fleets == 1:
        return [1]
    if not splits or min(splits[-1]) < 0 or not any(splits[-1]):
        raise source.lacking(name)
    if any(split != splits[-1] for split in splits):
        _ignored(source, "Split of Fs that changes by year")
    template = N_(
        "{file}: its {count} fleets are joined into one, with their fishing mortality split as "
        "{split}. Catches are those of all together."
    )
    shown = " : ".join(f"{part:g}" for part in splits[-1])
    source.remark(template, count=fleets, split=shown)
    return splits[-1]


FORMAT = FileFormat("Rebuilder", is_rebuilder, read_rebuilder, listed=False)
