"""How many fish age samples are worth (Francis's method; Edwards et al. 2012, B.27-B.30)."""

import numpy as np

from mse_core.numerics.arrays import Array


def francis_factor(
    ages: Array, observed: Array, predicted: Array, sizes: Array, most: float
) -> float:
    """The factor on sample sizes at which mean ages miss by as much as sampling would make them.

    Proportions are [sample, class], and `ages` is the age of each class. The mean size stays
    between 1 and `most`.
    """
    expected = predicted @ ages
    variance = np.maximum(predicted @ ages**2 - expected**2, 1e-9)
    misses = (observed @ ages - expected) / np.sqrt(variance / sizes)
    usual = sizes.mean()
    return float(np.clip(usual / (misses.var(ddof=1) + 1e-12), 1, most) / usual)
