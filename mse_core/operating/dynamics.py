"""One year in the life of the stock (Cox et al. 2010, Table C-2).

Numbers are [sex, age, replicate] at the start of a year, and catches [fleet, replicate] in
tonnes. Everything here also accepts complex numbers, for conditioning's derivatives.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.arrays import Array, ratio
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.schedules import Schedules


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The parameters of one scenario. `mortality` is M as [sex, age, replicate or 1]."""

    schedules: Schedules
    fleet_selectivity: Array
    fleet_shares: Array
    reference_gear: str
    mortality: Array
    steepness: float
    b0: float | Array
    r0: Array
    recruitment_sd: float
    max_harvest_rate: float

    @classmethod
    def of(cls, stock: Stock, scenario: Scenario, schedules: Schedules | None = None) -> "Dynamics":
        schedules = schedules or Schedules.of(stock)
        rate = scenario.natural_mortality or stock.biology.natural_mortality
        mortality = np.full((*schedules.weight.shape, 1), rate)
        return cls(
            schedules=schedules,
            fleet_selectivity=np.array(
                [schedules.selectivity[fleet.gear] for fleet in stock.fleets.values()]
            ),
            fleet_shares=fleet_shares(stock)[:, np.newaxis],
            reference_gear=stock.management.gear,
            mortality=mortality,
            steepness=scenario.steepness,
            b0=scenario.b0,
            r0=scenario.b0 / schedules.spawning_biomass(survivorship(np.exp(-mortality))),  # C2.8
            recruitment_sd=stock.biology.recruitment_sd,
            max_harvest_rate=stock.management.max_harvest_rate,
        )

    @cached_property
    def natural_survival(self) -> Array:
        survival: Array = np.exp(-self.mortality)
        return survival

    def unfished_numbers(self) -> Array:
        """The equilibrium with no fishing (C2.12, C2.13)."""
        numbers: Array = self.r0 * survivorship(self.natural_survival)
        return numbers

    def exploitable_biomass(self, numbers: Array) -> Array:
        """The biomass that harvest rates refer to."""
        return self.schedules.vulnerable_biomass(self.reference_gear, numbers)

    def expected_recruits(self, spawning_biomass: Array) -> Array:
        """Beverton-Holt recruitment (C2.10, C2.11, C2.17), in a form that allows h = 1."""
        h, status = self.steepness, spawning_biomass / self.b0
        return ratio(4 * h * self.r0 * status, 1 - h + (5 * h - 1) * status)

    def equilibrium_recruits(self, spawning_per_recruit: Array) -> Array:
        """The recruitment that replaces itself; 0 where the stock cannot persist."""
        h, spr = self.steepness, spawning_per_recruit * self.r0 / self.b0
        recruits: Array = np.maximum(self.r0 * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr), 0)
        return recruits

    def fish(self, numbers: Array, quota: Array) -> tuple[Array, Array]:
        """The share of each age that outlives the year, and each fleet's catch.

        Catch comes out at the start of the year, split over ages by vulnerable biomass. No
        fleet takes more than `max_harvest_rate` of what it can reach, nor do all fleets
        together take more than that of any age, so the catch can fall short of the quota.
        """
        cap = self.max_harvest_rate
        biomass = (numbers * self.schedules.weight[..., np.newaxis]).reshape(-1, numbers.shape[-1])
        by_replicate = self.fleet_selectivity.shape[3:]
        selectivity = self.fleet_selectivity.reshape(len(quota), len(biomass), *by_replicate)
        rate = ratio(quota, _product(selectivity, biomass))
        rate = np.where(rate.real > cap, cap, rate)
        wanted = _product(selectivity.swapaxes(0, 1), rate)
        allowed = cap / np.where(wanted.real > cap, wanted, cap)
        catch = rate * _product(selectivity, biomass * allowed)
        return (1 - wanted * allowed).reshape(numbers.shape) * self.natural_survival, catch

    def step(self, numbers: Array, quota: Array, recruitment: Array) -> tuple[Array, Array]:
        """Next year's numbers (C2.17-C2.19) and this year's catch.

        `recruitment` multiplies the expected number of recruits.
        """
        survival, catch = self.fish(numbers, quota)
        survivors = numbers * survival
        recruits = self.expected_recruits(self.schedules.spawning_biomass(numbers)) * recruitment
        following = np.empty_like(survivors)
        following[:, 0] = recruits
        following[:, 1:] = survivors[:, :-1]
        following[:, -1] += survivors[:, -1]
        return following, catch

    def recruitment_multiplier(self, deviation: Array, gamma: float = 0) -> Array:
        """exp(omega), scaled to average 1 at an autocorrelation of gamma (C2.17)."""
        multiplier: Array = np.exp(deviation - 0.5 * self.recruitment_sd**2 / (1 - gamma**2))
        return multiplier

    def with_mortality_times(self, factor: float) -> "Dynamics":
        """The same stock-recruit curve, under another natural mortality."""
        return replace(self, mortality=factor * self.mortality)

    def with_size_times(self, factor: Array) -> "Dynamics":
        """The same stock at another unfished size in each replicate."""
        return replace(self, b0=factor * self.b0, r0=factor * self.r0)


def _product(matrix: Array, vectors: Array) -> Array:
    """Times [item, replicate], for one matrix or one for each replicate."""
    product: Array = matrix @ vectors if matrix.ndim == 2 else (matrix * vectors).sum(axis=1)
    return product


def survivorship(survival: Array) -> Array:
    """Equilibrium numbers per recruit, from yearly survival [sex, age, replicate]."""
    numbers = np.ones_like(survival)
    numbers[:, 1:] = np.cumprod(survival[:, :-1], axis=1)
    numbers[:, -1] /= 1 - survival[:, -1]
    return numbers


def fleet_shares(stock: Stock) -> Array:
    """Each fleet's share of future quotas: its share in the last year that had a catch."""
    landings = np.array([fleet.landings for fleet in stock.fleets.values()])
    fished = np.flatnonzero(landings.sum(axis=0))
    latest: Array = landings[:, fished[-1]] if fished.size else np.ones(len(landings))
    shares: Array = latest / latest.sum()
    return shares
