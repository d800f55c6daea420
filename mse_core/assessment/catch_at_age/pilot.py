"""A preconditioner for the catch-at-age fits, from a pilot stock that no replicate influences."""

from functools import lru_cache

import numpy as np

from mse_core.assessment.catch_at_age.cohorts import (
    CohortModel,
    cohort_model,
    cohorts_under,
    numbers_at_age,
)
from mse_core.assessment.catch_at_age.objective import CatchAgeData
from mse_core.assessment.observations import Assumptions
from mse_core.equations.survival import next_numbers
from mse_core.numerics.arrays import Array, ratio

_NUDGE = 1e-6
_USUAL_SD = 0.5


def steady_stock(model: CohortModel, years: int, log_recruits: Array) -> Array:
    """Unknowns for constant recruitment, starting from the unfished age structure."""
    first_year = np.log(model.per_recruit[::-1])
    x: Array = log_recruits + np.concatenate([first_year, np.zeros((years - 1, 1))])
    return x


@lru_cache(maxsize=512)
def pilot_covariance(assumptions: Assumptions, years: int, lag: int) -> Array:
    """The inverse Gauss-Newton matrix of a steady stock that is fished at about M.

    It has the real sampling in past years and full sampling after them. It only sets how fast
    fits converge, not where.
    """
    model = cohort_model(assumptions)
    history = CatchAgeData.of(assumptions, assumptions.history)
    x = steady_stock(model, years, np.zeros(1))
    unknowns = len(x)
    nudged = x + _NUDGE * np.eye(unknowns, unknowns + 1, k=1)
    catch = _pilot_catch(model, history, years) * np.ones(unknowns + 1)
    numbers = np.zeros((years, model.ages, unknowns + 1))
    numbers_at_age(cohorts_under(model, catch), nudged, numbers)

    def slopes(values: Array) -> Array:
        logs = np.log(values)
        differences: Array = (logs[..., 1:] - logs[..., :1]) / _NUDGE
        return differences

    def residuals(by_unknown: Array, counted: Array, sd: float | None) -> Array:
        """Slopes [group, item, unknown] of the items that count, about their group's mean."""
        weight = counted[..., np.newaxis]
        mean = ratio((weight * by_unknown).sum(axis=1), weight.sum(axis=1))
        centred: Array = (by_unknown - mean[:, np.newaxis])[counted] / usable_sd(sd)
        return centred

    def observed(past: Array, *, future: bool) -> Array:
        pattern = np.empty((years, *past.shape[1:-1]), dtype=bool)
        pattern[: len(past)], pattern[len(past) :] = past[..., 0] > 0, future
        pattern[max(years - lag, 0) :] = False
        return pattern

    prior = np.eye(unknowns)[1:]
    rows = [(prior - prior.mean(axis=0)) / assumptions.recruitment_sd]
    if size := assumptions.management.size_prior:
        rows.append(prior.mean(axis=0, keepdims=True) / size.sd)
    survey = slopes(model.survey_weight[0] @ numbers)
    seen = observed(history.seen[0], future=True)
    rows.append(residuals(survey[np.newaxis], seen[np.newaxis], assumptions.survey_sd))
    by_age = slopes(numbers)
    for past, series in zip(history.ages, assumptions.age_sampling.values(), strict=True):
        counted = observed(past, future=series.sd is not None)
        rows.append(residuals(by_age[:, -past.shape[1] :], counted, series.sd))
    jacobian = np.concatenate(rows)
    return np.linalg.inv(jacobian.T @ jacobian + 1e-3 * np.eye(unknowns))


def usable_sd(stated: float | None) -> float:
    """A log-scale SD to weight data by: not too small, and a usual one if none is stated."""
    return _USUAL_SD if stated is None else max(stated, 0.02)


def _pilot_catch(model: CohortModel, history: CatchAgeData, years: int) -> Array:
    by_gear = history.catch.sum(axis=(0, 2)) + 1e-12
    rates = min(model.natural_mortality, 0.3) * by_gear / by_gear.sum()
    survival = model.survival * (1 - rates @ model.selectivity)
    numbers, catch = model.per_recruit, np.empty((years, len(rates), 1))
    for year in range(years):
        catch[year] = rates[:, np.newaxis] * (model.vulnerable_weight @ numbers)
        numbers = next_numbers(numbers * survival[:, np.newaxis], 1)
    return catch
