"""Least squares for models that evaluate many points at once, as replicates."""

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
# Columns evaluated together. More would fall out of the processor's cache.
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
    """The best `x` [unknown], with the `residuals` and `jacobian` [residual, unknown] there."""

    x: Array
    objective: float
    residuals: Array
    jacobian: Array
    converged: bool

    @cached_property
    def covariance(self) -> Array:
        """Of the unknowns, if the residuals are in standard errors."""
        return covariance(self.jacobian)


def covariance(jacobian: Array) -> Array:
    """(J' J)^-1, the Gauss-Newton inverse Hessian. Directions that J cannot see get 0."""
    return np.linalg.pinv(jacobian.T @ jacobian, rcond=1e-15, hermitian=True)


def slopes(function: Callable[[Array], Array], x: Array, check: Check = no_check) -> Array:
    """The derivatives [..., unknown] of a function of points [unknown, replicate], at `x`.

    By the complex step: f(x + ih) = f(x) + ih f'(x) + O(h^2), so Im f / h is f'(x). Nothing is
    subtracted, so h can be tiny and the result is exact to rounding. The function must be analytic:
    it may branch on real parts, but take no absolute value.
    """
    return slopes_along(lambda columns: function(nudged(x, columns)), range(len(x)), check)


def nudged(x: Array, unknowns: Columns) -> Array:
    """Copies of `x` as [unknown, replicate], each with a complex step in one of the `unknowns`."""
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
    function: ResidualFunction,
    starts: Array,
    tolerance: float,
    check: Check = no_check,
    jacobian_at: Callable[[Array, Check], Array] | None = None,
) -> Solution:
    """Levenberg-Marquardt from the best of `starts` [unknown, replicate].

    With residuals r and Jacobian J, a step d solves (J' J + damping) d = -J' r. One eigensystem of
    J' J gives d for every damping, and a batch costs little more than one point, so each step tries
    them all. It ends when the undamped decrement -r' J d, which is the square of the step's length
    in standard errors, is under `tolerance`.

    Where a trial gains too little, the part of its residuals that J did not foresee is solved for
    in the same way, and taken off the step. That second-order correction follows a curved valley.
    """
    jacobian_at = jacobian_at or partial(slopes, lambda points: function(points)[0])
    x, residuals, objective = _best(starts, *function(starts))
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
            found, values = function(points)
            best = min(best, _best(points, found, values), key=lambda trial: trial[2])
            if objective - best[2] > 0.35 * decrement:
                break
            # Fixed catches make narrow, curved valleys. This bends each step back into them.
            bend = np.nan_to_num(found - residuals[:, np.newaxis] - jacobian @ moves)
            moves = straight - axes @ (inverses * (axes.T @ (jacobian.T @ bend)))
        if best[2] >= objective:
            break
        x, residuals, objective = best
    return Solution(x, objective, residuals, jacobian, decrement < max(_CONVERGED, tolerance))


def _best(points: Array, residuals: Array, values: Array) -> tuple[Array, Array, float]:
    values = np.where(np.isfinite(values), values, np.inf)
    column = values.argmin()
    return points[:, column], residuals[:, column], float(values[column])
