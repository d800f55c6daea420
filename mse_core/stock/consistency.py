"""Checks that the parts of a stock's description agree with one another."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mse_core.messages import N_, InputError, Worded, check_length, check_name, check_range
from mse_core.stock.at_age import AtAge
from mse_core.stock.biology import Biology
from mse_core.stock.draws import SEX_PREFIXES, Draws
from mse_core.stock.note import CAUTIONS
from mse_core.stock.packed import unpack
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import Selectivity

if TYPE_CHECKING:
    from mse_core.stock.description import Stock


_NO_MALES = N_("{name} is of one sex, but the stock has no males.")


def check_stock(stock: "Stock") -> None:
    """Raise an `InputError` for the first fault that no single field shows."""
    _check_names(stock)
    _check_replays(stock)
    _check_series(stock)
    _check_optional_parts(stock)
    _check_gears_catch_fish(stock)
    _check_releases_and_sampling(stock)


def _check_names(stock: "Stock") -> None:
    for group in (stock.fleets, stock.indices, stock.ages):
        for name, series in group.items():
            check_name(Worded(N_("gear of {name}"), name=name), series.gear, stock.gears)
    for name, ages in stock.ages.items():
        if ages.fleet is not None:
            check_name(Worded(N_("fleet of {name}"), name=name), ages.fleet, stock.fleets)
    check_name("management.gear", stock.management.gear, stock.gears)
    continuing = stock.continuing_indices
    check_name(
        Worded(N_("management.survey (an index with an sd)")), stock.management.survey, continuing
    )
    check_name("management.catch_rate", stock.management.catch_rate, stock.indices)
    others = [index for index in stock.indices if index != stock.management.survey]
    for name in stock.management.other_surveys:
        check_name("management.other_surveys", name, others)
        others.remove(name)
        used = stock.indices[name].values[stock.management.first_year - stock.first_year :]
        if sum(value is not None for value in used) < 3:
            raise InputError("Assessments need 3 or more values of {name}.", name=name)
    for caution in stock.cautions:
        check_name("caution", caution, CAUTIONS)
    known = {"indices": [*stock.indices], "ages": [*stock.ages], "releases": [*stock.fleets]}
    for scenario in stock.scenarios:
        for name in scenario.observation.hyperstable:
            check_name(
                Worded(N_("hyperstable index of {name}"), name=scenario.name), name, stock.indices
            )
        for data, weights in scenario.conditioning.weights:
            for name in weights:
                check_name(
                    Worded(N_("weights.{data} of {name}"), data=data, name=scenario.name),
                    name,
                    known[data],
                )
        for name in scenario.gears:
            check_name(Worded(N_("gear of {name}"), name=scenario.name), name, stock.gears)
    names = [scenario.name for scenario in stock.scenarios]
    if len(set(names)) < len(names):
        raise InputError("Scenario names must differ: {names}.", names=", ".join(names))


def _check_replays(stock: "Stock") -> None:
    """Only format 2 can hold a replay, and only a stock that replays has the fields for one."""
    for scenario in stock.scenarios:
        check_replay(stock, scenario)
    counted = [index.gear for index in stock.indices.values() if index.in_numbers]
    if not stock.replays:
        check_range("recruitment_age", stock.biology.recruitment_age, 1, stock.biology.max_age)
        if counted or stock.spawning_unit or stock.notes:
            raise InputError("spawning_unit, notes and in_numbers are for a stock that replays.")
        return
    if stock.catch_timing != "continuous" or stock.size_limit or stock.biology.ageing_error:
        raise InputError(
            "A stock that replays an assessment needs a catch_timing of continuous, and can have "
            "no size_limit or ageing_error."
        )
    gears = [stock.management.gear]
    for group in (stock.fleets, stock.indices, stock.ages):
        gears += [series.gear for series in group.values()]
    for gear in (gear for gear in counted if gears.count(gear) > 1):
        raise InputError("An index in numbers needs gear {name} to itself.", name=gear)
    if not all(note.is_plain for note in stock.notes):
        raise InputError("The braces in a note must hold the names of its values.")


def check_replay(stock: "Stock", scenario: Scenario) -> None:
    """A scenario replays if and only if the others do, with tables of the stock's size."""
    if (replay := scenario.replay) is None and not stock.replays:
        return
    if replay is None or not stock.replays or stock.format == 1:
        raise InputError(
            "Scenario {name}: either all scenarios have a replay, in format 2, or none has.",
            name=scenario.name,
        )
    # The tables go by place, and a program that sorts a file's keys would swap the fleets.
    names, labels = [f.name for f in replay.future.fleets], [f.label for f in stock.fleets.values()]
    if names != labels and sorted(names) == sorted(labels):
        raise InputError(
            "The fleets must stay in the order of the assessment: {names}.", names=", ".join(names)
        )
    shape = (stock.biology.sexes, len(stock.biology.ages))
    lengths = {len(stock.years): [replay.numbers, *replay.past.tables()]}
    lengths[1] = [*lengths.get(1, ()), replay.following, *replay.future.tables()]
    futures = [replay.future, replay.forecasting or replay.future]
    lengths[1] += futures[1].tables()
    stated, forecast = replay.stated, replay.stated.forecast
    series = (stated.spawning, stated.recruits, stated.catch)
    if (
        any(unpack(one).shape != (years, *shape) for years, own in lengths.items() for one in own)
        or len(replay.past.fleets) != 1
        or any(len(future.fleets) != len(stock.fleets) for future in futures)
        or any(len(values) not in (0, len(stock.years)) for values in series)
        or (forecast and any(len(year) != len(stock.fleets) for year in forecast.catches))
    ):
        raise InputError(
            "The assessment that scenario {name} replays has other years, sexes, ages or fleets "
            "than the stock. Import it again.",
            name=scenario.name,
        )
    sound = all(unpack(one.mortality).all() for one in (replay.past, *futures))
    if not (sound and all(f.fishing.any() and unpack(f.spawning_output).any() for f in futures)):
        raise InputError(
            "The assessment that scenario {name} replays needs natural mortality at every age, "
            "and fishing and spawning at some.",
            name=scenario.name,
        )


