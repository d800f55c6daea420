"""Equilibria of an estimated stock, for all replicates at once (Forrest et al. 2018, Table A3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array, dot

_HALVINGS = 30
_NUDGE = 1e-5


def survivorship(total_mortality: Array) -> Array:
    """Numbers per recruit [age, replicate] with a plus group (A.3.3)."""
    numbers: Array = np.exp(total_mortality - np.cumsum(total_mortality, axis=0))
    numbers[-1] /= -np.expm1(-total_mortality[-1])
    return numbers


@dataclass(frozen=True, eq=False)
class EstimatedStock:
    """Weights are by age, `selectivity` is [age, replicate], and the rest are by replicate."""

    weight: Array
    spawning_weight: Array
    selectivity: Array
    mortality: Array
    steepness: Array
    b0: Array
    r0: Array
    highest_rate: float

    def recruits(self, spawning: Array) -> Array:
        """Beverton-Holt (A.4.12)."""
        h, status = self.steepness, spawning / self.b0
        recruits: Array = 4 * h * self.r0 * status / (1 - h + (5 * h - 1) * status)
        return recruits

    def total_mortality(self, rate: Array) -> Array:
        total: Array = self.mortality + self.selectivity * rate
        return total

    def catch(self, numbers: Array, rate: Array) -> Array:
        """Baranov (A.4.3), in the stock's unit."""
        total = self.total_mortality(rate)
        vulnerable = self.selectivity * self.weight[:, np.newaxis] * numbers
        catch: Array = rate * dot(vulnerable, -np.expm1(-total) / total)
        return catch

    def at_msy(self) -> tuple[Array, Array]:
        """FMSY and BMSY. Yield that never turns down gives the highest F allowed."""

        def long_run_catch(rate: Array) -> Array:
            numbers = survivorship(self.total_mortality(rate))
            catch: Array = self._replacing_recruits(numbers) * self.catch(numbers, rate)
            return catch

        def rising(rate: Array) -> Array:
            lower = long_run_catch(rate * (1 - _NUDGE))
            return (long_run_catch(rate * (1 + _NUDGE)) > lower) & (lower > 0)

        return self._where_false(rising)

    def at_spr(self, spr: float) -> tuple[Array, Array]:
        """F_x, and the long-run spawning biomass at it."""
        return self._where_false(lambda f: self._spr(survivorship(self.total_mortality(f))) > spr)

    def _spr(self, numbers: Array) -> Array:
        spr: Array = self.spawning_weight @ numbers * self.r0 / self.b0
        return spr

    def _replacing_recruits(self, numbers: Array) -> Array:
        """A.3.6, which is negative where the stock cannot persist."""
        h, spr = self.steepness, self._spr(numbers)
        recruits: Array = self.r0 * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr)
        return recruits

    def _where_false(self, too_low: Callable[[Array], Array]) -> tuple[Array, Array]:
        """The F at which a test stops holding, by bisection, and its spawning biomass."""
        rate = np.full_like(self.b0, self.highest_rate / 2)
        for halving in range(2, _HALVINGS + 2):
            rate = rate + np.where(too_low(rate), 1, -1) * self.highest_rate / 2**halving
        numbers = survivorship(self.total_mortality(rate))
        recruits = np.maximum(self._replacing_recruits(numbers), 0)
        return rate, recruits * (self.spawning_weight @ numbers)
