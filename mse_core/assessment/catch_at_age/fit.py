"""Fits the catch-age model to every replicate."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mse_core.assessment.catch_at_age.objective import (
    CatchAgeData,
    CatchAgeObjective,
    CatchAgeProblem,
    forecast,
    negative_log_posterior,
    prepare,
)
from mse_core.assessment.catch_at_age.pilot import pilot_covariance, steady_stock
from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.numerics.arrays import Array, total
from mse_core.numerics.compiled import Lanes, LanesOut1, LanesOut2, kernel
from mse_core.numerics.lanes import anywhere, finite, where
from mse_core.numerics.quasi_newton import (
    MAX_EVALUATIONS,
    Search,
    inverse_form,
    learn,
    minimise,
    new_search,
)
from mse_core.numerics.vectors import copy, inner

# A fit has converged when its next step, which is then taken, is under 0.001 standard errors
# and could move biomass by under 0.02%. Each tolerance is the square of such a bound.
STEP_TOLERANCE = 1e-6
BIOMASS_TOLERANCE = 4e-8
VARIANCE_TOLERANCE = 1e-2
_MAX_RAISES = 20
# The first year's plus group has no prior, and its best size may be 0. Its logarithm then lies on a
# flat that no later fit could leave. So from this far below its unfished size, it starts there.
_VANISHED = 3


class _Fit(NamedTuple):
    """What a fit starts from and leaves: unknowns, a secant pair, and spawning biomass by year.

    Replicates differ most in how well they know the stock's size. Each variance measures just
    that, and leaves the `size_pair` for the next fit.
    """

    start: LanesOut1
    best: LanesOut1
    size_pair: LanesOut2
    spawning: LanesOut1


class CatchAgeAssessment:
    """The model of Cox et al. (2010), Appendix E.

    Biomass is next year's exploitable biomass. Status is the last year's spawning biomass over
    that of the assessment's first year. `tightening` divides the tolerances, for checks.
    """

    def __init__(self, assumptions: Assumptions, tightening: float = 1) -> None:
        self._assumptions = assumptions
        self._tightening = tightening
        self._variance: Array | float = 1.0
        self._x: Array | None = None
        self._size_pair = np.zeros((2, 0, 1))

    def objective(self, observations: Observations) -> CatchAgeObjective:
        """The negative log posterior, given these observations."""
        data = CatchAgeData.of(self._assumptions, observations)
        return CatchAgeObjective(self._assumptions, data)

    def start(self, objective: CatchAgeObjective, lag: int = 0) -> Array:
        """The last fit, with average recruits added."""
        years, _, width = objective.data.catch.shape
        model = objective.model
        last = np.tile(_history_fit(self._assumptions, lag), width) if self._x is None else self._x
        average = total(last[1:] + model.birth_offsets(len(last))) / (len(last) - 1)
        x = np.concatenate([last, np.tile(average, (model.ages + years - 1 - len(last), 1))])
        unfished = x[1] - np.log(np.expm1(model.natural_mortality))
        x[0] = np.where(x[0] < unfished - _VANISHED, unfished, x[0])
        return x

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        objective = self.objective(observations)
        years, _, width = objective.data.catch.shape
        fit = _fit_from(self.start(objective, observations.lag), years)
        fit.size_pair[:, : self._size_pair.shape[1]] = self._size_pair
        search = _search(self._assumptions, years, observations.lag)
        tolerance = np.minimum(STEP_TOLERANCE, BIOMASS_TOLERANCE / self._variance)
        tolerance = np.full(width, tolerance / self._tightening)
        accuracy = VARIANCE_TOLERANCE / self._tightening**0.5
        converged, biomass, variance = _fit_catch_age(
            objective.problem, search, fit, tolerance, accuracy
        )
        converged &= np.isfinite(variance + biomass) & (fit.spawning.min(axis=0) > 0)
        self._x = np.where(converged, fit.best, fit.start)
        self._size_pair = fit.size_pair
        self._variance = np.where(converged, np.clip(variance, 1e-9, 1), 1)
        return Estimate(
            biomass=np.where(converged, biomass, 0),
            cv=np.where(converged, np.sqrt(variance), 0),
            status=np.where(converged, fit.spawning[-1] / fit.spawning[0], 0),
            converged=converged,
            track=np.where(converged, fit.spawning, 0),
        )


def _fit_from(x: Array, years: int) -> _Fit:
    return _Fit(x, np.zeros_like(x), np.zeros((2, *x.shape)), np.zeros((years, x.shape[1])))


def _search(assumptions: Assumptions, years: int, lag: int) -> Search:
    return new_search(pilot_covariance(assumptions, years, lag), 1 + MAX_EVALUATIONS)


@kernel
def _fit_catch_age(
    problem: CatchAgeProblem, search: Search, fit: _Fit, tolerance: Lanes, accuracy: float
) -> tuple[Lanes, Lanes, Lanes]:
    """Whether it converged, next year's exploitable biomass, and the variance of its logarithm."""
    prepare(problem.samples)
    x, slope = search.point, search.spare[5]
    copy(x, fit.start)
    value = negative_log_posterior(problem, x, search.gradient)
    # A start that cannot supply the catches is raised until it can.
    for _ in range(_MAX_RAISES):
        if not anywhere(~finite(value)):
            break
        for i in range(len(x)):
            x[i] += where(finite(value), 0, 0.1)
        value = negative_log_posterior(problem, x, search.gradient)
    copy(fit.start, x)
    pairs = len(fit.size_pair) // 2
    learn(search, pairs - 1, fit.size_pair[0], fit.size_pair[1])
    converged, pairs = minimise(
        negative_log_posterior, problem, search, pairs, value, tolerance, fit.best
    )

    biomass = forecast(problem, fit.best, slope)
    for year in range(len(fit.spawning)):
        fit.spawning[year] = inner(problem.spawning_weight, problem.cohorts.numbers[year])
    for i in range(len(x)):
        slope[i] = where(biomass > 0, slope[i] / biomass, 0)
    variance = inverse_form(
        negative_log_posterior, problem, search, pairs, converged, slope, accuracy, fit.size_pair
    )
    return converged, biomass, variance


@lru_cache(maxsize=64)
def _history_fit(assumptions: Assumptions, lag: int) -> Array:
    """The fit to the real data alone: the one starting point of all replicates."""
    data = CatchAgeData.of(assumptions, assumptions.real_data(lag))
    objective = CatchAgeObjective(assumptions, data)
    model, years = objective.model, len(data.catch)
    per_recruit = model.vulnerable_weight @ model.per_recruit
    # Enough fish for the largest catch to have been a harvest rate of about M
    needed = (data.catch / per_recruit).sum(axis=1).max(axis=0) / min(model.natural_mortality, 0.3)
    fit = _fit_from(steady_stock(model, years, np.log(np.maximum(needed, 1e-9))), years)
    search = _search(assumptions, years, lag)
    _fit_catch_age(objective.problem, search, fit, np.array([1e-9]), VARIANCE_TOLERANCE)
    return fit.best
