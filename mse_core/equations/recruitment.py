"""Stock-recruit curves and deviations from them. Arguments broadcast."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from mse_core.numerics.arrays import AnyArray, Array, ArrayT, namespace

CurveName: TypeAlias = Literal["beverton-holt", "ricker", "hockey-stick"]

# Too small to change any other denominator, it makes 0 / 0 come out as 0.
_TINY = 1e-300


def beverton_holt(depletion: ArrayT, steepness: AnyArray, r0: AnyArray = 1) -> ArrayT:
    """Expected recruits, in the unit of the unfished recruitment `r0`.

        R = 4 h R0 d / (1 - h + (5 h - 1) d)

    `depletion` (d) is spawning biomass over B0. `steepness` (h) is the share of R0 at d = 0.2,
    and may be 1. It takes complex and JAX arrays too. Beverton and Holt (1957), in the terms of
    Mace and Doonan (1988), as in Edwards et al. (2012), equation B.10.
    """
    h = steepness
    recruits: ArrayT = 4 * h * r0 * depletion / (1 - h + _TINY + (5 * h - 1) * depletion)
    return recruits


def beverton_holt_equilibrium(spr: Array, steepness: float | Array, r0: Array) -> Array:
    """The recruitment that replaces itself, in the unit of `r0`; 0 where none can.

        R = R0 (4 h spr - (1 - h)) / ((5 h - 1) spr)

    `spr` is spawning biomass per recruit, as a share of the unfished stock's.
    Forrest et al. (2018), equation A.3.6.
    """
    h = steepness
    recruits: Array = np.maximum(r0 * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr), 0)
    return recruits


def lognormal_multiplier(deviation: ArrayT, variance: AnyArray) -> ArrayT:
    """A factor that averages 1, from a normal `deviation` on the log scale with that `variance`.

        exp(deviation - variance / 2)

    It takes JAX arrays too. Cox et al. (2010), equations C2.17 (recruits) and C2.23 (indices).
    """
    multiplier: ArrayT = namespace(deviation).exp(deviation - 0.5 * variance)
    return multiplier


def ricker(depletion: Array, steepness: AnyArray, r0: AnyArray = 1, power: float = 1) -> Array:
    """Expected recruits, in the unit of `r0`, on a curve that falls again at large stock sizes.

        R = R0 d exp(c (1 - d^power)),  c = log(5 h) / (1 - 0.2^power)

    `steepness` (h) is the share of R0 at d = 0.2, and may exceed 1. A `power` of 1 is the curve of
    Ricker (1954). Any other is the survival-based curve of Taylor et al. (2013).
    """
    recruits: Array = r0 * depletion * np.exp(_log_gain(steepness, power) * (1 - depletion**power))
    return recruits


def ricker_equilibrium(spr: Array, steepness: float | Array, r0: Array, power: float = 1) -> Array:
    """As `beverton_holt_equilibrium`: R = R0 (1 + log(spr) / c)^(1 / power) / spr."""
    spr = np.maximum(spr, _TINY)
    depletion = np.maximum(1 + np.log(spr) / _log_gain(steepness, power), 0) ** (1 / power)
    recruits: Array = r0 * depletion / spr
    return recruits


def _log_gain(steepness: AnyArray, power: float) -> Array:
    """c: the log of recruits per spawner in a stock that is all but gone, over the unfished."""
    gain: Array = np.log(5 * steepness) / (1 - 0.2**power)
    return gain


def hockey_stick(depletion: Array, steepness: AnyArray, r0: AnyArray = 1) -> Array:
    """Expected recruits, in the unit of `r0`: a line through 0, and then level.

        R = R0 min(5 h d, 1)

    The bend is at d = 0.2 / h. `steepness` (h) is the height of the rising line at d = 0.2, so it
    exceeds 1 where the bend comes sooner. Barrowman and Myers (2000).
    """
    recruits: Array = r0 * np.minimum(5 * steepness * depletion, 1)
    return recruits


class Curve(NamedTuple):
    """The form of a stock-recruit curve. `power` is that of `ricker`, and others ignore it."""

    name: CurveName = "beverton-holt"
    power: float = 1

    def recruits(self, depletion: Array, steepness: float | Array, r0: AnyArray = 1) -> Array:
        """Expected recruits in the unit of `r0`, at a spawning output of `depletion` times B0."""
        if self.name == "ricker":
            return ricker(depletion, steepness, r0, self.power)
        form = hockey_stick if self.name == "hockey-stick" else beverton_holt
        return form(depletion, steepness, r0)

    def equilibrium(self, spr: Array, steepness: float | Array, r0: Array) -> Array:
        """The recruitment that replaces itself, where a recruit spawns `spr` times B0 / R0."""
        if self.name == "ricker":
            return ricker_equilibrium(spr, steepness, r0, self.power)
        if self.name == "hockey-stick":
            return np.where(5 * steepness * spr >= 1, r0, 0.0)
        return beverton_holt_equilibrium(spr, steepness, r0)


BEVERTON_HOLT = Curve()
