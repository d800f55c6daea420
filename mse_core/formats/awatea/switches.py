"""The blocks of an Awatea file that only some versions have, or that are usually at rest."""

import math
from collections.abc import Callable, Sequence

from mse_core.formats.admb import MID_YEAR, AdmbInput, AdmbRow
from mse_core.formats.ledger import NO_LENGTHS, Unused
from mse_core.formats.reading import Column, StatedPrior
from mse_core.messages import N_, InputError

# Settings of Awatea's own run and projections, and what only its fits to lengths need
KNOWN = {
    Unused.IDLE: (
        r"1st col for data.*|debugger.*|penalty multiplier.*|initial gear.*|gear used in proj.*"
        r"|(first length|length increment|number of length classes|length at which c l).*"
        r"|strategy.*|end year of projections|(start|end|step) strategy|assessment (cv|rho|seed)"
        r"|rec seed|dummy variable.*|sigma l a.*|mean length of age 1.*|length at oldest age"
        r"|s d of length at age.*|cv of length at m.*|vinit|(n\w*|dummy data)\b.*\bc l\b.*"
        r"|(commercial|survey) c l\b.*|no of weight at age.*|weight at age on annual basis"
    )
}


def _fixed_at(value: float) -> Callable[[AdmbRow], bool]:
    return lambda row: row.values[0] < 0 and row.values[-1] == value


def _off(row: AdmbRow) -> bool:
    return max(row.values) <= 0


# Each block that this model lacks, and how to tell that a row of it has no effect
_AT_REST: dict[str, Callable[[AdmbRow], bool]] = {
    "log init dev": _fixed_at(0),
    "plus scale": _fixed_at(1),
    "error s full": _fixed_at(0),
    "error variance l": _fixed_at(0),
    "error variance r": _fixed_at(0),
    "log q cpue error": _fixed_at(0),
    "fraction recruiting": lambda row: len(set(row.values)) == 1,
    **dict.fromkeys(("length at age 1", "l an ", "k von bert"), lambda row: row.values[0] < 0),
    "length at age likelihood": _off,
}
_LENGTH_FITS = (
    "commercial catch at length lik",
    "survey no sex c l lik",
    "survey catch at length lik",
)
_TIMINGS = [
    f"prop of {deaths} removed .*{series}"
    for series in ("cpue", "commercial catch", "survey catch")
    for deaths in ("natural mortality", "catch")
]


def priors_in(name: str, rows: Sequence[AdmbRow]) -> tuple[StatedPrior, ...]:
    """One prior from each row."""
    fields = StatedPrior.model_fields
    for row in rows:
        row.check_length(name, len(fields))
        row.whole(0, name, -1000, 1000)
        row.whole(3, name, 0, 20)
    return tuple(StatedPrior.parse(dict(zip(fields, row.values, strict=True))) for row in rows)


def account_for_switches(source: AdmbInput) -> None:
    """Say of each feature that this model lacks whether the file has it switched on."""
    for pattern, at_rest in _AT_REST.items():
        rows = source.block(pattern)
        source.leave_block(Unused.IDLE if all(map(at_rest, rows)) else Unused.MATTERS, rows)
    for rows in map(source.block, _LENGTH_FITS):
        if all(map(_off, rows)):
            source.leave_block(Unused.IDLE, rows)
        else:
            source.warn(NO_LENGTHS, *(row.line for row in rows))
    for rows in map(source.block, _TIMINGS):
        if all(set(row.values) == {MID_YEAR} for row in rows):
            source.take(rows)
        else:
            template = N_(
                "{file}: '{name}' is not 0.5, but the middle of the year is used. That distorts "
                "the series where fishing has changed much."
            )
            source.warn(template, *(row.line for row in rows), name=rows[0].heading)
    rows = source.block("age?ing error")
    if all(row.values[age : age + 1] == [1] for age, row in enumerate(rows)):
        source.leave_block(Unused.IDLE, rows)
    else:
        template = N_(
            "{file}: its ageing error is not used, and ages are taken as exact. Strong and weak "
            "year classes will look more alike than they are."
        )
        source.warn(template, *(row.line for row in rows))


def second_mortality(source: AdmbInput, max_age: int, mortality: float) -> list[float]:
    """Multipliers of the first sex's M by age from 1, if older fish have an M of their own."""
    ages, rates = source.block("agem2"), source.block(r"m2\b")
    if not ages or not rates:
        return []
    if min(starts := [age for row in ages for age in row.values]) > max_age:
        source.leave_block(Unused.IDLE, ages)
        source.leave_block(Unused.IDLE, rates)
        return []
    source.take([*ages, *rates])
    if (older := priors_in("M2", rates)[0].centre) <= 0 or mortality <= 0:
        raise InputError("Natural mortality must be above 0 at every age.")
    template = N_("{file}: from age {age}, natural mortality is {older} in place of {younger}.")
    source.remark(template, age=math.ceil(starts[0]), older=older, younger=mortality)
    return [older / mortality if age >= starts[0] else 1 for age in range(1, max_age + 1)]


def with_powers(source: AdmbInput, columns: list[Column], cpues: list[str]) -> list[Column]:
    """CPUE = q B^beta. A fixed beta is undone, errors and all, and an estimated one is fitted."""
    if not (rows := source.block("logbetacpue")):
        return columns
    if len(rows) != len(cpues):
        raise rows[0].wrong_length("LogBetaCPUE", len(rows), len(cpues))
    source.take(rows)
    used = {column.name for column in columns if column.role == "index"}
    changed = {column.name: column for column in columns}
    for name, prior in zip(cpues, priors_in("LogBetaCPUE", rows), strict=True):
        if name in changed and prior.phase > 0:
            changed[name] = changed[name].replace(fitted_power=True)
            template = N_(
                "{file} estimates a power for {column}. It is fitted without the file's prior, so "
                "the series says little about how far the stock has fallen."
            )
            if name in used:
                source.warn(template, column=name)
        elif name in changed and prior.start:
            power = math.exp(max(min(prior.start, 3), -3))
            index, error = changed[name], changed[f"{name} CV"]
            top = max(index.values.values())
            values = {
                y: top * (v / top) ** (1 / power) if v > 0 else v for y, v in index.values.items()
            }
            changed[name] = index.replace(values=values)
            errors = {year: value / power for year, value in error.values.items()}
            changed[error.name] = error.replace(values=errors)
            template = N_(
                "{file} has {column} follow the stock to the power {power}. Its values and errors "
                "are rescaled to be in proportion to the stock, and so must any new ones be."
            )
            if name in used:
                source.warn(template, column=name, power=power)
    return list(changed.values())


def logistic_curves(source: AdmbInput) -> bool:
    """Whether any selectivity is of a type whose parameters are not those of a half-Gaussian."""
    kinds = source.take(source.block("commercial selectivity type"))
    kinds += source.take(source.block("survey selectivity type .*(double|logistic)"))
    if other := any(kind != 1 for kind in kinds):
        template = N_(
            "{file} has logistic selectivity, whose parameters are not read. Each gear's curve is "
            "fitted to its age samples, or else is that of the main fishery."
        )
        source.warn(template)
    return other
