"""Replays the historical catches, and relates each index to the biomass that results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.stock.description import Stock
from mse_core.stock.history import Index
from mse_core.stock.schedules import Schedules


@dataclass(frozen=True, eq=False)
class IndexFit:
    """I = q_1 B^q_2 by replicate, hyperstable if q_2 is under 1 (Cox et al. 2010, eq. C2.23)."""

    catchability: Array
    power: Array

    def expected(self, biomass: Array) -> Array:
        """The index without error, in its own unit, at a vulnerable biomass in tonnes."""
        index: Array = self.catchability * biomass**self.power
        return index


def landings_of(stock: Stock) -> Array:
    """The historical landings in tonnes, as [year, fleet, 1]."""
    return np.array([fleet.landings for fleet in stock.fleets.values()]).T[..., np.newaxis]


@dataclass(frozen=True, eq=False)
class Past:
    """The years of a history. Each array has the year as its first axis."""

    numbers: Array
    fished: Callable[[], list[Fished]]
    _timed: dict[float, Array] = field(default_factory=dict, init=False)

    @cached_property
    def years(self) -> list[Fished]:
        """Each year's fishing, worked out when it is first asked for."""
        return self.fished()

    @property
    def catch(self) -> Array:
        """The tonnes landed by all fleets together, as [year, replicate]."""
        return np.array([year.landings.sum(axis=0) for year in self.years])

    @cached_property
    def releases(self) -> Array:
        """The tonnes released, alive or dead, as [year, fleet, replicate]."""
        return np.array([year.releases for year in self.years])

    @property
    def fishing_mortality(self) -> Array:
        """F per year on the most heavily fished age, as [year, replicate]."""
        return np.array([year.fishing_mortality for year in self.years])

    def numbers_at(self, timing: float) -> Array:
        """[year, sex, age, replicate] when the share `timing` of each year has gone."""
        if not timing:
            return self.numbers
        if timing not in self._timed:
            self._timed[timing] = np.array([year.numbers_at(timing) for year in self.years])
        return self._timed[timing]


def past_of(dynamics: Dynamics, numbers: Array, landings: Array) -> Past:
    """From the numbers and landings of each year, which are fished only if that is asked about."""
    return Past(numbers, lambda: [dynamics.fish(*y) for y in zip(numbers, landings, strict=True)])


def replay(
    stock: Stock, dynamics: Dynamics, deviations: Array, landings: Array | None = None
) -> Past:
    """The history that the landings and log recruitment `deviations` give.

    The stock starts with the unfished age structure. `deviations` is [year from the second,
    replicate]. `landings` [year, fleet, replicate] stand in for the stock's own.
    """
    landings = landings_of(stock) if landings is None else landings
    multipliers = dynamics.recruitment_multiplier(deviations)
    start = stock.initial_depletion * dynamics.unfished_numbers()
    years = [dynamics.fish(start * np.ones(deviations.shape[1:], deviations.dtype), landings[0])]
    for quota, multiplier in zip(landings[1:], multipliers, strict=True):
        spawners = years[max(len(years) - dynamics.recruitment_age, 0)].numbers
        recruits = dynamics.expected_recruits(dynamics.schedules.spawning_biomass(spawners))
        years.append(dynamics.fish(years[-1].following(recruits * multiplier), quota))
    return Past(np.array([year.numbers for year in years]), lambda: years)


def log_biomass_by_index(stock: Stock, schedules: Schedules, past: Past) -> dict[str, Array]:
    """The log of what each index follows, as [year, replicate]. Many often follow the same."""

    @cache
    def followed(gear: str, timing: float) -> Array:
        return np.log(schedules.vulnerable_biomass(gear, past.numbers_at(timing)))

    return {name: followed(index.gear, index.timing) for name, index in stock.indices.items()}


def index_residuals(index: Index, log_biomass: Array, *, hyperstable: bool) -> tuple[Array, Array]:
    """Least squares on the log scale: residuals [observed year, replicate], and the power q_2."""
    log_index, log_biomass = _observed(index, log_biomass)
    ones = np.ones(log_biomass.shape[1])
    if index.absolute:
        return log_index - log_biomass, ones
    x, y = log_biomass - log_biomass.mean(axis=0), log_index - log_index.mean()
    if not hyperstable:
        return y - x, ones
    power = (x * y).sum(axis=0) / (x * x).sum(axis=0)
    return y - power * x, power


def fit_index(index: Index, log_biomass: Array, *, hyperstable: bool) -> IndexFit:
    """The catchability and power of an index, given the log biomass [year, replicate] it follows.

    The catchability is an arithmetic mean, so that simulated values, whose errors average 1,
    have the same mean as the real ones.
    """
    _, power = index_residuals(index, log_biomass, hyperstable=hyperstable)
    if index.absolute:
        return IndexFit(catchability=power, power=power)
    log_index, log_biomass = _observed(index, log_biomass)
    return IndexFit(np.exp(log_index - power * log_biomass).mean(axis=0), power)


def _observed(index: Index, log_biomass: Array) -> tuple[Array, Array]:
    values = np.array(index.values, dtype=float)
    seen = ~np.isnan(values)
    return np.log(values[seen, np.newaxis]), log_biomass[seen]
