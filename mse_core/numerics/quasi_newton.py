"""Minimises a smooth objective for each replicate, and finds variances at the optimum.

These are parts of kernels, on `lanes`. `objective(problem, x, gradient)` fills the gradient and
returns the value, which is NaN where x is impossible. Whatever happens to a replicate depends on
its own numbers alone: once it has finished, its moves and secant pairs are zero.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import In2, Lanes, Scratch1, Scratch2
from mse_core.numerics.lanes import anywhere, at_least, at_most, finite, scratch, where
from mse_core.numerics.vectors import add, copy, fill, inner, largest, multiply

MAX_EVALUATIONS = 150
_MAX_MOVE = 1.0
_MAX_PRODUCTS = 30
_PROBE = 1e-5

Objective: TypeAlias = Callable[[Any, Array, Array], Lanes]


class Search(NamedTuple):
    """An L-BFGS inverse Hessian C, and room to work.

    C is one `covariance` for all, refined by each replicate's secant pairs. A pair is a move, the
    change in gradient that it caused, and the `inverse` of their inner product. `point` is the best
    so far, and `gradient` the gradient there.
    """

    covariance: In2
    moves: Scratch2
    changes: Scratch2
    inverses: Scratch1
    weights: Scratch1
    point: Scratch1
    gradient: Scratch1
    spare: Scratch2


def new_search(covariance: Array, pairs: int) -> Search:
    """With room for that many secant pairs: those given, and one for each evaluation."""
    unknowns = len(covariance)
    moves, changes = scratch(2, pairs, unknowns)
    inverses, weights = scratch(2, pairs)
    point, gradient = scratch(2, unknowns)
    spare = scratch(6, unknowns)
    return Search(covariance, moves, changes, inverses, weights, point, gradient, spare)


def learn(search: Search, pair: int, move: Array, change: Array) -> None:
    """Keep a secant pair, if it bends upwards."""
    product = inner(move, change)
    useful = (product > 1e-300) & finite(product)
    search.inverses[pair] = where(useful, 1 / product, 0)
    for i in range(len(move)):
        search.moves[pair, i] = where(useful, move[i], 0)
        search.changes[pair, i] = where(useful, change[i], 0)


def _precondition(search: Search, pairs: int, vector: Array, result: Array) -> None:
    """result = C vector, by the two-loop recursion of L-BFGS."""
    moves, changes, weights, rest = search.moves, search.changes, search.weights, search.spare[0]
    copy(rest, vector)
    for pair in range(pairs - 1, -1, -1):
        weights[pair] = search.inverses[pair] * inner(moves[pair], rest)
        add(rest, -weights[pair], changes[pair])
    multiply(result, search.covariance, rest)
    for pair in range(pairs):
        back = search.inverses[pair] * inner(changes[pair], result)
        add(result, weights[pair] - back, moves[pair])


def minimise(
    objective: Objective,
    problem: Any,
    search: Search,
    pairs: int,
    value: Lanes,
    tolerance: Lanes,
    best: Array,
) -> tuple[Lanes, int]:
    """L-BFGS from the search's `point`, which has that `value`, until it has no room for pairs.

    The step is -C g, for the gradient g. As C stands for the covariance of x, g' C g is the square
    of its length in standard errors, and a replicate has converged when that is under `tolerance`.
    `best` is then one step on from `point`. A trial that fails Armijo's test is halved next time,
    and still teaches C. Returns which replicates converged, and how many pairs C now has.
    """
    x, gradient = search.point, search.gradient
    ascent, move, trial, change = search.spare[1], search.spare[2], search.spare[3], search.spare[4]
    going, converged, length = finite(value), False, 1.0
    while True:
        _precondition(search, pairs, gradient, ascent)
        decrement = inner(gradient, ascent)
        done = going & (decrement < tolerance)
        for i in range(len(x)):
            best[i] = where(converged, best[i], where(done, x[i] - ascent[i], x[i]))
        converged |= done
        going &= ~done & (length > 1e-9)
        if pairs == len(search.moves) or not anywhere(going):
            return converged, pairs

        scale = length / at_least(largest(ascent) / _MAX_MOVE, 1)
        for i in range(len(x)):
            move[i] = where(going, -scale * ascent[i], 0)
            trial[i] = x[i] + move[i]
        trial_value = objective(problem, trial, change)
        better = going & (trial_value <= value - 1e-4 * scale * decrement + 1e-10)
        for i in range(len(x)):
            trial_gradient = change[i]
            change[i] = where(finite(trial_value), trial_gradient - gradient[i], 0)
            gradient[i] = where(better, trial_gradient, gradient[i])
            x[i] = where(better, trial[i], x[i])
        learn(search, pairs, move, change)
        pairs += 1
        value = where(better, trial_value, value)
        length = where(better, at_most(4 * length, 1), length / 2)


def inverse_form(
    objective: Objective,
    problem: Any,
    search: Search,
    pairs: int,
    going: Lanes,
    residual: Array,
    tolerance: float,
    pair: Array,
) -> Lanes:
    """v' H^-1 v by conjugate gradients: the variance of a quantity whose gradient is v.

    `residual` starts as v. The Hessian H at the search's `point` is never formed, as
    H p = (g(x + e p) - g(x)) / e for a small e. The directions p are conjugate, so each adds a
    positive term of its own to the form. The search's C is the preconditioner, and r' C r for the
    residual r estimates what is still to come. It ends when that is under `tolerance` as a share
    of the form. The form is NaN where the point is not a minimum.

    `pair` gets an approximate H^-1 v and its product by H, a good secant pair for the next fit.
    """
    x, spare = search.point, search.spare
    direction, trial, product, preconditioned = spare[1], spare[2], spare[3], spare[4]
    fill(pair[0], 0.0)
    fill(pair[1], 0.0)
    _precondition(search, pairs, residual, direction)
    form, remaining = 0.0, inner(residual, direction)
    going &= remaining > 0
    for _ in range(_MAX_PRODUCTS):
        if not anywhere(going):
            break
        probe = _PROBE / largest(direction)
        for i in range(len(x)):
            direction[i] = where(going, direction[i], 0)
            trial[i] = where(going, x[i] + probe * direction[i], x[i])
        objective(problem, trial, product)
        for i in range(len(x)):
            product[i] = (product[i] - search.gradient[i]) / probe
        bend = inner(direction, product)
        form = where(going & ~(bend > 0), math.nan, form)
        going &= bend > 0
        length = where(going, remaining / bend, 0)
        form += where(going, length * remaining, 0)
        for i in range(len(x)):
            image = where(going, length * product[i], 0)
            pair[0, i] += length * direction[i]
            pair[1, i] += image
            residual[i] -= image
        _precondition(search, pairs, residual, preconditioned)
        previous, remaining = remaining, inner(residual, preconditioned)
        done = going & (remaining < tolerance * form)
        form += where(done, remaining, 0)
        going &= ~done
        for i in range(len(x)):
            direction[i] = preconditioned[i] + remaining / previous * direction[i]
    return where(going, math.nan, form)
