"""Fits the production model to every replicate at once, by Newton's method."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.surplus_production.model import (
    ProductionData,
    ProductionPoint,
    ProductionSlopes,
)
from mse_core.equations.production import schaefer
from mse_core.numerics.arrays import Array, Mask, dot, take

# A fit has converged when a Newton step would move it by less than 0.001 standard errors.
TOLERANCE = 1e-6
MAX_STEPS = 60
_MAX_HALVINGS = 20
_MIN_PRIOR_R = 0.002


class ProductionAssessment:
    """Biomass is next year's, and status is B_Y / K (Cox et al. 2010, D2.9).

    The prior on r has mean 2 `u_ref`, and `rho` is the share of variance given to the survey.
    """

    def __init__(
        self, assumptions: Assumptions, u_ref: float, rho: float, tightening: float = 1
    ) -> None:
        self._management = assumptions.management
        self._surveys = (assumptions.management.survey, *assumptions.other_surveys)
        self._prior_r = max(2 * u_ref, _MIN_PRIOR_R)
        self._rho = rho
        self._tolerance = TOLERANCE / tightening
        self._last: tuple[Array, Mask] | None = None

    def data(self, observations: Observations) -> ProductionData:
        start = self._management.first_year - observations.first_year
        index = np.array([observations.indices[name][start:] for name in self._surveys])
        seen, size = ~np.isnan(index), self._management.size_prior
        return ProductionData(
            catch=observations.catch.sum(axis=1),
            log_index=np.log(np.where(seen, index, 1)),
            seen=seen.astype(float),
            rho=self._rho,
            prior_r=self._prior_r,
            prior_log_k=np.log(size.biomass) if size else 0,
            size_precision=size.sd**-2 if size else 0,
        )

    def start(self, data: ProductionData) -> Array:
        """The last fit carried forward, or a fresh start where that is no use."""
        # A level stock whose production could have supplied the catch
        k = np.maximum(6 * data.catch.mean(axis=0) / self._prior_r, 4 * data.catch.max(axis=0))
        fresh = np.empty((len(data.catch) + 1, len(k)))
        fresh[:-1], fresh[-1] = np.log(np.maximum(k, 1e-9)), self._prior_r
        if self._last is None:
            return fresh
        last, converged = self._last
        log_biomass, r = list(last[:-1]), last[-1]
        for catch in data.catch[len(log_biomass) - 1 : -1]:
            biomass, status = np.exp(log_biomass[-1]), np.exp(log_biomass[-1] - last[0])
            log_biomass.append(np.log(schaefer(biomass, status, r, catch)))
        carried = np.array([*log_biomass, r])
        return np.where(converged & np.isfinite(carried).all(axis=0), carried, fresh)

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        data = self.data(observations)
        x, variance, converged = _minimise(data, self.start(data), self._tolerance)
        self._last = x, converged
        point = ProductionPoint(data, x)
        remains = converged & (point.following[-1] > 0)
        return Estimate(
            biomass=np.where(remains, point.following[-1], 0),
            cv=np.where(remains, np.sqrt(variance), 0),
            status=np.where(converged, point.status[-1], 0),
            converged=converged,
            track=np.where(converged, point.biomass, 0),
        )


def _minimise(data: ProductionData, x: Array, tolerance: float) -> tuple[Array, Array, Mask]:
    """Each replicate leaves the batch when it is done, so none affects another."""
    solution, variance = x.copy(), np.zeros(x.shape[1])
    converged = np.zeros(x.shape[1], dtype=bool)
    active = np.arange(x.shape[1])
    point = ProductionPoint(data, x)
    for _ in range(MAX_STEPS):
        slopes = ProductionSlopes(point)
        step, variance[active], convex = slopes.newton(np.ones(len(active), dtype=bool))
        if not convex.all():
            step = slopes.newton(convex)[0]
        decrement = -dot(slopes.gradient, step)
        done = convex & (np.abs(decrement) < tolerance)
        solution[:, active[done]] = (point.x + step)[:, done]
        converged[active[done]] = True
        going = np.flatnonzero(~done & (decrement > 0))
        if not going.size:
            break
        active = active[going]
        point = _line_search(
            point.data.select(going),
            take(point.x, going),
            take(step, going),
            point.objective[going],
        )
    return solution, variance, converged


def _line_search(data: ProductionData, x: Array, step: Array, objective: Array) -> ProductionPoint:
    length = 1 / np.maximum(np.abs(step).max(axis=0), 1)
    for _ in range(_MAX_HALVINGS):
        point = ProductionPoint(data, x + length * step)
        worse = ~(point.objective <= objective + 1e-10)
        if not worse.any():
            break
        length = np.where(worse, length / 2, length)
    return point
