"""Stock-recruit curves and deviations from them. Arguments broadcast, and may be complex."""

import numpy as np

from mse_core.numerics.arrays import AnyArray, Array, ArrayT, namespace

# Too small to change any other denominator, it makes 0 / 0 come out as 0.
_TINY = 1e-300


def beverton_holt(depletion: ArrayT, steepness: AnyArray, r0: AnyArray = 1) -> ArrayT:
    """Expected recruits, in the unit of the unfished recruitment `r0`.

        R = 4 h R0 d / (1 - h + (5 h - 1) d)

    `depletion` (d) is spawning biomass over B0. `steepness` (h) is the share of R0 at d = 0.2,
    and may be 1. It takes JAX arrays too. Beverton and Holt (1957), in the terms of Mace and
    Doonan (1988), as in Edwards et al. (2012), equation B.10.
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
