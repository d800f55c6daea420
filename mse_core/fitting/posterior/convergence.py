"""Whether chains agree, and how many independent draws they are worth.

Both go by ranks, as heavy tails would fool them otherwise. Values are
[chain, iteration, quantity].
"""

import numpy as np
from numpyro.diagnostics import effective_sample_size, gelman_rubin
from scipy.special import ndtri
from scipy.stats import rankdata

from mse_core.numerics.arrays import Array

# Stands for the R-hat of chains that never moved
_STUCK = 99.0


@np.errstate(all="ignore")
def r_hat(values: Array) -> Array:
    """The worse of the split R-hats for location and for spread. It is 1 when chains agree."""
    folded = np.abs(values - np.median(values, axis=(0, 1)))
    worse = np.maximum(*(gelman_rubin(_scores(_halves(v))) for v in (values, folded)))
    return np.array(np.minimum(np.nan_to_num(worse, nan=_STUCK), _STUCK))


@np.errstate(all="ignore")
def effective_sizes(values: Array) -> tuple[Array, Array]:
    """For the bulk, and for the worse of the 5% and 95% quantiles."""
    halves = _halves(values)
    low, high = np.quantile(values, (0.05, 0.95), axis=(0, 1))
    count = values.shape[0] * values.shape[1]

    def size(series: Array) -> Array:
        found = np.nan_to_num(effective_sample_size(series), nan=1)
        # Chains that swing from side to side can give an estimate that is huge, or negative.
        most = count * np.log10(count)
        return np.array(np.where(found > 0, np.minimum(found, most), most))

    return size(_scores(halves)), np.minimum(
        size(1.0 * (halves < low)), size(1.0 * (halves > high))
    )


def _halves(values: Array) -> Array:
    half = values.shape[1] // 2
    return np.concatenate([values[:, :half], values[:, -half:]])


def _scores(values: Array) -> Array:
    pooled = values.reshape(-1, values.shape[-1])
    scores: Array = ndtri((rankdata(pooled, axis=0) - 3 / 8) / (len(pooled) + 1 / 4))
    return scores.reshape(values.shape)
