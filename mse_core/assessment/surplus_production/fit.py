"""The production model as an estimator: its data, its priors and where each fit starts."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.surplus_production.model import ProductionData, work_for
from mse_core.assessment.surplus_production.newton import minimise
from mse_core.equations.production import schaefer
from mse_core.numerics.arrays import Array, Mask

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
        known, size = self._assumptions, self._assumptions.log_size_prior("biomass")
        first = known.management.first_year - observations.first_year
        return ProductionData(
            catch=observations.catch.sum(axis=1),
            indices=np.array([observations.indices[name][first:] for name in known.surveys]),
            rho=self._rho,
            r_mean=self._prior_r,
            r_sd=_PRIOR_CV * self._prior_r,
            log_k_mean=float(size.mean),
            log_k_sd=float(size.sd),
        )

    def start(self, data: ProductionData) -> Array:
        """The last fit carried forward, or a fresh start where that is no use."""
        if self._last is None:
            return self._fresh(data.catch)
        last, converged = self._last
        x, known = np.empty((len(data.catch) + 1, len(converged))), len(last) - 1
        x[:known], x[-1] = last[:-1], last[-1]
        for year in range(known - 1, len(data.catch) - 1):
            biomass, status = np.exp(x[year]), np.exp(x[year] - x[0])
            x[year + 1] = np.log(schaefer(biomass, status, x[-1], data.catch[year]))
        usable = converged & np.isfinite(x[-2])
        return x if usable.all() else np.where(usable, x, self._fresh(data.catch))

    def _fresh(self, catch: Array) -> Array:
        """A level stock whose production could have supplied the catch."""
        k = np.maximum(6 * catch.mean(axis=0) / self._prior_r, 4 * catch.max(axis=0))
        x = np.empty((len(catch) + 1, len(k)))
        x[:-1], x[-1] = np.log(np.maximum(k, 1e-9)), self._prior_r
        return x

    @np.errstate(all="ignore")
    def __call__(self, observations: Observations) -> Estimate:
        """Fit all replicates, starting from the last fit. Biomass is in tonnes."""
        data = self.data(observations)
        x = self.start(data)
        biomass = np.zeros_like(x)
        variance = minimise(data, self._tolerance, x, biomass, work_for(data))
        # Where nothing bounds K, it can overflow.
        converged = np.isfinite(variance) & np.isfinite(biomass[-1])
        self._last = x, converged
        remains = converged & (biomass[-1] > 0)
        biomass[:, ~converged] = 0
        return Estimate(
            biomass=np.where(remains, biomass[-1], 0),
            cv=np.where(remains, np.sqrt(variance), 0),
            status=np.where(converged, biomass[-2] / biomass[0], 0),
            converged=converged,
            track=biomass[:-1],
            msy_rate=np.where(converged, x[-1] / 2, 0),
        )
