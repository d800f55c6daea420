"""The statistical catch-at-age model's dynamics and their adjoint.

The year loop is `baranov` and `next_numbers`, on `lanes` (Forrest et al. 2018, eqs. A.4.3 and
A.4.8). Each year's F is solved from its catch, so the adjoint differentiates it implicitly.
docs/methods/assessments.md derives it.
"""

import math
from typing import NamedTuple

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import In1, Lanes, Lanes1, LanesOut1, LanesOut2, Scratch2
from mse_core.numerics.lanes import anywhere, at_least, at_most, exp, finite, scratch, where

_MOST_STEPS = 30
# Halley's step in F leaves an error of under its cube.
_SMALL_STEP = 1e-4
# sigma_C: the SD of the share of a catch that the model fails to supply
_SHORTFALL_SD = 0.05


class BaranovCohorts(NamedTuple):
    """A stock under a `catch` by year, with its `fishing` mortality F by year.

    `numbers` and their `adjoint` are [year, age], and run to the year after the last. M is
    multiplied by `relative_mortality` at each age.

    A stock too small for a catch would have no F. So where F passes `highest_rate` by some
    excess, the model may miss the share excess^2 of that catch, at a cost in likelihood.
    """

    weight: In1
    relative_mortality: In1
    highest_rate: float
    catch: Lanes1
    fishing: LanesOut1
    numbers: LanesOut2
    adjoint: Scratch2
    survival: Scratch2
    spare: Scratch2


def baranov_cohorts(
    weight: Array, relative_mortality: Array, catch: Array, highest_rate: float
) -> BaranovCohorts:
    """For a catch [year, replicate]."""
    (years, width), ages = catch.shape, len(weight)
    history = np.zeros((years, width)), np.zeros((years + 1, ages, width))
    room = *scratch(2, years + 1, ages), scratch(2, ages)
    return BaranovCohorts(weight, relative_mortality, highest_rate, catch, *history, *room)


def project(cohorts: BaranovCohorts, mortality: Lanes, selectivity: Array) -> Lanes:
    """Fill the history from its first year and recruits. Returns the cost of any shortfall.

    The search for each F starts from the last one found.
    """
    numbers, oldest, cost = cohorts.numbers, len(selectivity) - 1, 0.0
    for year in range(len(cohorts.catch)):
        rate = _solve_catch(cohorts, year, mortality, selectivity)
        cohorts.fishing[year] = rate
        now, survival = numbers[year], cohorts.survival[year]
        for age in range(oldest):
            numbers[year + 1, age + 1] = now[age] * survival[age]
        numbers[year + 1, oldest] += now[oldest] * survival[oldest]
        excess = at_least(rate - cohorts.highest_rate, 0)
        shortfall = excess * excess * (1 / _SHORTFALL_SD)
        cost += 0.5 * shortfall * shortfall
    return cost


def _solve_catch(cohorts: BaranovCohorts, year: int, mortality: Lanes, selectivity: Array) -> Lanes:
    """F by Halley's method, or NaN. It fills the year's survival, exp(-Z).

        F sum of s_a w_a N_a g(Z_a) = C (1 - excess^2),   g(Z) = (1 - exp(-Z)) / Z,   Z = M + s F

    A fish is there for the share g of the year.
    """
    now, survival, catch = cohorts.numbers[year], cohorts.survival[year], cohorts.catch[year]
    rate, step, moving = where(finite(cohorts.fishing[year]), cohorts.fishing[year], 0), 0.0, False
    for _ in range(_MOST_STEPS):
        # A replicate waits where it settled, so that it does not depend on its neighbours.
        rate = where(moving, rate + step, rate)
        reach = thinning = easing = 0.0
        for age in range(len(now)):
            s = selectivity[age]
            z = mortality * cohorts.relative_mortality[age] + s * rate
            alive, inverse = exp(-z), 1 / z
            g = (1 - alive) * inverse
            g_slope = (alive - g) * inverse
            exposed = s * cohorts.weight[age] * now[age]
            reach += exposed * g
            thinning += exposed * s * g_slope
            easing -= exposed * s * s * (alive + 2 * g_slope) * inverse
            survival[age] = alive
        excess = at_least(rate - cohorts.highest_rate, 0)
        miss = catch * (1 - excess * excess) - rate * reach
        slope = reach + rate * thinning + 2 * catch * excess
        half_bend = thinning + 0.5 * rate * easing + where(excess > 0, catch, 0)
        square = slope * slope
        step = miss * slope / at_least(square + miss * half_bend, 0.5 * square)
        step = at_most(at_least(step, -0.9 * rate), cohorts.highest_rate + 1 - rate)
        moving = abs(step) > _SMALL_STEP
        if not anywhere(moving):
            break
    for age in range(len(now)):
        # exp(-more), to rounding
        more = selectivity[age] * step
        survival[age] *= 1 - more * (1 - more * (1 / 2 - more * (1 / 6)))
    return where(moving, math.nan, rate + step)


def pull_back(
    cohorts: BaranovCohorts, mortality: Lanes, selectivity: Array, by_selectivity: Array
) -> Lanes:
    """Turn the direct derivatives in `adjoint` into total ones, with the shortfall's.

    It adds to the derivatives by selectivity, and returns that by M.
    """
    numbers, adjoint, oldest = cohorts.numbers, cohorts.adjoint, len(selectivity) - 1
    reach, thinning, by_mortality = cohorts.spare[0], cohorts.spare[1], 0.0
    for year in range(len(cohorts.catch) - 1, -1, -1):
        rate, survival = cohorts.fishing[year], cohorts.survival[year]
        excess = at_least(rate - cohorts.highest_rate, 0)
        slope = 2 * cohorts.catch[year] * excess
        by_rate = excess * excess * excess * (2 / _SHORTFALL_SD**2)
        for age in range(oldest + 1):
            inverse = 1 / (mortality * cohorts.relative_mortality[age] + selectivity[age] * rate)
            g = (1 - survival[age]) * inverse
            reach[age] = cohorts.weight[age] * g
            thinning[age] = cohorts.weight[age] * selectivity[age] * (survival[age] - g) * inverse
            exposed = selectivity[age] * numbers[year, age]
            slope += exposed * (reach[age] + rate * thinning[age])
            by_rate -= exposed * survival[age] * adjoint[year + 1, min(age + 1, oldest)]
        # What one more tonne within reach is worth, as it lowers the F that the catch needs
        relief, by_total = -by_rate * rate / slope, 0.0
        for age in range(oldest + 1):
            carried = survival[age] * adjoint[year + 1, min(age + 1, oldest)]
            adjoint[year, age] += carried + relief * selectivity[age] * reach[age]
            by_z = numbers[year, age] * (relief * thinning[age] - carried)
            by_total += by_z * cohorts.relative_mortality[age]
            by_selectivity[age] += rate * by_z + relief * numbers[year, age] * reach[age]
        by_mortality += by_total
    return by_mortality
