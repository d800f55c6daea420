"""Least squares for models that judge many points at once, as replicates."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from mse_core.numerics.arrays import Array, Columns

# From points [unknown, replicate] to residuals [residual, replicate] and an objective
# [replicate], whose gradient is that of half the sum of their squares.
ResidualFunction: TypeAlias = Callable[[Array], tuple[Array, Array]]
# Called often, and may raise to stop the work
Check: TypeAlias = Callable[[], None]

# A gap in log-likelihood: half of the 95% point of chi-square with one degree of freedom
SIGNIFICANT = 1.92
MAX_STEPS = 80
COMPLEX_STEP = 1e-30
# Columns judged together. More would fall out of the processor's cache.
_BATCH = 96
_MAX_MOVE = 2.0
_DAMPINGS = np.array([0, 0, 0, 0, *np.logspace(-0.5, 7, 11)]) + 1e-9
_LENGTHS = np.array([1, 0.3, 0.6, 1.6, *np.ones(11)])
_CORRECTIONS = 3
# A fit has converged when the next step would be under 0.1 standard errors.
_CONVERGED = 0.01


def no_check() -> None:
    """For work that nobody will cancel."""


@dataclass(frozen=True, eq=False)
class Solution:
    x: Array
    objective: float
    residuals: Array
    jacobian: Array
    converged: bool

    @cached_property
    def covariance(self) -> Array:
        return covariance(self.jacobian)


def covariance(jacobian: Array) -> Array:
    inverse: Array = np.linalg.pinv(jacobian.T @ jacobian, rcond=1e-15, hermitian=True)
    return inverse


def slopes(function: Callable[[Array], Array], x: Array, check: Check = no_check) -> Array:
    """Exact derivatives: each replicate nudges one unknown along the imaginary axis."""
    return slopes_along(lambda columns: function(nudged(x, columns)), range(len(x)), check)


def nudged(x: Array, unknowns: Columns) -> Array:
    points: Array = x[:, np.newaxis] + 1j * COMPLEX_STEP * np.eye(len(x))[:, unknowns]
    return points


def slopes_along(function: Callable[[Columns], Array], unknowns: range, check: Check) -> Array:
    """`function` gives its values with each of some unknowns nudged."""
    parts = []
    for columns in np.array_split(unknowns, -(-len(unknowns) // _BATCH)):
        check()
        parts.append(function(columns).imag / COMPLEX_STEP)
    return np.concatenate(parts, axis=-1)


@np.errstate(all="ignore")
def minimise(
    judge: ResidualFunction,
    starts: Array,
    tolerance: float,
    check: Check = no_check,
    jacobian_at: Callable[[Array, Check], Array] | None = None,
) -> Solution:
    """Levenberg-Marquardt from the best of `starts`, until a step would gain under `tolerance`.

    A batch costs little more than one point, so each step tries all its dampings at once.
    """
    jacobian_at = jacobian_at or partial(slopes, lambda points: judge(points)[0])
    x, residuals, objective = _best(starts, *judge(starts))
    for steps_left in reversed(range(MAX_STEPS)):
        jacobian = jacobian_at(x, check)
        if not np.isfinite(objective + jacobian.sum()):
            return Solution(x, objective, residuals, np.zeros_like(jacobian), False)
        curvatures, axes = np.linalg.eigh(jacobian.T @ jacobian)
        inverses = 1 / (np.maximum(curvatures, 0)[:, np.newaxis] + _DAMPINGS)
        gradient = axes.T @ (jacobian.T @ residuals)
        decrement = float(gradient**2 @ inverses[:, 0])
        if decrement < tolerance or not steps_left:
            break
        straight = -axes @ (inverses * gradient[:, np.newaxis]) * _LENGTHS
        straight /= np.maximum(np.abs(straight).max(axis=0) / _MAX_MOVE, 1)
        best, moves = (x, residuals, objective), straight
        for _ in range(_CORRECTIONS + 1):
            points = x[:, np.newaxis] + moves
            found, values = judge(points)
            best = min(best, _best(points, found, values), key=lambda trial: trial[2])
            if objective - best[2] > 0.35 * decrement:
                break
            # Fixed catches make narrow, curved valleys. This bends each step back into them.
            surprise = np.nan_to_num(found - residuals[:, np.newaxis] - jacobian @ moves)
            moves = straight - axes @ (inverses * (axes.T @ (jacobian.T @ surprise)))
        if best[2] >= objective:
            break
        x, residuals, objective = best
    return Solution(x, objective, residuals, jacobian, decrement < max(_CONVERGED, tolerance))


def _best(points: Array, residuals: Array, values: Array) -> tuple[Array, Array, float]:
    values = np.where(np.isfinite(values), values, np.inf)
    column = values.argmin()
    return points[:, column], residuals[:, column], float(values[column])
