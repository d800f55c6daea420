"""Replays the historical catches, and relates each index to the biomass that results."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.operating.dynamics import Dynamics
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


def past_fishing_mortality(dynamics: Dynamics, numbers: Array, landings: Array) -> Array:
    """F as [year, replicate], from the numbers and landings of each year."""
    return np.array(
        [dynamics.fishing_mortality(*year) for year in zip(numbers, landings, strict=True)]
    )


def replay(
    stock: Stock, dynamics: Dynamics, deviations: Array, landings: Array | None = None
) -> tuple[Array, Array]:
    """Numbers [year, sex, age, replicate] and total catch [year, replicate] over the history.

    The stock starts with the unfished age structure. `deviations` is [year from the second,
    replicate]. `landings` [year, fleet, replicate] stand in for the stock's own.
    """
    landings = landings_of(stock) if landings is None else landings
    multipliers = dynamics.recruitment_multiplier(deviations)
    start = stock.initial_depletion * dynamics.unfished_numbers()
    numbers = [start * np.ones(deviations.shape[1:], deviations.dtype)]
    catches = []
    for quota, multiplier in zip(landings[:-1], multipliers, strict=True):
        spawners = numbers[max(len(numbers) - dynamics.recruitment_age, 0)]
        parents = dynamics.schedules.spawning_biomass(spawners)
        following, catch = dynamics.step(numbers[-1], quota, multiplier, parents)
        numbers.append(following)
        catches.append(catch)
    catches.append(dynamics.fish(numbers[-1], landings[-1])[1])
    return np.array(numbers), np.array(catches).sum(axis=1)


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
