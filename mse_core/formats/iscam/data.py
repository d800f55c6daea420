"""Data files of iSCAM: the layout with areas, groups and sexes, and the earlier one without."""

import re
from itertools import pairwise
from statistics import mean

from mse_core.equations.selectivity import LOGIT_95
from mse_core.formats.admb import AdmbInput, AdmbRow
from mse_core.formats.form import ages_at_50_and_95
from mse_core.formats.iscam import series
from mse_core.formats.iscam.series import END, NOT_BY_WEIGHT, IscamInput
from mse_core.formats.ledger import Unused, two_sexes
from mse_core.formats.reading import Column, Reading
from mse_core.messages import N_
from mse_core.names import fold

_BySex = dict[str, tuple[float, ...]]
_SCHEDULE = {
    "asymptotic_length": "linf",
    "growth_rate": "k",
    "age_at_zero_length": "to",
    "weight_coefficient": "a",
    "weight_exponent": "b",
    "maturity_50": "ah",
    "maturity_sd": "gh",
}
_KNOWN = {
    Unused.MATTERS: r".*\b(age?ing err\w*|age err\w*|mean (body )?(weights?|wt)|meanwt)\b.*",
    Unused.IDLE: r".*\b(delay diff\w*|kage|knife edge|ford walford|alpha g|rho g|wk)\b.*",
}
_WEIGHTS = re.compile(r"weights? at age|\bn ?wt ?(n?obs|tab)\b")


def is_iscam_data(text: str) -> bool:
    """Whether its comments name iSCAM or its variables."""
    marks = r"#.*(iscam|\bngear\b|\bnit_nobs\b|\bn?a_gears\b|\bsyr\b|youngest age)"
    return len(re.findall(marks, text[:200_000], re.IGNORECASE)) >= 2


def read_iscam_data(source: IscamInput, index_sd: float | None = None) -> Reading:
    """The data and life history. `index_sd` is the log-scale SD of an index of average weight."""
    maturity: list[float] = []
    if source.early:
        by_sex, allocation, catches = _early_start(source)
    else:
        allocation = source.vector("allocation", len(source.gears))
        by_sex = {key: tuple(source.vector(n, source.sexes)) for key, n in _SCHEDULE.items()}
        maturity = _maturity(source)
        catches = series.read_catches(source)
    _check_allocation(source, allocation, catches)
    columns = [c.replace(gear=c.name) for c in catches if any(c.values.values())]
    columns += series.read_indices(source, {c.name for c in columns}, index_sd)
    ages = series.read_ages(source)
    _account_for_end(source)

    found = {key: values[0] for key, values in by_sex.items()}
    found["maturity_95"] = found["maturity_50"] + max(LOGIT_95 * found.pop("maturity_sd"), 0.01)
    found["max_age"] = source.ages[-1]
    if maturity:
        found["maturity_50"], found["maturity_95"] = ages_at_50_and_95(maturity)
    return Reading(
        columns=tuple(columns),
        ages=tuple(ages),
        found=found,
        maturity=tuple(maturity),
        by_sex=by_sex,
        catch_timing="continuous",
        notes=source.close(_KNOWN),
        fit_notes=(two_sexes(source.file),) if source.sexes == 2 else (),
    )


def from_age_1(ages: range, values: list[float], younger: float = 0) -> list[float]:
    """A schedule for ages 1 and up. Fish under iSCAM's first age get the value `younger`."""
    return [younger] * (ages.start - 1) + values[max(1 - ages.start, 0) :]


