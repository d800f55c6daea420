"""Checks that a scenario's starting state and draws fit the stock that it belongs to."""

from collections.abc import Iterator

from mse_core.messages import InputError, unknown
from mse_core.stock.at_age import AtAge
from mse_core.stock.biology import Biology
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import Selectivity

SEX_PREFIXES = ("", "male_")


def check_scenario(
    scenario: Scenario, biology: Biology, gears: dict[str, Selectivity], years: range
) -> None:
    shape = [len(biology.ages)] * biology.sexes
    for field in ("numbers", "declared_numbers"):
        given = getattr(scenario, field)
        if given and ([len(row) for row in given] != shape or not any(given[0])):
            raise InputError(
                "{field} of {name} needs {sexes} list(s), one for each sex, of {ages} ages.",
                field=field,
                name=scenario.name,
                sexes=biology.sexes,
                ages=len(biology.ages),
            )
    if scenario.male_natural_mortality and not biology.males:
        raise InputError(
            "{name} is of one sex, but the stock has no males.", name="male_natural_mortality"
        )
    gears = gears | scenario.gears
    estimable = list(_single_parameters(biology, gears))
    for name in scenario.priors:
        if name not in estimable:
            raise unknown(f"prior of {scenario.name}", name, estimable)
    if scenario.draws is None:
        return
    allowed = set(_columns(scenario, biology, gears, years))
    for name in scenario.draws.columns:
        if name not in allowed:
            raise InputError(
                "Column '{column}' of the draws is no parameter of scenario {name}. "
                "docs/stocks.md lists the columns that a table of draws may have.",
                column=name,
                name=scenario.name,
            )
    for name, gear in gears.items():
        for field in type(gear).model_fields:
            for value in _extremes(scenario.draws.columns.get(f"{name}.{field}", ())):
                if not field.endswith(("_50", "_95")):
                    gear.replace(**{field: value})
    for name in gears:
        _check_rising(scenario, name, gears[name])


def _extremes(values: tuple[float, ...]) -> tuple[float, ...]:
    return (min(values), max(values)) if values else ()


def _check_rising(scenario: Scenario, name: str, gear: Selectivity) -> None:
    """The two points of a logistic curve are only valid as a pair."""
    assert scenario.draws
    columns, count = scenario.draws.columns, scenario.draws.count
    fields = [field for field in type(gear).model_fields if field.endswith(("_50", "_95"))]
    if len(fields) == 2:
        points = [columns.get(f"{name}.{f}", [getattr(gear, f)] * count) for f in fields]
        closest = min(zip(*points, strict=True), key=lambda pair: pair[1] - pair[0])
        gear.replace(**dict(zip(fields, closest, strict=True)))


def _single_parameters(biology: Biology, gears: dict[str, Selectivity]) -> Iterator[str]:
    yield from ("steepness", "natural_mortality")
    if biology.males:
        yield "male_natural_mortality"
    for name, gear in gears.items():
        if not isinstance(gear, AtAge):
            yield from (f"{name}.{field}" for field in type(gear).model_fields)


def _columns(
    scenario: Scenario, biology: Biology, gears: dict[str, Selectivity], years: range
) -> Iterator[str]:
    yield from ("b0", *_single_parameters(biology, gears))
    if scenario.steady and not scenario.numbers:
        yield "depletion"
    elif scenario.deviations is not None:
        yield from (f"deviation_{year}" for year in years[1:])
    by_age = ["numbers"] * bool(scenario.numbers)
    by_age += ["declared_numbers"] * bool(scenario.declared_numbers)
    for sex in SEX_PREFIXES[: biology.sexes]:
        series = [f"{sex}{name}" for name in by_age]
        series += [f"{n}.{sex}selectivity" for n, gear in gears.items() if isinstance(gear, AtAge)]
        yield from (f"{name}_{age:g}" for name in series for age in biology.ages)
    for year in scenario.record.years if scenario.record else ():
        yield from (f"recruits_{year}", f"spawning_{year}")
