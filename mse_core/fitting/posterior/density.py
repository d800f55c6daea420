"""The negative log posterior f (Edwards et al. 2012, Table B.3), without its constants.

The sampler moves through unbounded unknowns: a logit for each free parameter between its bounds,
and then each year's luck in recruitment (see `history`), in units of sigma_R.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import log_ndtr

from mse_core.fitting.posterior.history import History, history
from mse_core.fitting.posterior.problem import R0, AgeData, Belief, IndexData, Key, PosteriorProblem
from mse_core.numerics import arrays

# B.19: a proportion that misses by more than about three SDs costs no more than that.
_OUTLIERS = 0.01
# The cost of a catch that the cap keeps from being taken, by its squared log excess
CAP_PENALTY = 1000
# A start on a bound has no logit.
_OFF_BOUND = 1e-3


def start(problem: PosteriorProblem) -> arrays.Array:
    """The unknowns at the parameters' starting values, with average recruitment."""
    beliefs = [problem.beliefs[key] for key in problem.free]
    shares = np.array([(b.start - b.low) / (b.high - b.low) for b in beliefs])
    shares = np.clip(shares, _OFF_BOUND**2, 1 - _OFF_BOUND)
    deviation = 0 if problem.scaled_recruitment else problem.recruitment_sd / 2
    return np.append(np.log(shares / (1 - shares)), np.full(len(problem.landings) - 1, deviation))


def unpack(problem: PosteriorProblem, x: Array) -> tuple[dict[Key, Array], History]:
    """Every parameter on its own scale, and the history that results."""
    values = {key: jnp.asarray(float(belief.start)) for key, belief in problem.beliefs.items()}
    for key, share in zip(problem.free, jax.nn.sigmoid(_logits(problem, x)), strict=True):
        belief = problem.beliefs[key]
        values[key] = belief.low + (belief.high - belief.low) * share
    return values, history(problem, values, problem.recruitment_sd * x[len(problem.free) :])


def objective(problem: PosteriorProblem, x: Array, weights: dict[str, float]) -> Array:
    """f (B.23). `weights` are the W_g that multiply the sample sizes of each age series."""
    values, past = unpack(problem, x)
    total = jnp.square(past.deviations / problem.recruitment_sd).sum() / 2  # B.18
    for key in problem.free:
        total += _prior(problem.beliefs[key], values[key])
    for index in problem.indices.values():
        total += _index_misfit(index, index_residuals(problem, index, past))
    for name, ages in problem.ages.items():
        total += _age_misfit(ages, predicted_ages(ages, past), weights[name])
    if problem.depletion:
        median, sd = problem.depletion
        total += (jnp.log(past.spawning_biomass[-1] / past.b0 / median) / sd) ** 2 / 2
    excess = jnp.log(jnp.maximum(past.wanted / problem.max_harvest_rate, 1))
    return total + CAP_PENALTY * (excess**2).sum()


def stretching(problem: PosteriorProblem, x: Array) -> Array:
    """What the logits add to f: minus the log of their Jacobian."""
    logits = _logits(problem, x)
    return (jax.nn.softplus(logits) + jax.nn.softplus(-logits)).sum()


def _logits(problem: PosteriorProblem, x: Array) -> Array:
    """When multipliers are scaled, the data fix R0 over their mean, a curved ridge that is slow to
    follow. Measuring R0 from that mean straightens it, and a shear has a Jacobian of 1.
    """
    logits, deviations = jnp.split(x, [len(problem.free)])
    if problem.scaled_recruitment and R0 in problem.free:
        mean = jnp.exp(problem.recruitment_sd * deviations).mean()
        return logits.at[problem.free.index(R0)].add(jnp.log(mean))
    return logits


def index_residuals(problem: PosteriorProblem, index: IndexData, past: History) -> Array:
    """log I_tg less the log of its estimate (B.14), at a catchability of 1."""
    per_fish = past.selectivity[index.gear] * problem.weight
    return jnp.log(index.values / (past.mid_year[index.rows] * per_fish).sum(axis=(1, 2)))


def predicted_ages(ages: AgeData, past: History) -> Array:
    """The estimate of p_atgs (B.15), as [sample, class]."""
    vulnerable = past.mid_year[ages.rows] * past.selectivity[ages.gear]
    counts = jnp.tensordot(vulnerable, ages.classes)
    return counts / counts.sum(axis=1, keepdims=True)


def _prior(belief: Belief, value: Array) -> Array:
    if belief.shape == "normal":
        return jnp.square((value - belief.first) / belief.second) / 2
    if belief.shape == "lognormal":
        return ((jnp.log(value) - belief.first) / belief.second) ** 2 / 2 + jnp.log(value)
    if belief.shape == "beta":
        return (1 - belief.first) * jnp.log(value) + (1 - belief.second) * jnp.log1p(-value)
    return jnp.zeros(())


def _index_misfit(index: IndexData, residuals: Array) -> Array:
    """B.20, with log q_g integrated out. It is normal given the rest, so this is exact."""
    precision, prior = index.sds**-2.0, index.log_q
    if prior and prior.shape == "held":
        return jnp.dot(precision, (residuals - prior.start) ** 2) / 2
    if prior and prior.shape == "normal":
        residuals = jnp.append(residuals, prior.first)
        precision = np.append(precision, prior.second**-2.0)
    log_q = (precision * residuals).sum() / precision.sum()
    misfit: Array = (precision * (residuals - log_q) ** 2).sum() / 2
    if prior is None:
        return misfit
    # The chance that log q is within its bounds, worked out in the nearer tail
    outside = jnp.abs(log_q - (prior.low + prior.high) / 2) - (prior.high - prior.low) / 2
    edges = -np.sqrt(precision.sum()) * (outside + np.array([0, prior.high - prior.low]))
    near, far = log_ndtr(edges)
    return jnp.subtract(misfit, near + jnp.log1p(-jnp.exp(far - near)))


def _age_misfit(ages: AgeData, predicted: Array, weight: float) -> Array:
    """B.19. Its first sum holds only data."""
    observed = ages.proportions
    precision = ages.sizes[:, np.newaxis] / (observed * (1 - observed) + ages.floor)
    likeness = jnp.exp(-weight * precision * (observed - predicted) ** 2 / 2)
    return -jnp.log(likeness + _OUTLIERS).sum()
