"""Equilibria of an estimated stock, for all replicates at once (Forrest et al. 2018, Table A3)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mse_core.equations.catch import baranov_catch
from mse_core.equations.msy import NARROW_ENOUGH
from mse_core.equations.recruitment import beverton_holt
from mse_core.numerics.arrays import Array, total
from mse_core.numerics.compiled import In1, Lanes, Lanes1, kernel
from mse_core.numerics.lanes import at_least, at_most, exp, where

# In place of a spawning potential ratio
_MOST_YIELD = -1.0


@dataclass(frozen=True, eq=False)
class EstimatedStock:
    """A stock with one sex and one fleet, as an assessment sees it.

    Weights are by age, `selectivity` is [age, replicate], and the rest are by replicate.
    `mortality` (M) and `highest_rate` (the largest F allowed) are per year. M is multiplied by
    `relative_mortality` at each age.
    """

    weight: Array
    spawning_weight: Array
    selectivity: Array
    mortality: Array
    relative_mortality: Array
    steepness: Array
    b0: Array
    r0: Array
    highest_rate: float

    def recruits(self, spawning: Array) -> Array:
        """The recruits on the Beverton-Holt curve, from a spawning biomass by replicate."""
        return beverton_holt(spawning / self.b0, self.steepness, self.r0)

    def survival(self, rate: Array) -> Array:
        """exp(-Z) as [..., age, replicate], at a fully selected F per year [..., replicate]."""
        survival: Array = np.exp(-self._by_age - self._fishing(rate))
        return survival

    def catch(self, numbers: Array, rate: Array) -> Array:
        """What an F takes in a year from numbers [age, replicate], in the stock's unit."""
        biomass = self.weight[:, np.newaxis] * numbers
        # Each age is a class by itself, so that they add up in the same order in any batch.
        by_age = biomass[:, np.newaxis], self._fishing(rate)[:, np.newaxis]
        return total(baranov_catch(*by_age, self._by_age[:, np.newaxis]))

    def at_msy(self) -> tuple[Array, Array]:
        """FMSY and BMSY. Yield that never turns down gives the highest F allowed."""
        return self._best(_MOST_YIELD)

    def at_spr(self, spr: float) -> tuple[Array, Array]:
        """The F that gives a spawning potential ratio, and the long-run spawning biomass at it."""
        return self._best(spr)

    @property
    def _by_age(self) -> Array:
        return self.relative_mortality[:, np.newaxis] * self.mortality

    def _fishing(self, rate: Array) -> Array:
        return self.selectivity * rate[..., np.newaxis, :]

    def _best(self, spr: float) -> tuple[Array, Array]:
        stock = _Biology(*(getattr(self, name) for name in _Biology._fields))
        return _best_equilibrium(stock, self.highest_rate, spr)


class _Biology(NamedTuple):
    weight: In1
    spawning_weight: In1
    selectivity: Lanes1
    mortality: Lanes
    relative_mortality: In1
    steepness: Lanes
    b0: Lanes
    r0: Lanes


@kernel
def _best_equilibrium(stock: _Biology, highest: float, spr: float) -> tuple[Lanes, Lanes]:
    """F and spawning biomass at that `spr`, or at the most yield: `best_rate` on `lanes`."""
    step, rate, best = highest / 4, 0.0, -math.inf
    for point in range(5):
        trial = point * step
        merit, _ = _equilibrium(stock, trial, spr)
        rate, best = where(merit > best, trial, rate), at_least(merit, best)
    while 4 * step >= NARROW_ENOUGH:
        step /= 2
        below, above = at_least(rate - step, 0), at_most(rate + step, highest)
        merit, _ = _equilibrium(stock, below, spr)
        rate, best = where(merit >= best, below, rate), at_least(merit, best)
        merit, _ = _equilibrium(stock, above, spr)
        rate, best = where(merit > best, above, rate), at_least(merit, best)
    return rate, _equilibrium(stock, rate, spr)[1]


def _equilibrium(stock: _Biology, rate: Lanes, wanted_spr: float) -> tuple[Lanes, Lanes]:
    """The merit of an F, and the spawning biomass that it leaves (A.3.3 to A.3.6)."""
    alive, spawning, catch = 1.0, 0.0, 0.0
    for age in range(len(stock.weight)):
        fishing = stock.selectivity[age] * rate
        z = stock.mortality * stock.relative_mortality[age] + fishing
        survival = exp(-z)
        if age == len(stock.weight) - 1:
            alive /= 1 - survival
        spawning += stock.spawning_weight[age] * alive
        catch += stock.weight[age] * alive * fishing * (1 - survival) / z
        alive *= survival
    h, spr = stock.steepness, spawning * stock.r0 / stock.b0
    recruits = at_least(stock.r0 * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr), 0)
    merit = recruits * catch if wanted_spr == _MOST_YIELD else -abs(spr - wanted_spr)
    return merit, recruits * spawning