def _check_series(stock: "Stock") -> None:
    years = len(stock.years)
    for name, fleet in stock.fleets.items():
        check_length(Worded(N_("Landings of {name}"), name=name), fleet.landings, years)
        if fleet.releases is not None:
            check_length(Worded(N_("Releases of {name}"), name=name), fleet.releases, years)
    for name, index in stock.indices.items():
        check_length(Worded(N_("Index {name}"), name=name), index.values, years)
        if index.errors is not None:
            check_length(Worded(N_("Errors of {name}"), name=name), index.errors, years)
        if not any(index.values):
            raise InputError("Index {name} has no values.", name=name)
    for name, ages in stock.ages.items():
        if stock.biology.recruitment_age > 1 and not stock.replays:
            raise InputError("Age samples need a recruitment_age of 1.")
        youngest, oldest = stock.biology.recruitment_age, stock.biology.max_age
        check_range(f"ages.{name}.first_age", ages.first_age, youngest, oldest)
        classes = ages.classes(stock.biology.max_age)
        check_range(f"ages.{name}.last_age", classes.stop - 1, classes.start, stock.biology.max_age)
        if ages.sizes and ages.sizes.keys() != ages.samples.keys():
            raise InputError("{name} needs a size for every age sample, or none.", name=name)
        for year, sample in ages.samples.items():
            _check_year(stock, Worded(N_("Age sample of {name}"), name=name), year)
            check_length(
                Worded(N_("Age sample of {name} in {year}"), name=name, year=year),
                sample,
                len(classes),
            )
    for scenario in stock.scenarios:
        if (deviations := scenario.stock_recruit.deviations) is not None:
            check_length(
                Worded(N_("Deviations of {name}"), name=scenario.name), deviations, years - 1
            )
        _check_scenario(stock, scenario)
    _check_declared(stock)
    if (first_deviation := stock.fitting.first_deviation) is not None:
        _check_year(stock, "fitting.first_deviation", first_deviation)
    _check_year(stock, "management.first_year", stock.management.first_year)
    for name, (first, last) in stock.outline or ():
        _check_year(stock, f"outline.{name}", first)
        check_range(f"outline.{name}", last, first, stock.last_year, "year")


