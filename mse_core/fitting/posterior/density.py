"""The negative log posterior f (Edwards et al. 2012, Table B.3), without its constants.

The sampler moves through unbounded unknowns: a logit for each free parameter between its bounds,
and then each year's recruitment deviation (see `history`), in units of sigma_R.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import log_ndtr

from mse_core.equations.likelihoods import lognormal_index, robust_normal, robust_normal_precision
from mse_core.equations.priors import Normal
from mse_core.fitting.posterior.history import History, history
from mse_core.fitting.posterior.keys import R0, Key
from mse_core.fitting.posterior.problem import AgeData, IndexData, PosteriorProblem
from mse_core.numerics import arrays

# The cost of a catch that the cap keeps from being taken, by its squared log excess
CAP_PENALTY = 1000
# A start on a bound has no logit.
_OFF_BOUND = 1e-3


def start(problem: PosteriorProblem) -> arrays.Array:
    """The unknowns at the parameters' starting values, with average recruitment."""
    free = [problem.parameters[key] for key in problem.free]
    shares = np.array([(p.start - p.low) / (p.high - p.low) for p in free])
    shares = np.clip(shares, _OFF_BOUND**2, 1 - _OFF_BOUND)
    deviation = 0 if problem.scaled_recruitment else problem.recruitment_sd / 2
    return np.append(np.log(shares / (1 - shares)), np.full(len(problem.landings) - 1, deviation))


def unpack(problem: PosteriorProblem, x: Array) -> tuple[dict[Key, Array], History]:
    """Every parameter on its own scale, and the history that results."""
    values = {key: jnp.asarray(float(p.start)) for key, p in problem.parameters.items()}
    for key, share in zip(problem.free, jax.nn.sigmoid(_logits(problem, x)), strict=True):
        parameter = problem.parameters[key]
        values[key] = parameter.low + (parameter.high - parameter.low) * share
    return values, history(problem, values, problem.recruitment_sd * x[len(problem.free) :])


def objective(problem: PosteriorProblem, x: Array, weights: dict[str, float]) -> Array:
    """f (B.23). `weights` are the W_g that multiply the sample sizes of each age series."""
    values, past = unpack(problem, x)
    total: Array = Normal(0, problem.recruitment_sd).negative_log_density(past.deviations).sum()
    for key, parameter in problem.parameters.items():
        if parameter.prior:
            total += parameter.prior.negative_log_density(values[key])
    for index in problem.indices.values():
        total += _index_misfit(index, log_ratios(problem, index, past))
    for name, ages in problem.ages.items():
        sizes = weights[name] * ages.sizes[:, np.newaxis]
        precision = robust_normal_precision(ages.proportions, sizes, ages.class_count)
        total += robust_normal(ages.proportions, predicted_ages(ages, past), precision).sum()
    if prior := problem.log_depletion:
        total += prior.negative_log_density(jnp.log(past.spawning_biomass[-1] / past.b0))
    excess = jnp.log(jnp.maximum(past.wanted / problem.max_harvest_rate, 1))
    return total + CAP_PENALTY * (excess**2).sum()


def potential(
    problem: PosteriorProblem, x: Array, weights: dict[str, float], jacobian: float = 1
) -> Array:
    """The negative log density of the unbounded unknowns. With a `jacobian` of 0 it is f itself.

    A share s = 1 / (1 + e^-u) has ds/du = s (1 - s), so each logit u adds softplus(u) +
    softplus(-u) to f. Without that, the minimum is the paper's mode (MPD).
    """
    logits = _logits(problem, x)
    log_jacobian = -(jax.nn.softplus(logits) + jax.nn.softplus(-logits)).sum()
    return objective(problem, x, weights) - jacobian * log_jacobian


def _logits(problem: PosteriorProblem, x: Array) -> Array:
    """When multipliers are scaled, the data fix R0 over their mean, a curved ridge that is slow to
    follow. Measuring R0 from that mean straightens it, and a shear has a Jacobian of 1.
    """
    logits, deviations = jnp.split(x, [len(problem.free)])
    if problem.scaled_recruitment and R0 in problem.free:
        mean = jnp.exp(problem.recruitment_sd * deviations).mean()
        return logits.at[problem.free.index(R0)].add(jnp.log(mean))
    return logits


def log_ratios(problem: PosteriorProblem, index: IndexData, past: History) -> Array:
    """log I_tg less the log of its estimate (B.14), at a catchability of 1."""
    per_fish = past.selectivity[index.gear] * problem.weight
    return jnp.log(index.values / (past.mid_year[index.rows] * per_fish).sum(axis=(1, 2)))


def predicted_ages(ages: AgeData, past: History) -> Array:
    """The estimate of p_atgs (B.15), as [sample, class]."""
    vulnerable = past.mid_year[ages.rows] * past.selectivity[ages.gear]
    counts = jnp.tensordot(vulnerable, ages.classes)
    return counts / counts.sum(axis=1, keepdims=True)


def _index_misfit(index: IndexData, ratios: Array) -> Array:
    """Equation B.20, with log q_g integrated out.

    A normal prior on log q acts as one more observation. The likelihood is then normal in log q,
    around its best value and with the sum of the precisions, so the integral is the likelihood
    there, times a constant, times the probability that such a normal lies within the bounds.
    """
    precision, q = index.sds**-2.0, index.log_q
    if q and not q.prior:
        return jnp.dot(precision, (ratios - q.start) ** 2) / 2
    if q and isinstance(q.prior, Normal):
        ratios, precision = jnp.append(ratios, q.prior.mean), np.append(precision, q.prior.sd**-2.0)
    residuals, log_q = lognormal_index(ratios, precision)
    misfit = jnp.dot(precision, residuals**2) / 2
    if q is None:
        return misfit
    # Worked out in the nearer tail, where it keeps its digits
    outside = jnp.abs(log_q - (q.low + q.high) / 2) - (q.high - q.low) / 2
    near, far = log_ndtr(-np.sqrt(precision.sum()) * (outside + np.array([0, q.high - q.low])))
    return jnp.subtract(misfit, near + jnp.log1p(-jnp.exp(far - near)))
