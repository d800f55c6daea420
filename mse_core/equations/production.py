"""Surplus production: a stock as one biomass, without ages."""

from mse_core.numerics.arrays import Array


def schaefer(biomass: Array, depletion: Array, r: Array, catch: float | Array) -> Array:
    """Next year's biomass, in the unit of `biomass` and `catch`. It is negative if overdrawn.

        B' = B + r B (1 - B / K) - C

    `depletion` is B / K, and `r` the intrinsic rate of growth per year. MSY is r K / 4, at K / 2.
    Schaefer's model, as in Cox et al. (2010), equation D2.3.
    """
    following: Array = biomass * (1 + r - r * depletion) - catch
    return following
