"""Folds seasons, areas and morphs into a yearly model that has the same survivors and catches."""

from dataclasses import dataclass

import numpy as np

from mse_core.equations.catch import average_alive
from mse_core.formats.ss3.population import BENCHMARK, START, VIRGIN, Population
from mse_core.formats.ss3.report import number
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.replay import YearlySchedules

# Fish that settle as the year ends meet no M in it, but a yearly model needs some.
LEAST_MORTALITY = 1e-4
_HIGHEST_RATE = 20
_TIMES_TRIED = 49
_ROUNDING = 1e-3


@dataclass(frozen=True, eq=False)
class Killed:
    """A fleet's catch, as [year, sex, age]: thousands, their mean weight, and the share landed."""

    name: str
    numbers: Array
    weight: Array
    landed: Array


@dataclass(frozen=True, eq=False)
class Spawning:
    """When fish spawn: in a `season` from 0, with the share `within` of it gone.

    `time` is the share of the year. `output` is that of one fish, as [row, morph, age].
    """

    season: int
    within: float
    time: float
    output: Array


def fishing_for(numbers: Array, mortality: Array, caught: Array) -> Array:
    """The F that takes `caught` of the `numbers` in a year, by Baranov's equation."""
    share = np.minimum(ratio(caught, numbers), 1)
    rate = np.zeros_like(share)
    for _ in range(200):
        # Each step comes closer from below.
        previous, rate = rate, np.minimum(share / average_alive(mortality + rate), _HIGHEST_RATE)
        if (rate - previous <= 1e-7 * rate).all():
            break
    return rate


def mortality_between(numbers: Array, following: Array, caught: Array) -> Array:
    """The M that leaves `following` a year later, beside the catch. It is NaN without fish.

    Arrays are [..., age]. The last two ages end as one, and are given one M.
    """

    def joined(values: Array) -> Array:
        return np.concatenate([values[..., :-2], values[..., -2:].sum(axis=-1, keepdims=True)], -1)

    alive, survivors = joined(numbers), following[..., 1:]
    known = (alive > 0) & (survivors > 0)
    total = np.maximum(-np.log(np.where(known, ratio(survivors, alive), 1)), LEAST_MORTALITY)
    mortality = total - ratio(joined(caught), alive * average_alive(total))
    mortality = np.where(known, np.maximum(mortality, LEAST_MORTALITY), np.nan)
    return np.concatenate([mortality, mortality[..., -1:]], axis=-1)


def filled(mortality: Array) -> Array:
    """M by [year, sex, age], where a class without fish has that of the age or the year before."""
    # Rounding takes out the noise of six printed digits.
    values = mortality.round(4)
    for axis in (0, -1):
        along = np.moveaxis(values, axis, 0)
        for at in range(1, len(along)):
            np.copyto(along[at], along[at - 1], where=np.isnan(along[at]))
    return np.nan_to_num(values, nan=LEAST_MORTALITY)


def schedules_of(
    numbers: Array,
    mortality: Array,
    fishing: Array,
    catches: list[Killed],
    spawners: Array,
    output: Array,
    weight: Array,
    time: float,
) -> YearlySchedules:
    """Rates that kill the `catches` of the `numbers`, and leave the `spawners` at a `time` of year.

    Arrays are [year, sex, age]. The fleets share the F `fishing` as they do the catch.
    """
    total = np.sum([catch.numbers for catch in catches], axis=0)
    exposed = numbers * average_alive(mortality + fishing)
    fleets = []
    for catch in catches:
        own = fishing * ratio(catch.numbers, total)
        # The weight makes up for any fish that this F takes more or fewer.
        heavier = np.where(own * exposed > 0, ratio(catch.numbers, own * exposed), 1)
        landed = catch.landed if (catch.landed < 1 - 1e-4).any() else None
        rates = {"fishing": own, "weight": catch.weight * heavier, "landed": landed}
        fleets.append({"name": catch.name, **rates})
    timing = {}
    if time:
        before = -np.log(np.where(spawners > 0, ratio(spawners, numbers), 1))
        by_fishing = np.clip(ratio(before - time * mortality, fishing), 0, 1)
        by_fishing = np.where(fishing > 1e-3, by_fishing, time).round(3)
        left = numbers * np.exp(-time * mortality - by_fishing * fishing)
        output = output * np.where(spawners > 0, ratio(spawners, left), 1)
        timing["natural_before_spawning"] = np.full_like(numbers, time)
        timing["fishing_before_spawning"] = by_fishing
    return YearlySchedules.parse(
        {"mortality": mortality, "weight": weight, "spawning_output": output, "fleets": fleets}
        | timing
    )


