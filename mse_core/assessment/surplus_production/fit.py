"""Fits the production model to every replicate at once, by Newton's method."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.surplus_production.model import ProductionData, ProductionPoint
from mse_core.equations.priors import Normal
from mse_core.equations.production import schaefer
from mse_core.numerics.arrays import Array, Mask
from mse_core.numerics.newton import minimise

# A fit has converged when a Newton step would move it by less than 0.001 standard errors.
TOLERANCE = 1e-6
_PRIOR_CV = 0.5
_MIN_PRIOR_R = 0.002


class ProductionAssessment:
    """Biomass is next year's, and status is B_Y / K (Cox et al. 2010, D2.9).

    The prior on r has mean 2 `u_ref`, and `rho` is the share of variance given to the survey.
    """

    def __init__(
        self, assumptions: Assumptions, u_ref: float, rho: float, tightening: float = 1
    ) -> None:
        self._assumptions = assumptions
        self._prior_r = max(2 * u_ref, _MIN_PRIOR_R)
        self._rho = rho
        self._tolerance = TOLERANCE / tightening
        self._last: tuple[Array, Mask] | None = None

    def data(self, observations: Observations) -> ProductionData:
        """What the model reads of the observations, with its priors."""
        known = self._assumptions
        return ProductionData(
            observations.catch.sum(axis=1),
            *observations.log_indices(known.surveys, known.management.first_year),
            rho=self._rho,
            r_prior=Normal(self._prior_r, _PRIOR_CV * self._prior_r),
            log_k_prior=known.log_size_prior("biomass"),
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
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        data = self.data(observations)
        x, variance, converged = minimise(ProductionPoint(data, self.start(data)), self._tolerance)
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
