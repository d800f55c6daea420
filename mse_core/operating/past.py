"""Replays the historical catches."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.stock.description import Stock


@dataclass(frozen=True, eq=False)
class Past:
    """The years of a history. Each array has the year as its first axis.

    `heavier` is the weight of a fish in each year over that of the future, where it varies.
    """

    numbers: Array
    fished: Callable[[], list[Fished]]
    heavier: Array | None = None
    _timed: dict[float, Array] = field(default_factory=dict, init=False)

    @cached_property
    def years(self) -> list[Fished]:
        """Each year's fishing, worked out when it is first asked for."""
        return self.fished()

    @property
    def catch(self) -> Array:
        """The tonnes of all fleets that count against a quota, as [year, replicate]."""
        return np.array([year.catch.sum(axis=0) for year in self.years])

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

    def weighed(self, timing: float = 0, *, in_numbers: bool = False) -> Array:
        """The `numbers_at` a time, scaled so that the future's weights give each year's biomass."""
        numbers = self.numbers_at(timing)
        return numbers if self.heavier is None or in_numbers else numbers * self.heavier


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
    landings = stock.landings if landings is None else landings
    multipliers = dynamics.recruitment_multiplier(deviations)
    start = stock.initial_depletion * dynamics.unfished_numbers()
    years = [dynamics.fish(start * np.ones(deviations.shape[1:], deviations.dtype), landings[0])]
    for quota, multiplier in zip(landings[1:], multipliers, strict=True):
        spawners = years[max(len(years) - dynamics.recruitment_age, 0)].numbers
        recruits = dynamics.expected_recruits(dynamics.schedules.spawning_biomass(spawners))
        years.append(dynamics.fish(years[-1].following(recruits * multiplier), quota))
    return Past(np.array([year.numbers for year in years]), lambda: years)
