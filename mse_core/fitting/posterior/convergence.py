"""Whether chains agree, and how many independent draws they are worth.

NumPyro computes both measures. It takes values as they come, and heavy tails would fool it, so it
is given half chains of normal scores of ranks, as Vehtari et al. (2021) advise.
"""

import numpy as np
from numpyro.diagnostics import effective_sample_size, gelman_rubin
from scipy.special import ndtri
from scipy.stats import rankdata

from mse_core.fitting.posterior.problem import Mixing
from mse_core.numerics.arrays import Array

# Stands for the R-hat of chains that never moved
_STUCK = 99.0


@np.errstate(all="ignore")
def mixing_of(values: Array) -> list[Mixing]:
    """For each quantity of `values` [chain, iteration, quantity].

    R-hat is the worse of those for location and for spread, and is 1 when chains agree. The
    effective size of the tails is the worse of those for the 5% and 95% quantiles.
    """
    halves, count = _halves(values), values.shape[0] * values.shape[1]
    scores, folded = _scores(halves), _scores(np.abs(halves - np.median(values, axis=(0, 1))))
    r_hats = np.fmin(np.maximum(gelman_rubin(scores), gelman_rubin(folded)), _STUCK)
    low, high = np.quantile(values, (0.05, 0.95), axis=(0, 1))
    series = scores, 1.0 * (halves < low), 1.0 * (halves > high)
    sizes = np.array([effective_sample_size(one) for one in series])
    # Chains that swing from side to side can give an estimate that is huge, or negative.
    sizes = np.minimum(np.where(sizes <= 0, np.inf, sizes), count * np.log10(count))
    return [
        Mixing(r_hat=r_hat, ess_bulk=bulk, ess_tail=min(tails))
        for r_hat, (bulk, *tails) in zip(r_hats, np.nan_to_num(sizes, nan=1).round().T, strict=True)
    ]


def _halves(values: Array) -> Array:
    half = values.shape[1] // 2
    return np.concatenate([values[:, :half], values[:, -half:]])


def _scores(values: Array) -> Array:
    pooled = values.reshape(-1, values.shape[-1])
    scores: Array = ndtri((rankdata(pooled, axis=0) - 3 / 8) / (len(pooled) + 1 / 4))
    return scores.reshape(values.shape)
