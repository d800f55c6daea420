"""The ways in which a year's catch can leave the stock.

Each takes selectivity [fleet, class] or [fleet, class, replicate], biomass and M as
[class, replicate], and quotas [fleet, replicate], where a class is a sex and an age. It returns
the share of each class that fishing spares, and each fleet's catch. All accept complex numbers.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from mse_core.arrays import Array, ratio

Harvest: TypeAlias = Callable[[Array, Array, Array, Array, float], tuple[Array, Array]]

_MOST_STEPS = 40
# Newton's method squares the error, so a step this small leaves none.
_SMALL_STEP = 1e-8


def at_start(
    selectivity: Array, biomass: Array, mortality: Array, quota: Array, cap: float
) -> tuple[Array, Array]:
    """Catch comes out before any natural death (Cox et al. 2010, C2.18).

    It is split over ages by vulnerable biomass. No fleet takes more than the share `cap` of
    what it can reach, nor do all fleets together take more than that of any age.
    """
    rate = ratio(quota, _product(selectivity, biomass))
    rate = np.where(rate.real > cap, cap, rate)
    wanted = _product(selectivity.swapaxes(0, 1), rate)
    allowed = cap / np.where(wanted.real > cap, wanted, cap)
    return 1 - wanted * allowed, rate * _product(selectivity, biomass * allowed)


def continuous(
    selectivity: Array, biomass: Array, mortality: Array, quota: Array, cap: float
) -> tuple[Array, Array]:
    """Baranov: C_g = F_g sum(s_ga B_a (1 - exp(-Z_a)) / Z_a) (Forrest et al. 2018, A.2.20).

    Each fleet's F_g is solved from its quota. It stops at -log(1 - cap), which alone would take
    the share `cap` of fully selected fish.
    """
    highest, by_class = -np.log1p(-cap), selectivity.swapaxes(0, 1)
    # Fishing only thins the stock, so the F that ignores it is a lower bound, and a safe start.
    reach = _product(selectivity, biomass * -np.expm1(-mortality) / mortality)
    short = quota.real > highest * reach.real
    lowest = np.where(short, highest, ratio(np.where(short, 0, quota), reach))
    rate, moving = lowest, np.ones(lowest.shape[-1], dtype=bool)
    for _ in range(_MOST_STEPS):
        fishing = _product(by_class, rate)
        total = mortality + fishing
        dying = -np.expm1(-total)
        average = dying / total
        reach = _product(selectivity, biomass * average)
        catch = rate * reach
        if not moving.any():
            break
        free = (reach.real > 0) & ((rate.real < highest) | (catch.real > quota.real))
        thinning = biomass * (1 - dying - average) / total
        step = _newton_step(selectivity, thinning, rate, reach, quota - catch, free)
        moved = rate + np.where(moving, step, 0)
        moved = np.where(moved.real < lowest.real, lowest, moved)
        rate = np.where(moved.real > highest, highest, moved)
        # A replicate stops by its own test, so that it does not depend on its neighbours.
        moving &= (np.abs(step.real) > _SMALL_STEP * rate.real).any(axis=0)
    return np.exp(-fishing), np.where(catch.real > quota.real, catch - (catch - quota).real, catch)


TIMINGS: dict[str, Harvest] = {"start": at_start, "continuous": continuous}


def _newton_step(
    selectivity: Array, thinning: Array, rate: Array, reach: Array, missing: Array, free: Array
) -> Array:
    """The change in each `free` fleet's F. `thinning` is d(average biomass) / dZ by class."""
    missing = np.where(free, missing, 0)
    if len(rate) == 1:
        return ratio(missing, reach + rate * _product(selectivity**2, thinning))
    each, identity = np.atleast_3d(selectivity), np.eye(len(rate))
    shared = np.einsum("gar,har->rgh", each * thinning, each)
    scale = ratio(np.ones_like(reach), reach)
    slopes = identity + (free * rate * scale).T[..., np.newaxis] * shared
    step: Array = np.linalg.solve(slopes, (missing * scale).T[..., np.newaxis])[..., 0].T
    return np.where(free, step, 0)


def _product(matrix: Array, vectors: Array) -> Array:
    """Times [item, replicate], for one matrix or one for each replicate."""
    product: Array = matrix @ vectors if matrix.ndim == 2 else (matrix * vectors).sum(axis=1)
    return product
