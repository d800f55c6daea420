"""Fits the catch-age model to every replicate at once."""

from functools import lru_cache

import numpy as np

from mse_core.assessment.catch_at_age.objective import CatchAgeData, CatchAgeObjective
from mse_core.assessment.catch_at_age.pilot import pilot_covariance, steady_stock
from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.quasi_newton import Curvature, inverse_form, minimise

# A fit has converged when its next step, which is then taken, is under 0.01 standard errors
# and could move biomass by under 0.2%. Each tolerance is the square of such a bound.
STEP_TOLERANCE = 1e-4
BIOMASS_TOLERANCE = 4e-6
VARIANCE_TOLERANCE = 1e-2
_MAX_RAISES = 20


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
        self._size_pair: tuple[Array, Array] | None = None

    def objective(self, observations: Observations) -> CatchAgeObjective:
        """The negative log posterior, given these observations."""
        data = CatchAgeData.of(self._assumptions, observations)
        return CatchAgeObjective(self._assumptions, data)

    def start(self, objective: CatchAgeObjective, lag: int = 0) -> Array:
        """The last fit with average recruits added, raised until it can supply the catches."""
        years, _, width = objective.data.catch.shape
        model = objective.model
        last = np.tile(_history_fit(self._assumptions, lag), width) if self._x is None else self._x
        average = (last[1:] + model.birth_offsets(len(last))).mean(axis=0)
        x = np.concatenate([last, np.tile(average, (model.ages + years - 1 - len(last), 1))])
        return _feasible(objective, x)

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        objective = self.objective(observations)
        x = self.start(objective, observations.lag)
        years = len(objective.data.catch)
        curvature = Curvature(pilot_covariance(self._assumptions, years, observations.lag))
        if self._size_pair is not None:
            # Replicates differ most in how well they know the stock's size. The last variance
            # measured just that.
            padding = ((0, len(x) - len(self._size_pair[0])), (0, 0))
            curvature = curvature.learn(*(np.pad(part, padding) for part in self._size_pair))
        tolerance = np.minimum(STEP_TOLERANCE, BIOMASS_TOLERANCE / self._variance)
        optimum = minimise(objective, x, curvature, np.full(len(x.T), tolerance / self._tightening))

        biomass, slope = objective.forecast(optimum.polished)
        spawning = objective.model.spawning_weight @ objective.cohorts.numbers[:-1]
        log_slope, accuracy = ratio(slope, biomass), VARIANCE_TOLERANCE / self._tightening**0.5
        variance, solution, image = inverse_form(objective, optimum, log_slope, accuracy)
        converged = optimum.converged & np.isfinite(variance + biomass) & (spawning.min(axis=0) > 0)
        self._x = np.where(converged, optimum.polished, x)
        self._size_pair = solution, image
        self._variance = np.where(converged, np.clip(variance, 1e-9, 1), 1)
        return Estimate(
            biomass=np.where(converged, biomass, 0),
            cv=np.where(converged, np.sqrt(variance), 0),
            status=np.where(converged, spawning[-1] / spawning[0], 0),
            converged=converged,
            track=np.where(converged, spawning, 0),
        )


def _feasible(objective: CatchAgeObjective, x: Array) -> Array:
    for _ in range(_MAX_RAISES):
        objective.cohorts.project(x)
        short = ~(objective.cohorts.numbers[:-1].min(axis=(0, 1)) > 0)
        if not short.any():
            break
        x = x + 0.1 * short
    return x


@lru_cache(maxsize=64)
def _history_fit(assumptions: Assumptions, lag: int) -> Array:
    """The fit to the real data alone: the one starting point of all replicates."""
    data = CatchAgeData.of(assumptions, assumptions.real_data(lag))
    objective = CatchAgeObjective(assumptions, data)
    model, years = objective.model, len(data.catch)
    per_recruit = model.vulnerable_weight @ model.per_recruit
    # Enough fish for the largest catch to have been a harvest rate of about M
    needed = (data.catch / per_recruit).sum(axis=1).max(axis=0) / min(model.natural_mortality, 0.3)
    x = _feasible(objective, steady_stock(model, years, np.log(np.maximum(needed, 1e-9))))
    curvature = Curvature(pilot_covariance(assumptions, years, lag))
    return minimise(objective, x, curvature, np.array([1e-9])).polished
