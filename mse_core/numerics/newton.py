"""Newton's method for one objective per replicate, where the Hessian is known and cheap."""

from collections.abc import Callable
from typing import Protocol, Self

import numpy as np

from mse_core.numerics.arrays import Array, Columns, Mask, take

MAX_STEPS = 60
_MAX_HALVINGS = 20


class NewtonPoint(Protocol):
    """A model at `x` [unknown, replicate]. Its `objective` is NaN where that is impossible."""

    x: Array
    objective: Array

    def newton_step(self) -> tuple[Array, Array, Array, Mask]:
        """-H^-1 g, g' H^-1 g, the variance of the model's forecast, and whether H is positive.

        Where the Hessian H is not positive, the step uses a matrix that is.
        """

    def select(self, columns: Columns) -> Callable[[Array], Self]:
        """The same model for some of the replicates, as a function of their x."""


def minimise(point: NewtonPoint, tolerance: float) -> tuple[Array, Array, Mask]:
    """The best x, the variance of the forecast there, and which replicates converged.

    Near an optimum H^-1 is the covariance of x, so the decrement g' H^-1 g is the square of the
    step's length in standard errors. Once that is under `tolerance`, a replicate takes the step
    and leaves the batch, so none affects another. One that fails keeps its first x.
    """
    width = point.x.shape[1]
    solution, variance, converged = point.x.copy(), np.zeros(width), np.zeros(width, dtype=bool)
    active = np.arange(width)
    for _ in range(MAX_STEPS):
        step, decrement, variance[active], convex = point.newton_step()
        done = convex & (np.abs(decrement) < tolerance)
        solution[:, active[done]] = (point.x + step)[:, done]
        converged[active[done]] = True
        going = np.flatnonzero(~done & (decrement > 0))
        if not going.size:
            break
        active, point = active[going], _line_search(point, going, take(step, going))
    return solution, variance, converged


def _line_search(point: NewtonPoint, columns: Columns, step: Array) -> NewtonPoint:
    """No unknown moves by more than 1, and a step is halved until it does no harm."""
    model, x, objective = point.select(columns), take(point.x, columns), point.objective[columns]
    length = 1 / np.maximum(np.abs(step).max(axis=0), 1)
    for _ in range(_MAX_HALVINGS):
        point = model(x + length * step)
        worse = ~(point.objective <= objective + 1e-10)
        if not worse.any():
            break
        length = np.where(worse, length / 2, length)
    return point