def _check_optional_parts(stock: "Stock") -> None:
    if stock.format == 1 and any(part != type(part)() for part in stock.optional_parts.values()):
        raise InputError("A stock with lengths, zones or economics needs format = 2.")
    _check_lengths(stock)
    for name, fleet in stock.economics.fleets.items():
        check_name("fleet", name, stock.fleets)
        if fleet.undersized_price is not None and not stock.size_limit:
            raise InputError("This stock has no size limit, so no fish is undersized.")
        if fleet.cost_share is not None and stock.todays_row < 0:
            raise InputError(
                "This stock has had no catch, so there is no revenue to take costs from."
            )


def _check_lengths(stock: "Stock") -> None:
    own, biology = stock.lengths, stock.biology
    if own.values:
        check_length("lengths.values", own.values, len(stock.years))
        if own.first_capture is None:
            raise InputError("{field} is missing.", field="lengths.first_capture")
    curve = own.asymptotic_length, own.growth_rate
    if any(curve) and (biology.has_lengths or not all(curve)):
        raise InputError(
            "lengths.asymptotic_length and lengths.growth_rate go together, and only in a stock "
            "that has no growth curve."
        )
    greatest = biology.growth_curve.asymptotic_length if biology.has_lengths else curve[0]
    if greatest and own.first_capture and own.first_capture >= greatest:
        raise InputError(
            "The length at first capture, {length}, must be under the greatest average length, "
            "{greatest}. Are both in one unit?",
            length=f"{own.first_capture:g}",
            greatest=f"{greatest:g}",
        )
    for year, value in zip(stock.years, own.values, strict=False):
        if value and not (own.first_capture or 0) <= value <= 1.5 * (greatest or value):
            raise InputError(
                "The mean length in {year}, {value}, is under the length at first capture, or far "
                "over the greatest average length. Are all in one unit, and is it the mean of the "
                "fish above that length?",
                year=year,
                value=f"{value:g}",
            )


def _check_gears_catch_fish(stock: "Stock") -> None:
    own = [pair for scenario in stock.scenarios for pair in scenario.gears.items()]
    for name, gear in [*stock.gears.items(), *own]:
        if not stock.biology.selectivity(gear).any():
            raise InputError("Gear {name} catches no age. Check its size limit.", name=name)
    if not stock.biology.maturity.share(stock.biology.ages).any():
        raise InputError("No age is mature. Check the maturity.")


def _check_releases_and_sampling(stock: "Stock") -> None:
    legal = stock.biology.share_longer_than(stock.size_limit)
    for name, fleet in stock.fleets.items():
        if stock.size_limit and fleet.release_mortality is None:
            raise InputError("With a size_limit, {name} needs a release_mortality.", name=name)
        if (legal * stock.biology.selectivity(stock.gears[fleet.gear])).max() < 1e-6:
            raise InputError("Gear {name} catches no age. Check its size limit.", name=name)
        by_year = zip(stock.years, fleet.releases or (), fleet.landings, strict=False)
        for year, released, landed in by_year:
            if released and not (landed and (stock.size_limit or stock.replays)):
                raise InputError(
                    "The releases of {name} in {year} need landings and a size_limit.",
                    name=name,
                    year=year,
                )
    for group in (stock.indices, stock.ages):
        for name, series in group.items():
            # Half-way through a catch at mid-year is the one time that such a year can show.
            midway = stock.catch_timing == "middle" and series.timing == 0.5
            if series.timing and stock.catch_timing != "continuous" and not midway:
                raise InputError(
                    "The timing of {name} needs a catch_timing of continuous, or to be 0.5 with "
                    "a catch_timing of middle.",
                    name=name,
                )
    for name, ages in stock.ages.items():
        if ages.sex != "both" and not stock.biology.males:
            raise InputError(_NO_MALES, name=name)


