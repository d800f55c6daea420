"""The production model in NumPy, in the kernel's unknowns: (log K, log B_2 .. log B_Y, r)."""

import numpy as np


def expected(data, x):
    """Each year's B + r B (1 - B / K) - C, as [year, replicate]."""
    biomass, r = np.exp(x[:-1]), x[-1]
    return biomass + r * biomass * (1 - biomass / biomass[0]) - data.catch


def objective(data, x):
    """Its value and its gradient, for x as [unknown, replicate]."""
    biomass, r, following = np.exp(x[:-2]), x[-1], expected(data, x)[:-1]
    omega, surveyed = x[1:-1] - np.log(following), data.indices.shape[1]
    seen = ~np.isnan(data.indices)
    misses = np.where(seen, np.log(data.indices) - x[-1 - surveyed : -1], 0)
    misses -= seen * misses.sum(axis=1, keepdims=True) / seen.sum(axis=1, keepdims=True)
    squares = (misses**2).sum(axis=(0, 1)) / data.rho + (omega**2).sum(axis=0) / (1 - data.rho)
    count = seen.sum(axis=(0, 1)) + len(omega)
    off_r, off_k = (r - data.r_mean) / data.r_sd, (x[0] - data.log_k_mean) / data.log_k_sd

    pull, status = omega / (1 - data.rho), biomass / biomass[0]
    share, gradient = pull * biomass / following, np.zeros_like(x)
    gradient[1:-1] = pull
    gradient[:-2] -= share * (1 + r - 2 * r * status)
    gradient[0] -= (share * r * status).sum(axis=0)
    gradient[-1] -= (share * (1 - status)).sum(axis=0)
    gradient[-1 - surveyed : -1] -= misses.sum(axis=0) / data.rho
    gradient *= count / squares
    gradient[0] += off_k / data.log_k_sd
    gradient[-1] += off_r / data.r_sd
    return (count * np.log(squares / count) + off_r**2 + off_k**2) / 2, gradient


def select(data, columns):
    """The data of some replicates."""
    return data._replace(catch=data.catch[..., columns], indices=data.indices[..., columns])
