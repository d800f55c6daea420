"""Replays the historical catches, and relates each index to the biomass that results."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.stock.description import Stock


@dataclass(frozen=True, eq=False)
class IndexFit:
    """I = q_1 B^q_2 (C2.23), by replicate. `residuals` are logs, [observed year, replicate]."""

    catchability: Array
    power: Array
    residuals: Array

    def expected(self, biomass: Array) -> Array:
        index: Array = self.catchability * biomass**self.power
        return index


def landings_of(stock: Stock) -> Array:
    """[year, fleet, 1]"""
    return np.array([fleet.landings for fleet in stock.fleets.values()]).T[..., np.newaxis]


@dataclass(frozen=True, eq=False)
class Past:
    """The years of a history. Each array has the year as its first axis."""

    years: list[Fished]

    @cached_property
    def numbers(self) -> Array:
        return np.array([year.numbers for year in self.years])

    @property
    def catch(self) -> Array:
        """The landings of all fleets together."""
        return np.array([year.landings.sum(axis=0) for year in self.years])

    @cached_property
    def releases(self) -> Array:
        return np.array([year.releases for year in self.years])

    @property
    def fishing_mortality(self) -> Array:
        return np.array([year.fishing_mortality for year in self.years])

    def numbers_at(self, timing: float) -> Array:
        """When that share of each year has gone."""
        if not timing:
            return self.numbers
        if timing not in self._timed:
            self._timed[timing] = np.array([year.numbers_at(timing) for year in self.years])
        return self._timed[timing]

    @cached_property
    def _timed(self) -> dict[float, Array]:
        return {}


def past_of(dynamics: Dynamics, numbers: Array, landings: Array) -> Past:
    """From the numbers and landings of each year."""
    return Past([dynamics.fish(*year) for year in zip(numbers, landings, strict=True)])


def replay(
    stock: Stock, dynamics: Dynamics, deviations: Array, landings: Array | None = None
) -> Past:
    """The stock starts with the unfished age structure.

    `deviations` is [year from the second, replicate]. `landings` [year, fleet, replicate] stand
    in for the stock's own.
    """
    landings = landings_of(stock) if landings is None else landings
    multipliers = dynamics.recruitment_multiplier(deviations)
    start = stock.initial_depletion * dynamics.unfished_numbers()
    years = [dynamics.fish(start * np.ones(deviations.shape[1:], deviations.dtype), landings[0])]
    for quota, multiplier in zip(landings[1:], multipliers, strict=True):
        spawners = years[max(len(years) - dynamics.recruitment_age, 0)].numbers
        recruits = dynamics.expected_recruits(dynamics.schedules.spawning_biomass(spawners))
        years.append(dynamics.fish(years[-1].following(recruits * multiplier), quota))
    return Past(years)


def fit_index(
    values: tuple[float | None, ...], biomass: Array, *, hyperstable: bool, absolute: bool = False
) -> IndexFit:
    """Least squares on the log scale, against vulnerable biomass [year, replicate].

    The catchability is an arithmetic mean, so that simulated values, whose errors average 1,
    have the same mean as the real ones.
    """
    index = np.array(values, dtype=float)
    seen = ~np.isnan(index)
    log_index, log_biomass = np.log(index[seen, np.newaxis]), np.log(biomass[seen])
    if absolute:
        ones = np.ones(biomass.shape[1])
        return IndexFit(catchability=ones, power=ones, residuals=log_index - log_biomass)
    x, y = log_biomass - log_biomass.mean(axis=0), log_index - log_index.mean()
    power = (x * y).sum(axis=0) / (x * x).sum(axis=0) if hyperstable else np.ones(x.shape[1])
    return IndexFit(
        catchability=np.exp(log_index - power * log_biomass).mean(axis=0),
        power=power,
        residuals=y - power * x,
    )
