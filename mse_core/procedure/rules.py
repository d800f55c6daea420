"""Harvest control rules (Cox et al. 2010, section 2.5)."""

import numpy as np
from scipy.special import ndtri

from mse_core.numerics.arrays import Array, ratio


def linear_ramp(status: Array, low: float | Array, high: float | Array) -> Array:
    """The share of the full rate: 0 below `low`, 1 from `high`, straight between (eq. 3).

    Where `high` is not above `low`, it steps from 0 to 1 at `low`.
    """
    width = np.asarray(high - low)
    return np.where(width > 0, np.clip(ratio(status - low, width), 0, 1), status > low)


def curved_ramp(status: Array, low: float, high: float) -> Array:
    """The share of the full rate that makes catch, not rate, fall in a straight line (eq. 4)."""
    return np.where(
        status >= high, 1, linear_ramp(status, low, high) * ratio(np.array(high), status)
    )


def smoothed_index_limit(last_limit: Array, index: Array, lambda1: float, lambda2: Array) -> Array:
    """C_(T+1) = lambda_1 C_T + (1 - lambda_1) lambda_2 I*_T (eq. 1), in the stock's unit."""
    limit: Array = lambda1 * last_limit + (1 - lambda1) * lambda2 * index
    return limit


def risk_adjusted_limit(rate: Array, biomass: Array, cv: Array, quantile: float) -> Array:
    """The Q-th quantile of a normal approximation to rate x biomass (eq. 2), at least 0."""
    limit: Array = rate * biomass * np.maximum(1 + ndtri(quantile) * cv, 0)
    return limit