def _check_declared(stock: "Stock") -> None:
    if (declared := stock.rebuilding.declared) is None:
        return
    check_range("rebuilding.declared", declared, stock.last_year - 100, stock.last_year + 1, "year")
    if declared <= stock.last_year and not all(s.state.declared_numbers for s in stock.scenarios):
        raise InputError("With rebuilding.declared, every scenario needs declared_numbers.")


def _check_year(stock: "Stock", what: str, year: int) -> None:
    if year not in stock.years:
        raise InputError(
            "{what} is in {year}, outside the history, {first} to {last}.",
            what=what,
            year=year,
            first=stock.first_year,
            last=stock.last_year,
        )


def _check_scenario(stock: "Stock", scenario: Scenario) -> None:
    """Its starting state, priors and draws must suit the stock."""
    biology, gears = stock.biology, stock.gears | scenario.gears
    shape = [len(biology.ages)] * biology.sexes
    for field in ("numbers", "declared_numbers"):
        given = getattr(scenario.state, field)
        if given and ([len(row) for row in given] != shape or not any(given[0])):
            raise InputError(
                "{field} of {name} needs {sexes} list(s), one for each sex, of {ages} ages.",
                field=field,
                name=scenario.name,
                sexes=biology.sexes,
                ages=len(biology.ages),
            )
    if scenario.mortality.male and not biology.males:
        raise InputError(_NO_MALES, name="male_natural_mortality")
    estimable = list(_single_parameters(biology, gears))
    for name in scenario.conditioning.priors:
        check_name(Worded(N_("prior of {name}"), name=scenario.name), name, estimable)
    if scenario.draws is None:
        return
    allowed = set(_columns(scenario, biology, gears, stock.years))
    for name in scenario.draws.columns:
        if name not in allowed:
            raise InputError(
                "Column '{column}' of the draws is no parameter of scenario {name}. "
                "docs/reference/stock-folder.md lists the columns that a table of draws may have.",
                column=name,
                name=scenario.name,
            )
    for name, gear in gears.items():
        _check_drawn_curve(scenario.draws, name, gear)


def _check_drawn_curve(draws: Draws, name: str, gear: Selectivity) -> None:
    """A curve must be valid at its extremes, and a logistic one where its points are closest."""
    drawn = {field: draws.columns.get(f"{name}.{field}") for field, _ in gear}
    pair = [field for field in drawn if field.endswith(("_50", "_95"))]
    for field, values in drawn.items():
        for value in (min(values), max(values)) if values and field not in pair else ():
            gear.replace(**{field: value})
    if pair:
        points = [drawn[field] or [getattr(gear, field)] * draws.count for field in pair]
        closest = min(zip(*points, strict=True), key=lambda both: both[1] - both[0])
        gear.replace(**dict(zip(pair, closest, strict=True)))


def _single_parameters(biology: Biology, gears: dict[str, Selectivity]) -> Iterator[str]:
    yield from ("steepness", "natural_mortality")
    if biology.males:
        yield "male_natural_mortality"
    for name, gear in gears.items():
        if not isinstance(gear, AtAge):
            yield from (f"{name}.{field}" for field, _ in gear)


def _columns(
    scenario: Scenario, biology: Biology, gears: dict[str, Selectivity], years: range
) -> Iterator[str]:
    yield from ("b0", *_single_parameters(biology, gears))
    if scenario.state.steady and not scenario.state.numbers:
        yield "depletion"
    elif scenario.stock_recruit.deviations is not None:
        yield from (f"deviation_{year}" for year in years[1:])
    by_age = [field for field in ("numbers", "declared_numbers") if getattr(scenario.state, field)]
    for sex in SEX_PREFIXES[: biology.sexes]:
        series = [f"{sex}{name}" for name in by_age]
        series += [f"{n}.{sex}selectivity" for n, gear in gears.items() if isinstance(gear, AtAge)]
        yield from (f"{name}_{age:g}" for name in series for age in biology.ages)
    record = scenario.stock_recruit.record
    for year in record.years if record else ():
        yield from (f"recruits_{year}", f"spawning_{year}")
