"""The catch-at-age model's dynamics and their adjoint (Cox et al. 2010, eqs. E2.7-E2.15).

The year loop is `pulse_at_start` without its cap and `next_numbers`, on `lanes`.
The unknowns are log numbers: the first year's ages from oldest to
youngest, then the recruits of each later year. So each belongs to one cohort, in birth order.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mse_core.assessment.observations import Assumptions
from mse_core.equations.survival import survivorship
from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import (
    In1,
    In2,
    Lanes,
    Lanes1,
    Lanes2,
    LanesOut2,
    Scratch1,
    Scratch2,
    kernel,
)
from mse_core.numerics.lanes import anywhere, at_most, exp, scratch, where
from mse_core.numerics.vectors import add, copy, fill, inner


@dataclass(frozen=True, eq=False)
class CohortModel:
    """Arrays are by age, with the sexes pooled. Fleets that share a gear are merged.

    `past_fishing` is F by age before the first year, which is none unless a stock gives it.
    `survey_weight` is the vulnerable weight of each survey, and `sample_selectivity` the
    selectivity of each age series. M is multiplied by `relative_mortality` at each age.
    """

    gears: tuple[str, ...]
    fleet_to_gear: Array
    selectivity: Array
    vulnerable_weight: Array
    spawning_weight: Array
    survey_weight: Array
    sample_selectivity: Array
    natural_mortality: float
    relative_mortality: Array
    past_fishing: Array

    @property
    def ages(self) -> int:
        """How many ages there are, the plus group included."""
        return len(self.spawning_weight)

    @property
    def survival(self) -> Array:
        """exp(-M), by age."""
        return np.exp(-self.natural_mortality * self.relative_mortality)

    @property
    def per_recruit(self) -> Array:
        """The unfished numbers for each recruit, as [age, 1]."""
        return survivorship(self.survival[:, np.newaxis])

    def birth_offsets(self, unknowns: int) -> Array:
        """What carries each cohort but the plus group back to age 1 by M and F, in logs."""
        years_lived = np.maximum(np.arange(self.ages - 2, self.ages - 1 - unknowns, -1), 0)
        fished = np.cumsum([0, *self.past_fishing])[years_lived]
        met = np.cumsum([0, *self.relative_mortality])[years_lived]
        return np.array((self.natural_mortality * met + fished)[:, np.newaxis])


@lru_cache(maxsize=16)
def cohort_model(assumptions: Assumptions) -> CohortModel:
    """The model that a procedure's assumptions about biology and gears give."""
    schedules = assumptions.schedules
    used = (*assumptions.fleet_gears, assumptions.management.gear)
    gears = tuple(dict.fromkeys(used))
    selectivity = np.array([schedules.selectivity[gear] for gear in gears])
    surveyed = (assumptions.survey_gear, *assumptions.other_surveys.values())
    sampled = [schedules.selectivity[series.gear] for series in assumptions.age_sampling.values()]
    return CohortModel(
        gears=gears,
        fleet_to_gear=np.array([[g == f for f in assumptions.fleet_gears] for g in gears], float),
        selectivity=selectivity.mean(axis=1),
        vulnerable_weight=(selectivity * schedules.weight).mean(axis=1),
        spawning_weight=schedules.spawning_weight.mean(axis=0),
        survey_weight=np.mean([schedules.selectivity[g] * schedules.weight for g in surveyed], 1),
        sample_selectivity=np.mean(sampled, axis=1),
        natural_mortality=assumptions.natural_mortality,
        relative_mortality=assumptions.relative_mortality,
        past_fishing=assumptions.priors.past_fishing
        * schedules.selectivity[assumptions.management.gear].mean(axis=0),
    )


class Cohorts(NamedTuple):
    """A stock under a `catch` [year, gear], with room for its history.

    `natural` is exp(-M), which is multiplied by `hardiness` at each age. `numbers` and their
    `adjoint` are [year, age], and run to the year after the last. `pressure` [year, gear] is the
    harvest rate u over the vulnerable biomass V.
    """

    natural: float
    hardiness: In1
    selectivity: In2
    vulnerable_weight: In2
    catch: Lanes2
    numbers: Scratch2
    adjoint: Scratch2
    survival: Scratch2
    pressure: Scratch2
    spare: Scratch1


