"""The distributions that serve as priors, in every assessment and every fit of a history.

Each gives its `negative_log_density` without constants, for real, complex or JAX arrays. Those
that least-squares fits use also give `residuals`: values whose squares, summed and halved, make the
same function. Bounds are the business of the fit.
"""

import math
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from mse_core.equations.likelihoods import multinomial_residuals
from mse_core.numerics.arrays import AnyArray, Array, namespace


@dataclass(frozen=True)
class Normal:
    """In the parameter's own unit. Arrays of means and SDs describe several parameters at once."""

    mean: float | Array
    sd: float | Array

    def negative_log_density(self, x: AnyArray) -> AnyArray:
        """(x - mean)^2 / (2 sd^2). Cox et al. (2023), equation L.17."""
        return 0.5 * self.residuals(x) ** 2

    def residuals(self, x: AnyArray) -> AnyArray:
        """(x - mean) / sd."""
        return (x - self.mean) / self.sd


# No preference for any value. Between bounds, this is the uniform prior.
FLAT = Normal(0, math.inf)


@dataclass(frozen=True)
class Lognormal:
    """The `median` is in the parameter's own unit, and `sd` is that of its logarithm."""

    median: float
    sd: float

    def negative_log_density(self, x: AnyArray) -> AnyArray:
        """log(x / median)^2 / (2 sd^2) + log(x): the density of x itself, not of its logarithm."""
        log_x = namespace(x).log(x)
        return Normal(math.log(self.median), self.sd).negative_log_density(log_x) + log_x


@dataclass(frozen=True)
class Beta:
    """For a share between 0 and 1, such as steepness."""

    alpha: float
    beta: float

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> Self:
        """The shapes sum to mean (1 - mean) / sd^2 - 1, and alpha's share of that is the mean."""
        total = mean * (1 - mean) / sd**2 - 1
        return cls(total * mean, total * (1 - mean))

    @property
    def has_one_peak(self) -> bool:
        """Whether the density falls to 0 at both ends."""
        return min(self.alpha, self.beta) > 1

    def negative_log_density(self, x: AnyArray) -> AnyArray:
        """(1 - alpha) log(x) + (1 - beta) log(1 - x). Cox et al. (2023), equation L.16."""
        xp = namespace(x)
        return (1 - self.alpha) * xp.log(x) + (1 - self.beta) * xp.log1p(-x)

    def residuals(self, x: Array) -> Array:
        """Two for each x, as [2, replicate], for a density that has one peak.

        It is the binomial likelihood of alpha - 1 successes and beta - 1 failures.
        """
        counts = np.array([[self.alpha - 1], [self.beta - 1]])
        return multinomial_residuals(counts / counts.sum(), np.array([x, 1 - x]), counts.sum())


Distribution: TypeAlias = Normal | Lognormal | Beta


def autoregressive_innovations(deviations: Array, autocorrelation: float) -> Array:
    """What is new each year in `deviations` (d) [year, ...] that carry over as an AR(1) process.

        e_1 = sqrt(1 - gamma^2) d_1,   e_t = d_t - gamma d_(t-1)

    If the process is stationary with that `autocorrelation` (gamma), these are independent and
    have one variance, so a `Normal` prior on each of them is the prior on the whole series.
    """
    first = math.sqrt(1 - autocorrelation**2) * deviations[:1]
    return np.concatenate([first, deviations[1:] - autocorrelation * deviations[:-1]])
