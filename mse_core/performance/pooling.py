"""Statistics over weighted scenarios without their Monte Carlo error, and so quick to compute."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array, Mask
from mse_core.performance.memo import once
from mse_core.performance.period import Period
from mse_core.performance.score import weighted_mean
from mse_core.performance.statistic import Statistic
from mse_core.run import Run

_ROUNDING = 1e-9
# The weights of a joined run whose scenarios count equally
EQUALLY = (1.0,)


def quantiles(values: Sequence[Array], weights: Sequence[float], shares: Sequence[float]) -> Array:
    """Of all scenarios' values [..., future] together, each weighted by its scenario.

    The result is [share, ...]. Its median is that of `score.pooled`.
    """
    together = np.concatenate(values, axis=-1)
    if len(set(weights)) == 1:
        return np.quantile(together, shares, axis=-1)
    each = np.repeat(weights, [own.shape[-1] for own in values])
    # Where a share falls exactly between two values, it takes their midpoint.
    below, above = (
        np.quantile(together, np.clip(at, 0, 1), axis=-1, weights=each, method="inverted_cdf")
        for at in (np.subtract(shares, _ROUNDING), np.add(shares, _ROUNDING))
    )
    midpoints: Array = (below + above) / 2
    return midpoints


def joined_mean(values: Array | Mask, weights: Sequence[float]) -> Array:
    """Of values [..., future] of a run that joins one equal part for each of the `weights`."""
    means = [part.mean(axis=-1) for part in np.split(values, len(weights), axis=-1)]
    return np.asarray(np.average(means, axis=0, weights=weights))


def joined_quantiles(values: Array, weights: Sequence[float], shares: Sequence[float]) -> Array:
    """The same for `quantiles`."""
    return quantiles(np.split(values, len(weights), axis=-1), weights, shares)


@dataclass(frozen=True)
class Measure:
    """A statistic over a period, for one procedure's runs by scenario."""

    statistic: Statistic
    period: Period

    def typical(self, runs: Mapping[str, Run], weights: Mapping[str, float]) -> float:
        """The weighted mean of a risk, and the weighted median of anything else."""
        question = self.statistic.compute, self.statistic.is_risk, self.period, *weights.values()
        return once((runs[n] for n in weights), question, lambda: self._typical(runs, weights))

    def _typical(self, runs: Mapping[str, Run], weights: Mapping[str, float]) -> float:
        if not self.statistic.is_risk:
            return float(self.quantiles(runs, weights, [0.5])[0])
        values = self.statistic.values([runs[name] for name in weights], self.period)
        return weighted_mean(values, list(weights.values()))

    def quantiles(
        self, runs: Mapping[str, Run], weights: Mapping[str, float], shares: Sequence[float]
    ) -> Array:
        """The values that these shares of the weighted futures fall below."""
        values = [self.statistic(runs[name], self.period) for name in weights]
        return quantiles(values, list(weights.values()), shares)

    def worst(self, runs: Mapping[str, Run], names: Iterable[str]) -> tuple[str, float]:
        """The scenario whose typical value is the worst, and that value."""
        each = {name: self.typical(runs, {name: 1}) for name in names}
        name = (min if self.statistic.higher_is_better else max)(each, key=each.__getitem__)
        return name, each[name]