def cohorts_under(model: CohortModel, catch: Array) -> Cohorts:
    """For a catch [year, gear, replicate]."""
    years, gears, _ = catch.shape
    hardiness = np.exp(model.natural_mortality * (1 - model.relative_mortality))
    fixed = np.exp(-model.natural_mortality), hardiness, model.selectivity, model.vulnerable_weight
    numbers, adjoint, survival = scratch(3, years + 1, model.ages)
    pressure, spare = scratch(years, gears), scratch(model.ages)
    return Cohorts(*fixed, catch, numbers, adjoint, survival, pressure, spare)


def project(cohorts: Cohorts, x: Array) -> Lanes:
    """Fill the history, with no recruits after the last year. Returns its smallest number.

    u_g = C_g / V_g,   V_g = sum of s_ga w_a N_a,   N'_(a+1) = N_a exp(-M) (1 - sum of u_g s_ga)
    """
    numbers, (years, gears) = cohorts.numbers, cohorts.catch.shape
    oldest = numbers.shape[1] - 1
    for age in range(oldest + 1):
        numbers[0, age] = exp(x[oldest - age])
    for year in range(1, years):
        numbers[year, 0] = exp(x[oldest + year])
    numbers[years, 0] = 0
    smallest = numbers[0, 0]
    for year in range(years):
        now, survival = numbers[year], cohorts.survival[year]
        fill(survival, cohorts.natural)
        for gear in range(gears):
            if _fishes(cohorts, year, gear):
                catch, vulnerable = (
                    cohorts.catch[year, gear],
                    inner(cohorts.vulnerable_weight[gear], now),
                )
                share = where(catch == 0, 0, 1 / vulnerable)
                cohorts.pressure[year, gear] = catch * share * share
                add(survival, -cohorts.natural * catch * share, cohorts.selectivity[gear])
        for age in range(oldest + 1):
            survival[age] *= cohorts.hardiness[age]
        least = now[oldest]
        for age in range(oldest):
            numbers[year + 1, age + 1] = now[age] * survival[age]
            least = at_most(least, now[age])
        numbers[year + 1, oldest] += now[oldest] * survival[oldest]
        smallest = at_most(least, smallest)
    return smallest


def pull_back(cohorts: Cohorts, gradient: Array) -> None:
    """The gradient by x of something whose direct derivatives by numbers are in `adjoint`."""
    numbers, adjoint, (years, gears) = cohorts.numbers, cohorts.adjoint, cohorts.catch.shape
    oldest, at_stake = numbers.shape[1] - 1, cohorts.spare
    for year in range(years - 1, -1, -1):
        for age in range(oldest + 1):
            later = adjoint[year + 1, min(age + 1, oldest)]
            adjoint[year, age] += later * cohorts.survival[year, age]
            at_stake[age] = later * numbers[year, age] * cohorts.hardiness[age]
        for gear in range(gears):
            if _fishes(cohorts, year, gear):
                relief = cohorts.natural * cohorts.pressure[year, gear]
                by_vulnerable = relief * inner(cohorts.selectivity[gear], at_stake)
                add(adjoint[year], by_vulnerable, cohorts.vulnerable_weight[gear])
    for age in range(oldest + 1):
        gradient[oldest - age] = adjoint[0, age] * numbers[0, age]
    for year in range(1, years):
        gradient[oldest + year] = adjoint[year, 0] * numbers[year, 0]


def _fishes(cohorts: Cohorts, year: int, gear: int) -> bool:
    return anywhere(~(cohorts.catch[year, gear] == 0))


@kernel
def numbers_at_age(cohorts: Cohorts, x: Lanes1, numbers: LanesOut2) -> None:
    """Fill `numbers` [year, age, replicate] from the unknowns `x`."""
    project(cohorts, x)
    for year in range(len(numbers)):
        copy(numbers[year], cohorts.numbers[year])
