"""Minimises one smooth objective per replicate, all in step, and finds variances at the optimum.

Whatever happens to a replicate depends on its own numbers alone.
"""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from mse_core.numerics.arrays import Array, Columns, Mask, dot, ratio, take

MAX_EVALUATIONS = 150
_MAX_MOVE = 1.0
_KEPT_PAIRS = 8
_MAX_PRODUCTS = 30
_PROBE = 1e-5


class ObjectiveFunction(Protocol):
    """One smooth objective for each replicate, with its gradient."""

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value [replicate], NaN where x is impossible, and gradient [unknown, replicate]."""

    def select(self, columns: Columns) -> Self:
        """The same objective for some of the replicates."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """An L-BFGS inverse Hessian: one matrix for all, refined by each replicate's secant pairs.

    A pair is a move, the change in gradient that it caused, and 1 / their inner product.
    """

    shared: Array
    pairs: tuple[tuple[Array, Array, Array], ...] = ()

    def learn(self, move: Array, change: Array) -> "Curvature":
        """With one more secant pair [unknown, replicate], for replicates where it bends upwards."""
        product = dot(move, change)
        useful = product > 1e-300
        if not useful.all():
            move, change = np.where(useful, move, 0), np.where(useful, change, 0)
        inverse = np.divide(1, product, out=np.zeros_like(product), where=useful)
        return Curvature(self.shared, (*self.pairs, (move, change, inverse)))

    def select(self, columns: Columns) -> "Curvature":
        """The same for some of the replicates."""
        pairs = tuple((take(s, columns), take(y, columns), w[columns]) for s, y, w in self.pairs)
        return Curvature(self.shared, pairs)

    def __matmul__(self, vector: Array) -> Array:
        # The two-loop recursion of L-BFGS
        weights = []
        for move, change, inverse in reversed(self.pairs):
            weights.append(inverse * dot(move, vector))
            vector = vector - weights[-1] * change
        result: Array = self.shared @ vector
        for move, change, inverse in self.pairs:
            result += (weights.pop() - inverse * dot(change, result)) * move
        return result


@dataclass(frozen=True, eq=False)
class Optimum:
    """`x` is the last point evaluated, and `polished` is one further step from it.

    A replicate that did not converge has its best point so far in `polished`.
    """

    x: Array
    gradient: Array
    polished: Array
    converged: Mask
    curvature: Curvature


def minimise(
    objective: ObjectiveFunction,
    x: Array,
    curvature: Curvature,
    tolerance: Array,
    evaluations: int = MAX_EVALUATIONS,
) -> Optimum:
    """L-BFGS from `x` [unknown, replicate], with one trial step for each evaluation.

    The step is -C g, for `curvature` C and gradient g. As C stands for the covariance of x, g' C g
    is the square of its length in standard errors, and a replicate stops when that is under its
    `tolerance`. A trial that fails Armijo's test is halved next time, and still teaches C.
    """
    width = x.shape[1]
    value, gradient = objective(x)
    result = Optimum(x.copy(), gradient.copy(), x.copy(), np.zeros(width, dtype=bool), curvature)
    kept = curvature
    columns, length = np.arange(width), np.ones(width)
    going = np.isfinite(value)
    for _ in range(evaluations):
        step = -(curvature @ gradient)
        decrement = -dot(gradient, step)
        if (done := going & (decrement < tolerance[columns])).any():
            result.converged[columns[done]] = True
            result.x[:, columns[done]] = x[:, done]
            result.gradient[:, columns[done]] = gradient[:, done]
            result.polished[:, columns[done]] = x[:, done] + step[:, done]
        going &= ~done & (length > 1e-9)
        if not going.any():
            break
        if _worth_shrinking(going):
            keep = np.flatnonzero(going)
            objective, curvature = objective.select(keep), curvature.select(keep)
            x, gradient, step, value, decrement, columns, length, going = (
                take(a, keep) for a in (x, gradient, step, value, decrement, columns, length, going)
            )
        scale = going * length / np.maximum(np.abs(step).max(axis=0) / _MAX_MOVE, 1)
        move = scale * step
        trial_value, trial_gradient = objective(x + move)
        change = trial_gradient - gradient
        curvature = curvature.learn(move, np.where(np.isfinite(trial_value), change, 0))
        if len(kept.pairs) < _KEPT_PAIRS:
            s, y, w = (_widen(a, columns, width) for a in curvature.pairs[-1])
            kept = Curvature(kept.shared, (*kept.pairs, (s, y, w)))
        better = trial_value <= value - 1e-4 * scale * decrement + 1e-10
        x = np.where(better, x + move, x)
        gradient = np.where(better, trial_gradient, gradient)
        value = np.where(better, trial_value, value)
        length = np.where(better, np.minimum(4 * length, 1), length / 2)
    if not result.converged.all():
        stuck = ~result.converged[columns]
        result.polished[:, columns[stuck]] = x[:, stuck]
    return Optimum(result.x, result.gradient, result.polished, result.converged, kept)


def inverse_form(
    objective: ObjectiveFunction, optimum: Optimum, vector: Array, tolerance: float
) -> tuple[Array, Array, Array]:
    """v' H^-1 v by conjugate gradients: the variance of a quantity whose gradient is `vector`.

    The Hessian H is never formed, as H p = (g(x + e p) - g(x)) / e for a small e. The directions p
    are conjugate, so each adds a positive term of its own to the form. The optimum's curvature C is
    the preconditioner, and r' C r for the residual r estimates what is still to come. The search
    ends when that is under `tolerance` as a share of the form.

    Also returns an approximate H^-1 v and its product by H, which are a good secant pair for
    the next fit. The form is NaN where the optimum is not a minimum.
    """
    width = vector.shape[1]
    x, gradient, curvature = optimum.x, optimum.gradient, optimum.curvature
    form, solution, image = np.zeros(width), np.zeros_like(vector), np.zeros_like(vector)
    columns, going = np.arange(width), optimum.converged.copy()
    residual, direction = vector, curvature @ vector
    remaining = dot(residual, direction)
    going &= remaining > 0
    for _ in range(_MAX_PRODUCTS):
        if not going.any():
            break
        if _worth_shrinking(going):
            keep = np.flatnonzero(going)
            objective, curvature = objective.select(keep), curvature.select(keep)
            x, gradient, residual, direction, remaining, columns, going = (
                take(a, keep) for a in (x, gradient, residual, direction, remaining, columns, going)
            )
        probe = _PROBE / np.abs(direction).max(axis=0)
        product = np.where(going, (objective(x + probe * direction)[1] - gradient) / probe, 0)
        bend = dot(direction, product)
        form[columns[going & ~(bend > 0)]] = np.nan
        going &= bend > 0
        length = going * ratio(remaining, bend)
        form[columns] += np.where(going, length * remaining, 0)
        solution += _widen(np.where(going, length * direction, 0), columns, width)
        image += _widen(np.where(going, length * product, 0), columns, width)
        residual = residual - length * product
        preconditioned = curvature @ residual
        previous, remaining = remaining, dot(residual, preconditioned)
        done = going & (remaining < tolerance * form[columns])
        form[columns[done]] += remaining[done]
        going &= ~done
        direction = preconditioned + ratio(remaining, previous) * direction
    form[columns[going]] = np.nan
    return form, solution, image


def _worth_shrinking(going: Mask) -> bool:
    """Dropping finished replicates costs about a third of an evaluation."""
    return bool(going.sum() <= 0.6 * len(going) and len(going) > 8)


def _widen(values: Array, columns: Columns, width: int) -> Array:
    if len(columns) == width:
        return values
    wide = np.zeros((*values.shape[:-1], width))
    wide[..., columns] = values
    return wide