def _mend_last_years(output: Array, spawners: Array, spawned: Array, end: int) -> None:
    """Some versions print a fecundity for the last year and the forecast that they did not use.

    Such a row gives way to an earlier year's, to the mean of the last years or to the benchmarks',
    if that turns the report's own numbers into its own spawning output.
    """
    for row in range(end - 1, len(output)):
        means = (output[max(end - years, START) : end].mean(axis=0) for years in (3, 5))
        options = np.array([output[row], output[row - 1], *means, output[BENCHMARK]])
        misses = np.abs((options * spawners[row]).sum(axis=(1, 2)) / spawned[row] - 1)
        if misses[0] > _ROUNDING and misses.min() < 5 * _ROUNDING:
            output[row] = options[misses.argmin()]


class History:
    """The report's own years, folded. Arrays by `row` are as in `Population`."""

    def __init__(self, population: Population, recruits: Array, spawned: Array) -> None:
        """`recruits` and `spawned` are the report's own series by row, which may hold NaN."""
        self.population = own = population
        self.past = slice(START, own.end)
        # [row, season, morph, age]
        self.alive = own.numbers.sum(axis=2)
        # Young fish that settle late in the year count from its start.
        self.numbers = own.by_sex(self.alive.max(axis=1))
        shares = ratio(self.numbers[:, :, 0], self.numbers[:, :, 0].sum(axis=1, keepdims=True))
        shares = np.where(shares.any(axis=1, keepdims=True), shares, 1 / own.sexes)
        self.settled = self.numbers[:, :, 0].sum(axis=1)
        self.numbers[:, :, 0] = np.where(recruits > 0, recruits, self.settled)[:, None] * shares
        self.killed = np.zeros_like(self.alive)
        self.catches = [self._catch(fleet) for fleet in own.fleets]
        weights = sum(own.factor("bodywt", fleet) for fleet in own.fleets)
        counts = sum(own.factor("bodywt", fleet) > 0 for fleet in own.fleets)
        self.body_weight = ratio(np.asarray(weights), np.asarray(counts))
        self.weight = own.mean_by_sex(self.body_weight, self.alive)
        self.spawning = self._spawning(spawned)

    def dead_weight(self, fleet: int) -> tuple[Array, Array, Array]:
        """What retention and discard mortality do to a fleet's catch, as [season, morph, age].

        They are the share of the fish caught that die, their mean weight over that of all caught,
        and the share of their weight that is landed. The report has them for one year only, which
        without a forecast may be that of the benchmarks.
        """
        names = ("sel_nums", "dead_nums", "sel*wt", "dead*wt", "sel*ret*wt")
        tables = (self.population.factor(name, fleet, needed=False) for name in names)
        caught, dead, weight, dead_weight, landed = (
            table[-1] if table[-1].any() else table[BENCHMARK] for table in tables
        )
        known = (caught > 0) & (weight > 0) & (dead > 0) & (dead_weight > 0)
        dying = np.where(caught > 0, np.minimum(ratio(dead, caught), 1), 1)
        heavier = np.where(known, ratio(dead_weight * caught, dead * weight), 1)
        return dying, heavier, np.where(known, np.minimum(ratio(landed, dead_weight), 1), 1)

    def _catch(self, fleet: int) -> Killed:
        own = self.population
        caught, dead = own.caught(fleet)[self.past], own.total("dead(b)", fleet)[self.past]
        self.killed[self.past] += caught
        _, heavier, landed = self.dead_weight(fleet)
        weight = own.factor("bodywt", fleet)[self.past] * heavier
        # Retention changes over the years, and with it the weight of the fish that die.
        found = (caught * weight).sum(axis=(2, 3))
        change = np.where(found > 0, ratio(dead, found), 1)
        weight = weight * np.where(np.abs(change - 1) < 2e-4, 1, change)[..., None, None]
        mean = own.mean_by_sex(weight, caught)
        numbers = own.by_sex(caught.sum(axis=1))
        # Each year's landings are met by moving the share that is landed towards all, or none.
        shares = own.mean_by_sex(np.maximum(landed, 1e-9) + 0 * weight, caught * weight)
        kept = own.total("retain(b)", fleet)[self.past].sum(axis=1)[:, None, None]
        whole, now = ((numbers * mean * s).sum(axis=(1, 2), keepdims=True) for s in (1, shares))
        raised = shares + (1 - shares) * np.clip(ratio(kept - now, whole - now), 0, 1)
        shares = np.where(kept < now, shares * ratio(kept, now), raised)
        return Killed(own.about(fleet).name, numbers, mean, shares)

    def spawners(self, season: int, within: float) -> Array:
        """Thousands alive at that time, as [row, morph, age]."""
        start: Array = self.alive[:, season]
        if not within:
            return start
        if season + 1 < self.population.seasons:
            survival = ratio(self.alive[:, season + 1], start)
        else:
            survival = np.zeros_like(start)
            survival[:-1, :, :-1] = ratio(self.alive[1:, 0, :, 1:], start[:-1, :, :-1])
            oldest = ratio(self.alive[1:, 0, :, -1], start[:-1, :, -2:].sum(axis=-1))
            survival[:-1, :, -2:] = oldest[..., np.newaxis]
            # The virgin stock stays as it is, and the last year may have no next.
            virgin = self.alive[VIRGIN, 0]
            survival[VIRGIN, :, :-1] = ratio(virgin[:, 1:], start[VIRGIN, :, :-1])
            survival[VIRGIN, :, -2:] = survival[VIRGIN, :, -3:-2]
            for row in range(START + 1, len(survival)):
                survival[row] = survival[row] if survival[row].any() else survival[row - 1]
        alive: Array = start * np.minimum(survival, 1) ** within
        return alive

    def _spawning(self, spawned: Array) -> Spawning:
        own = self.population
        by_season = own.factor("Fecund")
        season = int(by_season.sum(axis=(0, 2, 3)).argmax())
        output = by_season[:, season]
        # Fish of age 0 are born of this spawning, and the virgin stock has the first year's rates.
        output[..., 0], output[VIRGIN] = 0, output[START]
        if not output[self.past].any():
            raise own.incomplete("AGE_SELEX (Fecund)")
        edges = np.cumsum([0, *own.durations])

        def misses(within: float) -> float:
            found = (self.spawners(season, within) * output).sum(axis=(1, 2))[self.past]
            shares = ratio(found, np.nan_to_num(spawned[self.past]))
            return float(np.abs(shares[shares > 0] - 1).sum())

        # Only later versions print the month, and 3.24 always spawns as a season starts.
        month = number(next(iter(own.report.after("spawn_month")), ""))
        stated = ((month - 1) / 12 - edges[season]) / own.durations[season]
        times = [0.0, stated] if 0 <= stated < 1 else np.linspace(0, 1, _TIMES_TRIED).tolist()
        within = min(times, key=misses)
        time = (edges[season] + within * own.durations[season]) / edges[-1]
        _mend_last_years(output, self.spawners(season, within), spawned, own.end)
        return Spawning(season, within, float(time), output)

    def mortality(self) -> Array:
        """M as [year, sex, age]: the deaths that the catch does not explain."""
        following = self.numbers[START + 1 : self.population.end + 1]
        return filled(mortality_between(self.numbers[self.past], following, self._caught))

    @property
    def _caught(self) -> Array:
        return np.array(np.sum([catch.numbers for catch in self.catches], axis=0))

    def output_at(self, rows: slice) -> tuple[Array, Array]:
        """Thousands alive at spawning, and the output of each, as [year, sex, age]."""
        own, spawning = self.population, self.spawning
        alive = self.spawners(spawning.season, spawning.within)[rows]
        each = own.mean_by_sex(spawning.output[rows, np.newaxis], alive[:, np.newaxis])
        spawners = own.by_sex(alive)
        total = own.by_sex(alive * spawning.output[rows])
        return spawners, np.where(spawners > 0, ratio(total, spawners), each)

    def schedules(self) -> YearlySchedules:
        """Those of each year of the history."""
        numbers, mortality = self.numbers[self.past], self.mortality()
        fishing = fishing_for(numbers, mortality, self._caught)
        rest = (*self.output_at(self.past), self.weight[self.past], self.spawning.time)
        return schedules_of(numbers, mortality, fishing, self.catches, *rest)

    def virgin(self) -> YearlySchedules | None:
        """Those of the stock before any fishing, if the report has its numbers."""
        rows = slice(VIRGIN, VIRGIN + 1)
        numbers, none = self.numbers[rows], np.zeros_like(self.numbers[rows])
        if not numbers[..., 1:].all():
            return None
        mortality = mortality_between(numbers, numbers, none)
        catches = [Killed("", none, none, none + 1)]
        rest = (*self.output_at(rows), self.weight[START : START + 1], self.spawning.time)
        return schedules_of(numbers, mortality, none, catches, *rest)