def _early_start(source: IscamInput) -> tuple[_BySex, list[float], list[Column]]:
    """The allocation, perhaps each gear's catch_type, perhaps M, growth, maturity and catches."""
    listed: list[tuple[float, AdmbRow]] = []
    first = source.behind
    while source.ahead and source.ahead[0].values[0] != source.years.start:
        row = source.next_row("catch")
        listed += [(value, row) for value in row.values]
    values = [value for value, _ in listed]
    gears, size = len(source.gears), len(_SCHEDULE)
    if len(values) - size not in (gears, gears + 1, 2 * gears, 2 * gears + 1):
        raise first.wrong_length("allocation, linf ... gh", len(values), gears + size)
    schedule: _BySex = {key: (value,) for key, value in zip(_SCHEDULE, values[-size:], strict=True)}
    types = listed[gears:-size]
    if len(types) == gears + 1 or (len(types) == 1 and (gears > 1 or types[0][0] % 1)):
        schedule["natural_mortality"] = (types.pop()[0],)
    rows = source.part_of_table("catch", len(source.years), 1 + gears)
    catches = [
        source.column(g, "catch", (row.point(0, i) for row in rows))
        for i, g in enumerate(source.gears, 1)
    ]
    for (kind, row), catch in zip(types, catches, strict=False):
        if any(catch.values.values()) and row.within("catch_type", kind, 1, 3) != 1:
            raise source.error(NOT_BY_WEIGHT, line=row.line)
    return schedule, values[:gears], catches


def _maturity(source: IscamInput) -> list[float]:
    """Reads on to the number of catches, past settings that only some versions have."""
    between = []
    for count, first in pairwise(source.ahead):
        if len(count.values) == 1 and len(first.values) > 2 and first.values[0] > 1000:
            break
        between.append(source.pass_row("nCtNobs"))
        if len(between) > 40:
            template = N_("{file}: no table of catches follows line {line}.")
            raise source.error(template, line=between[0].line)
    if len(between) < 2 or between[0].values not in ([0], [1]):
        return []
    switch, first, *rest = between
    if switch.values == [0]:
        source.take([switch])
        source.leave(Unused.IDLE, "d_maturityVector", first.line)
        return []
    values = source.take([switch, first])[1:]
    while len(values) < len(source.ages) and rest and not rest[0].comments:
        values += source.take([rest.pop(0)])
    if len(values) != len(source.ages):
        raise first.wrong_length("d_maturityVector", len(values), len(source.ages))
    values = from_age_1(source.ages, values)
    source.check_maturity(values)
    return values


def _check_allocation(source: AdmbInput, allocation: list[float], catches: list[Column]) -> None:
    """Future quotas are split here as in the last year that had a catch."""
    fished = [year for catch in catches for year, value in catch.values.items() if value > 0]
    if not fished or sum(allocation) <= 0:
        return
    latest = [max(catch.values[max(fished)], 0) for catch in catches]
    theirs, ours = ([round(100 * v / sum(row)) for v in row] for row in (allocation, latest))
    if theirs != ours:
        template = N_(
            "{file} allocates future catch among its gears as {theirs}%. Here it is split as in "
            "{year}: {ours}%."
        )
        shown = {"theirs": "/".join(map(str, theirs)), "ours": "/".join(map(str, ours))}
        source.warn(template, year=max(fished), **shown)


def _account_for_end(source: IscamInput) -> None:
    """The weights at age. Other blocks before or after the closing mark are left to the ledger."""
    rest = source.ahead
    if not (ends := [place for place, row in enumerate(rest) if row.values == [END]]):
        raise source.error(N_("{file} does not end with iSCAM's mark, 999. Is it cut short?"))
    source.take([rest[ends[-1]]])
    ages, rows, within = len(source.ages), [], False
    for row in rest[: ends[-1]]:
        table = len(row.values) - ages in (1, 5) and abs(row.values[0]) > 1000
        if row.comments or row.heading:
            within = table or bool(_WEIGHTS.search(fold(row.heading)))
        rows += [row] * (table or within)
    yearly = [row.values[-ages:] for row in rows if len(row.values) > ages]
    if not (yearly := [weights for weights in yearly if min(weights) > 0]):
        source.leave_block(Unused.IDLE, rows)
        return
    usual = [mean(by_year) for by_year in zip(*yearly, strict=True)]
    levels = [round(100 * mean(w / u for w, u in zip(y, usual, strict=True))) for y in yearly]
    template = N_(
        "{file}: weights come from the growth curve, not from its table of weights at age. In that "
        "table fish weigh from {low}% to {high}% of their average, and {last}% in its last row. "
        "Such changes will pass for changes in the number of fish."
    )
    lines = (row.line for row in rows)
    source.warn(template, *lines, low=min(levels), high=max(levels), last=levels[-1])
