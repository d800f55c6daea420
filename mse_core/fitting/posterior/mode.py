"""Finds the posterior's mode, and reweights the age samples there (Edwards et al. 2012, B.6)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import jax
import numpy as np
from scipy.optimize import minimize

from mse_core.equations.likelihoods import francis_weight
from mse_core.fitting.posterior import density
from mse_core.fitting.posterior.keys import LOG_B0, R0
from mse_core.fitting.posterior.problem import AgeData, PosteriorProblem
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import Check
from mse_core.numerics.symmetric import positive_power

# The variance of fewer mean ages than this says next to nothing.
FEWEST_SAMPLES = 3
# The most that a series' mean sample size can be after reweighting
_LARGEST_SIZE = 1000
# No direction is taken to be wider than an SD of 2, about that of a uniform prior's logit.
_LEAST_CURVATURE = 0.25
_NUDGE = 1e-4


@dataclass(frozen=True, eq=False)
class Mode:
    """`weights` are W_g. Near `x`, the posterior is about x + `spread` @ (standard normals)."""

    x: Array
    spread: Array
    weights: dict[str, float]


def find_mode(problem: PosteriorProblem, check: Check) -> Mode:
    """One reweighting at the MPD, and then the mode of what the sampler is to explore."""
    compiled = jax.jit(jax.value_and_grad(partial(density.potential, problem)))
    weights = dict.fromkeys(problem.ages, 1.0)

    def evaluate(x: Array, jacobian: float) -> tuple[float, Array]:
        check()
        value, slopes = compiled(x, weights, jacobian)
        return float(value), np.asarray(slopes)

    def spread_at(x: Array) -> Array:
        nudges = _NUDGE * np.eye(len(x))
        changes = np.array([evaluate(x + n, 1.0)[1] - evaluate(x - n, 1.0)[1] for n in nudges])
        return positive_power(np.nan_to_num(changes) / (2 * _NUDGE), -0.5, _LEAST_CURVATURE)

    def descend(x: Array, jacobian: float) -> Array:
        # In units of the local SDs, no first step leaps to where the stock dies out.
        for _ in range(2):
            x = _minimise(partial(evaluate, jacobian=jacobian), x, spread_at(x))
        return x

    def value(x: Array) -> float:
        return float(np.nan_to_num(evaluate(x, 1.0)[0], nan=np.inf, posinf=np.inf))

    x = min(_starts(problem), key=value)
    if not np.isfinite(value(x)):
        raise InputError(
            "The posterior cannot be sampled: at its starting values the model cannot supply "
            "the catches. Check the priors, the unit of the catch and the life history."
        )
    x = descend(x, 1.0)
    if problem.ages:
        past = jax.jit(lambda x: density.unpack(problem, x)[1])(descend(x, 0.0))
        weights = {
            name: age_weight(ages, np.asarray(density.predicted_ages(ages, past)))
            for name, ages in problem.ages.items()
        }
        x = descend(x, 1.0)
    return Mode(x, spread_at(x), weights)


def age_weight(ages: AgeData, predicted: Array) -> float:
    """W_g (B.27-B.30): it makes the misses in mean age as large as sampling would."""
    if len(ages.sizes) < FEWEST_SAMPLES:
        return 1.0
    return francis_weight(ages.ages, ages.proportions, predicted, ages.sizes, _LARGEST_SIZE)


def _starts(problem: PosteriorProblem) -> list[Array]:
    """A search that begins with too few fish for the catches gets caught on the cap, so larger
    stocks are tried too, with average recruitment and with the recruitment that was guessed.
    """
    usual, count = density.start(problem), len(problem.free)
    starts = [usual]
    if problem.guessed_deviations is not None:
        starts.append(np.append(usual[:count], problem.guessed_deviations / problem.recruitment_sd))
    size = np.pad([float(key in (R0, LOG_B0)) for key in problem.free], (0, len(usual) - count))
    return [start + rise * size for start in starts for rise in np.linspace(0, 2, 41)]


def _minimise(evaluate: Callable[[Array], tuple[float, Array]], x: Array, spread: Array) -> Array:
    def scaled(z: Array) -> tuple[float, Array]:
        value, slopes = evaluate(x + spread @ z)
        if np.isfinite(value) and np.isfinite(slopes).all():
            return value, spread.T @ slopes
        return 1e30, np.zeros_like(z)

    found = minimize(scaled, np.zeros_like(x), jac=True, method="L-BFGS-B", tol=1e-10)
    best: Array = x + spread @ found.x
    return best
