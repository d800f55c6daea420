"""The statistical catch-at-age fit's start and preconditioner, which no replicate influences."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mse_core.assessment.statistical_catch_at_age.objective import ScaObjective
from mse_core.assessment.statistical_catch_at_age.search import descend
from mse_core.assessment.statistical_catch_at_age.setup import MORTALITY, ScaData, ScaModel
from mse_core.equations.survival import next_numbers, survivorship
from mse_core.numerics.arrays import Array
from mse_core.numerics.symmetric import positive_power

_NUDGE = 1e-5
# The robust likelihood ignores ages that fit badly, so a first fit trusts them only by degrees.
_TRUST = (0.01, 0.1, 1.0)
_FIRST_FIT_RESTARTS = 40
_STEPS_PER_RESTART = 8
_START_SIZES = (1.0, 4.0)
_PILOT_SPR = 0.35
# Added to the pilot's curvature by log M. Larger M trades against a larger stock along a valley
# that differs among replicates, so long steps down the pilot's own valley are wasted.
_MORTALITY_DAMPING = 1000


def covariance_at(objective: ScaObjective, x: Array, variance: float = 0) -> Array:
    """The inverse Hessian of one replicate, made positive, from differences of the gradient."""
    unknowns = len(x)
    copies = objective.data.select(np.zeros(unknowns + 1, dtype=np.intp))
    nudged = x + _NUDGE * np.eye(unknowns, unknowns + 1, k=1)
    _, gradients = ScaObjective(objective.model, copies, variance)(nudged)
    hessian = np.nan_to_num((gradients[:, 1:] - gradients[:, :1]) / _NUDGE, posinf=0, neginf=0)
    return positive_power(hessian, -1, least=0.01)


def polish(
    objective: ScaObjective, x: Array, tolerance: float, restarts: int
) -> tuple[Array, bool]:
    """Fit one replicate, taking its own curvature afresh every few steps."""
    for _ in range(restarts):
        covariance = covariance_at(objective, x)
        x, converged = descend(objective, x, covariance, tolerance, _STEPS_PER_RESTART)
        if converged[0]:
            return x, True
    return x, False


@lru_cache(maxsize=64)
def real_data_fit(model: ScaModel, lag: int) -> Array:
    """The fit to the real data alone: the better of those from a small and a large stock."""
    known, fits = model.assumptions.real_data(lag), []
    for size in _START_SIZES:
        x = _steady_stock(model, size)
        for trust in _TRUST if model.curve_of else _TRUST[-1:]:
            objective = ScaObjective(model, ScaData.of(model, known, trust))
            x, converged = polish(objective, x, 1e-9 if trust == 1 else 1e-2, _FIRST_FIT_RESTARTS)
        fits.append((not converged, float(np.nan_to_num(objective(x)[0][0], nan=np.inf)), x))
    return min(fits, key=lambda fit: fit[:2])[2]


def _steady_stock(model: ScaModel, size: float) -> Array:
    """The priors, and `size` times the fish that make the largest catch a rate of about M."""
    priors, catch = model.assumptions.priors, model.assumptions.history.catch.sum(axis=(1, 2))
    by_age = priors.mortality * model.assumptions.relative_mortality
    unfished = survivorship(np.exp(-by_age)[:, np.newaxis])
    per_recruit = model.spawning_weight @ unfished[:, 0]
    recruits = np.log(size * max(catch.max(), 1e-9) / (per_recruit * min(priors.mortality, 0.3)))
    steepness = np.log((priors.steepness_alpha - 1) / (priors.steepness_beta - 1))
    leading = [recruits, steepness, np.log(priors.mortality), *model.curve_means[:, 0]]
    initial = np.zeros(model.initial.stop - model.initial.start)
    return np.concatenate([leading, initial, np.full(len(catch) - 1, recruits)])[:, np.newaxis]


@lru_cache(maxsize=512)
def pilot_covariance(model: ScaModel, years: int, lag: int) -> Array:
    """The inverse Hessian of the real fit, carried on to `years` under moderate fishing.

    Its added years have data without error. It only sets how fast fits converge, not where.
    """
    known, x = model.assumptions, real_data_fit(model, lag)
    past = len(known.history.catch)
    fitted = ScaObjective(model, ScaData.of(model, known.real_data(lag)))
    fitted(x)
    stock = fitted.stock
    rate = stock.at_spr(_PILOT_SPR)[0]
    now, survival = fitted.cohorts.numbers[-1].copy(), stock.survival(rate)
    now[0] = stock.recruits(fitted.spawning[-1])
    numbers = np.empty((years - past, *now.shape))
    for year in range(years - past):
        numbers[year] = now
        now = next_numbers(now * survival, stock.recruits(model.spawning_weight @ now))

    history, survey = known.history, known.management.survey
    catch = np.zeros((len(numbers), *history.catch.shape[1:]))
    catch[:, 0, 0] = stock.catch(numbers[..., 0].T, rate)
    surveyed = model.weight @ (fitted.curves[model.survey_curve] * numbers)
    index = np.exp(fitted.log_catchability) * surveyed
    ages = {}
    for name, curve in model.curve_of.items():
        series = known.age_sampling[name]
        sampled = (fitted.curves[curve] * numbers)[:, series.first_age - 1 :]
        ages[name] = np.concatenate([history.ages[name], sampled * (series.sd is not None)])
    observations = replace(
        history,
        catch=np.concatenate([history.catch, catch]),
        indices={survey: np.concatenate([history.indices[survey], index])},
        ages=ages,
    )
    data = ScaData.of(model, observations.through(observations.last_year, lag))
    x = np.concatenate([x, np.log(numbers[:, 0])])
    covariance = covariance_at(ScaObjective(model, data), x, fitted.variance[0])
    along = covariance[MORTALITY]
    damping = np.outer(along, along) / (along[MORTALITY] + 1 / _MORTALITY_DAMPING)
    damped: Array = covariance - damping
    return damped
