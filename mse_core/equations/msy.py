"""The search for the rate of fishing that gives MSY, or any other equilibrium that is wanted."""

from collections.abc import Callable

import numpy as np

from mse_core.numerics.arrays import Array


def best_rate(
    merit: Callable[[Array], Array], highest: Array, points: int = 5, tolerance: float = 1e-5
) -> Array:
    """The rate from 0 to `highest` [replicate] with most merit, on a grid that closes in on it.

    `merit` maps rates [point, replicate] to values of that shape, with one peak: equilibrium
    yield, for MSY. It needs no slope, so it may be flat where the stock collapses. Each replicate
    stops when its own grid spans less than `tolerance`, so none depends on its neighbours.
    """
    columns, low, high = np.arange(len(highest)), np.zeros_like(highest), highest
    while True:
        rates = np.linspace(low, high, points)
        best = merit(rates).argmax(axis=0)
        searching = high - low >= tolerance
        if not searching.any():
            found: Array = rates[best, columns]
            return found
        low = np.where(searching, rates[np.maximum(best - 1, 0), columns], low)
        high = np.where(searching, rates[np.minimum(best + 1, points - 1), columns], high)
