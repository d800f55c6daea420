"""The catch-at-age model's dynamics and their adjoint (Cox et al. 2010, eqs. E2.7-E2.15).

The year loop is `pulse_at_start` without its cap and `next_numbers`, done in place for speed.
The unknowns are log numbers [unknown, replicate]: the first year's ages from oldest to
youngest, then the recruits of each later year. So each belongs to one cohort, in birth order.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mse_core.assessment.observations import Assumptions
from mse_core.equations.survival import survivorship
from mse_core.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class CohortModel:
    """Arrays are by age, with the sexes pooled. Fleets that share a gear are merged."""

    gears: tuple[str, ...]
    survey: int
    fleet_to_gear: Array
    selectivity: Array
    vulnerable_weight: Array
    spawning_weight: Array
    natural_mortality: float

    @property
    def ages(self) -> int:
        """How many ages there are, the plus group included."""
        return len(self.spawning_weight)

    @property
    def per_recruit(self) -> Array:
        """The unfished numbers for each recruit, as [age, 1]."""
        return survivorship(np.full((self.ages, 1), np.exp(-self.natural_mortality)))

    def birth_offsets(self, unknowns: int) -> Array:
        """What carries each cohort but the plus group back to age 1 by M, on the log scale."""
        years_lived = np.maximum(np.arange(self.ages - 2, self.ages - 1 - unknowns, -1), 0)
        return self.natural_mortality * years_lived[:, np.newaxis]


@lru_cache(maxsize=16)
def cohort_model(assumptions: Assumptions) -> CohortModel:
    """The model that a procedure's assumptions about biology and gears give."""
    schedules = assumptions.schedules
    used = (*assumptions.fleet_gears, assumptions.survey_gear, assumptions.management.gear)
    gears = tuple(dict.fromkeys(used))
    selectivity = np.array([schedules.selectivity[gear] for gear in gears])
    return CohortModel(
        gears=gears,
        survey=gears.index(assumptions.survey_gear),
        fleet_to_gear=np.array([[g == f for f in assumptions.fleet_gears] for g in gears], float),
        selectivity=selectivity.mean(axis=1),
        vulnerable_weight=(selectivity * schedules.weight).mean(axis=1),
        spawning_weight=schedules.spawning_weight.mean(axis=0),
        natural_mortality=assumptions.natural_mortality,
    )


class Cohorts:
    """Numbers [year, age, replicate] under catches [year, gear, replicate].

    The year loops are the hot spot of a whole evaluation, so they allocate nothing and walk
    views that are made once.
    """

    def __init__(self, model: CohortModel, catch: Array) -> None:
        self.model, self.catch = model, catch
        years, gears, width = catch.shape
        ages = model.ages
        natural = np.exp(-model.natural_mortality)
        # Row 0 of a year is its recruits; the last row is the plus group's own survivors.
        padded = np.empty((years + 1, ages + 1, width))
        self.numbers = padded[:, :ages]
        self.vulnerable = np.empty((years, gears, width))
        self._survival = np.empty((years, ages, width))
        rates = np.ones((years, gears + 1, width))
        self._rates = rates[:, :gears]
        self._to_survival = natural * np.column_stack([-model.selectivity.T, np.ones(ages)])
        self._to_removals = natural * model.selectivity
        self._from_vulnerable = np.column_stack(
            [model.vulnerable_weight.T, model.vulnerable_weight[model.survey]]
        )
        self._forward = list(
            zip(
                self.numbers,
                self.vulnerable,
                catch,
                self._rates,
                rates,
                self._survival,
                padded[1:, 1:],
                padded[1:, -2],
                padded[1:, -1],
                strict=False,
            )
        )
        padded = np.empty((years + 1, ages + 1, width))
        padded[-1] = 0
        self.numbers_adjoint = padded[:, :ages]
        by_vulnerable = np.zeros((years, gears + 1, width))
        self.survey_adjoint = by_vulnerable[:, gears]
        self._pressure = np.empty((years, gears, width))
        self._backward = list(
            zip(
                self.numbers_adjoint,
                by_vulnerable,
                by_vulnerable[:, :gears],
                self.numbers,
                self._survival,
                self._pressure,
                padded[1:, 1:],
                padded[1:, -2],
                padded[1:, -1],
                strict=False,
            )
        )[::-1]

    def project(self, x: Array) -> None:
        """Fill `numbers` and `vulnerable`, with no recruits in the year after the last."""
        ages, numbers = self.model.ages, self.numbers
        self._born = born = np.exp(x)
        numbers[0], numbers[1:-1, 0], numbers[-1, 0] = born[ages - 1 :: -1], born[ages:], 0
        to_vulnerable, to_survival = self.model.vulnerable_weight.dot, self._to_survival.dot
        divide, multiply, add = np.divide, np.multiply, np.add
        for now, vulnerable, catch, rate, rates, survival, older, plus, stayed in self._forward:
            to_vulnerable(now, vulnerable)
            divide(catch, vulnerable, rate)
            to_survival(rates, survival)
            multiply(now, survival, older)
            add(plus, stayed, plus)

    def pull_back(self) -> Array:
        """The gradient by x of something whose direct derivatives the caller has just filled in.

        Those are `numbers_adjoint`, which this overwrites, and `survey_adjoint` (by its biomass).
        """
        np.divide(self._rates, self.vulnerable, self._pressure)
        by_age = np.empty_like(self.numbers[0])
        to_removals, from_vulnerable = self._to_removals.dot, self._from_vulnerable.dot
        multiply, add = np.multiply, np.add
        for result, by_all, by_gear, now, survival, pressure, older, plus, stayed in self._backward:
            stayed[...] = plus
            multiply(older, now, by_age)
            to_removals(by_age, by_gear)
            multiply(by_gear, pressure, by_gear)
            from_vulnerable(by_all, by_age)
            add(result, by_age, result)
            multiply(older, survival, by_age)
            add(result, by_age, result)
        by_born = np.concatenate([self.numbers_adjoint[0, ::-1], self.numbers_adjoint[1:-1, 0]])
        gradient: Array = by_born * self._born
        return gradient
