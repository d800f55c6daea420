"""The search for the rate of fishing that gives MSY, or any other equilibrium that is wanted."""

from collections.abc import Callable

import numpy as np

from mse_core.numerics.arrays import Array

NARROW_ENOUGH = 1e-5


def best_rate(merit: Callable[[Array], Array], highest: Array, points: int = 5) -> Array:
    """The rate from 0 to `highest` [replicate] with most merit, and of equals the lowest.

    `merit` maps rates [point, replicate] to values of that shape, with one peak: equilibrium
    yield, for MSY. It needs no slope, so it may be flat where the stock collapses.

    A grid of an odd number of `points` closes in on the best of them and its two neighbours, and
    only the new points are worked out. Each replicate stops when its own grid spans less than
    1e-5, so none depends on the others.
    """
    columns, side = np.arange(len(highest)), points // 2
    offsets = np.r_[1 - side : 0, 1:side][:, np.newaxis]
    rates, step = np.linspace(0, highest, points), highest / (points - 1)
    merits = merit(rates)
    while True:
        best = merits.argmax(axis=0), columns
        rate: Array = rates[best]
        step = np.where(step * (points - 1) < NARROW_ENOUGH, 0, step / side)
        if not step.any():
            return rate
        new = np.clip(rate + offsets * step, 0, highest)
        rates = np.insert(new, side - 1, rate, axis=0)
        merits = np.insert(merit(new), side - 1, merits[best], axis=0)
