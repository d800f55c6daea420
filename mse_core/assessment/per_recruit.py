"""Equilibria of an estimated stock, for all replicates at once (Forrest et al. 2018, Table A3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.equations.catch import baranov_catch
from mse_core.equations.msy import best_rate
from mse_core.equations.recruitment import beverton_holt, beverton_holt_equilibrium
from mse_core.equations.survival import survivorship
from mse_core.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class EstimatedStock:
    """A stock with one sex and one fleet, as an assessment sees it.

    Weights are by age, `selectivity` is [age, replicate], and the rest are by replicate.
    `mortality` (M) and `highest_rate` (the largest F allowed) are per year.
    """

    weight: Array
    spawning_weight: Array
    selectivity: Array
    mortality: Array
    steepness: Array
    b0: Array
    r0: Array
    highest_rate: float

    def recruits(self, spawning: Array) -> Array:
        """The recruits on the Beverton-Holt curve, from a spawning biomass by replicate."""
        return beverton_holt(spawning / self.b0, self.steepness, self.r0)

    def survival(self, rate: Array) -> Array:
        """exp(-Z) as [..., age, replicate], at a fully selected F per year [..., replicate]."""
        survival: Array = np.exp(-self.mortality - self._fishing(rate))
        return survival

    def catch(self, numbers: Array, rate: Array) -> Array:
        """What an F takes in a year from numbers [..., age, replicate], in the stock's unit."""
        biomass = self.weight[:, np.newaxis] * numbers
        return baranov_catch(biomass, self._fishing(rate), self.mortality)

    def at_msy(self) -> tuple[Array, Array]:
        """FMSY and BMSY. Yield that never turns down gives the highest F allowed."""
        return self._best(lambda rate: self.catch(self._equilibrium(rate), rate))

    def at_spr(self, spr: float) -> tuple[Array, Array]:
        """The F that gives a spawning potential ratio, and the long-run spawning biomass at it."""
        return self._best(lambda rate: -np.abs(self._spr(survivorship(self.survival(rate))) - spr))

    def _fishing(self, rate: Array) -> Array:
        return self.selectivity * rate[..., np.newaxis, :]

    def _spr(self, per_recruit: Array) -> Array:
        spr: Array = self.spawning_weight @ per_recruit * self.r0 / self.b0
        return spr

    def _equilibrium(self, rate: Array) -> Array:
        per_recruit = survivorship(self.survival(rate))
        recruits = beverton_holt_equilibrium(self._spr(per_recruit), self.steepness, self.r0)
        return per_recruit * recruits[..., np.newaxis, :]

    def _best(self, merit: Callable[[Array], Array]) -> tuple[Array, Array]:
        rate = best_rate(merit, np.full_like(self.b0, self.highest_rate))
        return rate, self.spawning_weight @ self._equilibrium(rate)
