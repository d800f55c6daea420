"""The multivariate-logistic likelihood of age samples (Cox et al. 2010, E2.17, E2.21).

This is the largest cost of a catch-age fit. All series are compared with the same log numbers,
so their residuals differ only by constants. Those are worked out once for a fit, and each
evaluation then passes over the residuals of the first series alone.
The plain form is `equations.likelihoods.multivariate_logistic`, to which a test holds this one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array, Columns
from mse_core.numerics.batches import Batch

# Keeps a variance above zero when data are free of noise.
LEAST_VARIANCE = 1e-10


@dataclass(frozen=True, eq=False)
class AgeSamples(Batch):
    """Age series over the ages from `first` (an index), as log(proportion / selectivity).

    `targets` [series, year, age, replicate] holds the first series, and for each other series
    the first less that one, centred over ages; `gaps` is the sum of squares of such a difference.
    `whole` [series, year, replicate] is 1 for a sample that has every age. The other samples lie
    in the `patchy` years, as `patchy_targets` and `present` [series, patchy year, age, replicate].
    """

    first: int
    targets: Array
    gaps: Array
    whole: Array
    patchy: Columns
    patchy_targets: Array
    present: Array
    sampled: Array
    freedom: Array

    @classmethod
    def of(cls, series: Sequence[tuple[Array, Array]]) -> "AgeSamples":
        """From proportions [year, oldest ages, replicate] and selectivity [age] of each series."""
        years, _, width = series[0][0].shape
        ages = max(proportions.shape[1] for proportions, _ in series)
        targets = np.zeros((len(series), years, ages, width))
        for target, (proportions, selectivity) in zip(targets, series, strict=True):
            own = slice(-proportions.shape[1], None)
            np.divide(proportions, selectivity[own, np.newaxis], out=target[:, own])
        np.log(targets, out=targets)
        present = np.isfinite(targets)
        targets[~present] = 0
        classes = np.add.reduce(present, axis=2, dtype=np.uint8).astype(float)
        partial = (classes > 1) & (classes < ages)
        patchy = np.flatnonzero(partial.any(axis=(0, 2)))
        patchy_targets = targets[:, patchy]
        gaps = np.zeros_like(classes)
        for target, gap in zip(targets[1:], gaps[1:], strict=True):
            np.subtract(targets[0], target, out=target)
            _centre(target)
            gap[...] = _over_ages(target, target)
        return cls(
            first=len(series[0][1]) - ages,
            targets=targets,
            gaps=gaps,
            whole=(classes == ages).astype(float),
            patchy=patchy,
            patchy_targets=patchy_targets,
            present=(present[:, patchy] & partial[:, patchy, np.newaxis]).astype(float),
            sampled=classes > 1,
            freedom=np.maximum(classes - 1, 0).sum(axis=1),
        )

    def negative_log_likelihood(self, numbers: Array, slope: Array) -> Array:
        """By replicate. Writes the derivatives by `numbers` [year, age, replicate] to `slope`."""
        np.log(numbers, out=slope)
        residuals = slope[:, self.first :]
        patchy = (residuals[self.patchy] - self.patchy_targets) * self.present
        classes = np.maximum(self.present.sum(axis=2, keepdims=True), 1)
        patchy -= self.present * (patchy.sum(axis=2, keepdims=True) / classes)

        residuals -= self.targets[0]
        _centre(residuals)
        squares = self.gaps + _over_ages(residuals, residuals)
        for square, difference in zip(squares[1:], self.targets[1:], strict=True):
            square += 2 * _over_ages(residuals, difference)
        total = (squares * self.whole).sum(axis=1) + (patchy * patchy).sum(axis=(1, 2))
        variance = total / np.maximum(self.freedom, 1) + LEAST_VARIANCE

        weights = (self.whole / variance[:, np.newaxis])[:, :, np.newaxis]
        residuals *= weights.sum(axis=0)
        for weight, difference in zip(weights[1:], self.targets[1:], strict=True):
            residuals += weight * difference
        residuals[self.patchy] += np.einsum("gtar,gr->tar", patchy, 1 / variance)
        # Zero for ages that are not sampled, unless their numbers are impossible
        slope[:, : self.first] *= 0
        slope /= numbers
        value: Array = 0.5 * (self.freedom * np.log(variance)).sum(axis=0)
        return value


def _centre(values: Array) -> None:
    ages = values.shape[1]
    values -= (np.full(ages, 1 / ages) @ values)[:, np.newaxis]


def _over_ages(left: Array, right: Array) -> Array:
    product: Array = np.einsum("tar,tar->tr", left, right)
    return product
