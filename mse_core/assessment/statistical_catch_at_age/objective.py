"""The objective of the SCA model (Forrest et al. 2018, Table A5), with its gradient.

The adjoint of a quantity is the derivative of the objective by it.
"""

import numpy as np

from mse_core.assessment.per_recruit import EstimatedStock
from mse_core.assessment.statistical_catch_at_age.cohorts import BaranovCohorts
from mse_core.assessment.statistical_catch_at_age.setup import (
    CURVES,
    FISHERY,
    MORTALITY,
    SIZE,
    STEEPNESS,
    AgeCompositions,
    ScaData,
    ScaModel,
)
from mse_core.equations.likelihoods import (
    OUTLIER_DENSITY,
    concentrated_normal,
    errors_in_variables,
    lognormal_index,
)
from mse_core.equations.priors import Beta, Normal
from mse_core.equations.selectivity import LOGIT_95
from mse_core.equations.survival import survivorship
from mse_core.numerics.arrays import Array, Columns, dot, logistic

# The stated total variance counts as this many residuals, so that scant data cannot be fitted
# exactly and drive the estimated variance to nothing.
PRIOR_RESIDUALS = 2
# The log-scale SD of the whole first year's numbers around unfished, where they are estimated
INITIAL_LEVEL_SD = 1.0
# Derivatives are taken through its logarithm.
_LEAST_SELECTIVITY = 1e-100
_CELLS_AT_ONCE = 16_000


class ScaObjective:
    """The negative log posterior. Catchability and kappa^2 take their best values given x.

    Each call leaves its `stock`, `cohorts`, `spawning` biomass, selectivity `curves` and
    `variance` (kappa^2) behind. A pilot may fix that variance.
    """

    def __init__(self, model: ScaModel, data: ScaData, variance: Array | None = None) -> None:
        self.model, self.data, self._fixed_variance = model, data, variance
        self.cohorts = BaranovCohorts(model.weight, data.catch, model.highest_rate)
        self._priors = model.assumptions.priors
        self._surveys = data.seen.sum(axis=0)

    def select(self, columns: Columns) -> "ScaObjective":
        """The objective for some of the replicates, whose F carries over as a first guess."""
        chosen = ScaObjective(self.model, self.data.select(columns))
        chosen.cohorts.fishing[...] = self.cohorts.fishing[:, columns]
        return chosen

    def project(self, x: Array) -> Array:
        """Reconstruct the stock, and return the cost of catches that it could not supply."""
        model, mortality = self.model, np.exp(x[MORTALITY])
        middle, spread = x[CURVES][0::2, np.newaxis], np.exp(x[CURVES][1::2, np.newaxis])
        self._slope = LOGIT_95 / spread
        self._logit = self._slope * (model.ages - middle)
        self._rise = logistic(self._logit)
        self.curves = self._rise * model.domes + _LEAST_SELECTIVITY  # A.4.2
        self._unfished = np.exp(x[SIZE]) * survivorship(
            np.exp(-mortality) * np.ones_like(model.ages)
        )
        self.stock = EstimatedStock(
            weight=model.weight,
            spawning_weight=model.spawning_weight,
            selectivity=self.curves[FISHERY],
            mortality=mortality,
            steepness=0.2 + 0.8 * logistic(x[STEEPNESS]),
            b0=model.spawning_weight @ self._unfished,
            r0=np.exp(x[SIZE]),
            highest_rate=model.highest_rate,
        )
        deviations = x[model.initial]
        first = self._unfished * np.exp(deviations) if len(deviations) else self._unfished  # A.4.7
        numbers = self.cohorts.numbers
        cost = self.cohorts.project(
            first, np.exp(x[model.recruits]), mortality, self.curves[FISHERY]
        )
        self.spawning = model.spawning_weight @ numbers[:-1]
        return cost

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value [replicate] and its gradient, for unknowns `x` as `setup` lays them out."""
        model, cohorts, value = self.model, self.cohorts, self.project(x)
        gradient, curves_adjoint = np.zeros_like(x), np.zeros_like(self.curves)
        term, b0_adjoint = self._survey_and_recruitment(x, gradient, curves_adjoint)
        value += term + self._prior_terms(x, gradient)
        for series in self.data.ages:
            value += self._age_term(series, curves_adjoint[series.curve])
        mortality_adjoint, selectivity_adjoint = cohorts.pull_back()
        curves_adjoint[FISHERY] += selectivity_adjoint

        log_adjoint = cohorts.numbers_adjoint[0] * cohorts.numbers[0]
        if len(x[model.initial]):
            gradient[model.initial] += log_adjoint
        log_adjoint += b0_adjoint * model.spawning_weight[:, np.newaxis] * self._unfished
        mortality = self.stock.mortality
        mortality_adjoint -= (model.ages[:, 0] - 1) @ log_adjoint + log_adjoint[-1] / np.expm1(
            mortality
        )
        gradient[SIZE] += log_adjoint.sum(axis=0)
        gradient[MORTALITY] += mortality_adjoint * mortality
        gradient[model.recruits] += cohorts.numbers_adjoint[1:-1, 0] * cohorts.numbers[1:-1, 0]
        logit_adjoint = curves_adjoint * self.curves * (1 - self._rise)
        gradient[CURVES][0::2] -= (logit_adjoint * self._slope).sum(axis=1)
        gradient[CURVES][1::2] -= (logit_adjoint * self._logit).sum(axis=1)
        return value, gradient

    def _survey_and_recruitment(
        self, x: Array, gradient: Array, curves_adjoint: Array
    ) -> tuple[Array, Array]:
        """Errors in variables (A.5.1-A.5.6, A.5.11), and the derivative by B0.

        This is the first term, so it overwrites the derivatives by numbers.
        """
        model, data, priors, stock = self.model, self.data, self._priors, self.stock
        numbers, numbers_adjoint = self.cohorts.numbers[:-1], self.cohorts.numbers_adjoint[:-1]
        per_fish = self.curves[model.survey_curve] * model.weight[:, np.newaxis]
        biomass = np.einsum("tar,ar->tr", numbers, per_fish)
        log_ratios = data.log_index - np.log(biomass)
        residuals, self.log_catchability = lognormal_index(log_ratios, data.seen)
        parents = self.spawning[:-1]
        deviations = x[model.recruits] - np.log(stock.recruits(parents))
        # The curve gives mean recruitment, so log recruits lie half their variance below it.
        scatter = deviations - deviations.mean(axis=0)
        deviations += 0.5 * dot(scatter, scatter) / len(scatter)

        rho, count = priors.survey_share, self._surveys + len(deviations) + PRIOR_RESIDUALS
        squares = errors_in_variables(dot(residuals, residuals), dot(deviations, deviations), rho)
        squares += PRIOR_RESIDUALS * priors.total_variance
        value, variance = concentrated_normal(squares, count)
        self.variance = variance if self._fixed_variance is None else self._fixed_variance
        residuals_adjoint = residuals / (rho * self.variance)
        if priors.catchability is not None:
            prior = Normal(np.log(priors.catchability), priors.catchability_sd)
            value += prior.negative_log_density(self.log_catchability) * (self._surveys > 0)
            residuals_adjoint += data.seen * (
                prior.slope(self.log_catchability) / np.maximum(self._surveys, 1)
            )
        biomass_adjoint = -residuals_adjoint / biomass
        np.multiply(biomass_adjoint[:, np.newaxis], per_fish, numbers_adjoint)
        per_fish_adjoint = np.einsum("tar,tr->ar", numbers, biomass_adjoint)
        curves_adjoint[model.survey_curve] += per_fish_adjoint * model.weight[:, np.newaxis]

        deviations_adjoint = deviations / ((1 - rho) * self.variance)
        deviations_adjoint += deviations_adjoint.mean(axis=0) * scatter
        h, status = stock.steepness, parents / stock.b0
        crowding = 1 - h + (5 * h - 1) * status
        log_status_adjoint = -deviations_adjoint * (1 - h) / crowding
        steepness_adjoint = -dot(deviations_adjoint, 1 / h - (5 * status - 1) / crowding)
        gradient[model.recruits] += deviations_adjoint
        gradient[SIZE] -= deviations_adjoint.sum(axis=0)
        gradient[STEEPNESS] += steepness_adjoint * (h - 0.2) * (1 - h) / 0.8
        parents_adjoint = log_status_adjoint / parents
        numbers_adjoint[:-1] += (
            parents_adjoint[:, np.newaxis] * model.spawning_weight[:, np.newaxis]
        )
        return value, -log_status_adjoint.sum(axis=0) / stock.b0

    def _age_term(self, series: AgeCompositions, curve_adjoint: Array) -> Array:
        """`robust_normal` and its adjoint, in runs of years that fit the processor's cache."""
        curve = self.curves[series.curve]
        numbers, numbers_adjoint = (
            a[series.years] for a in (self.cohorts.numbers, self.cohorts.numbers_adjoint)
        )
        value, log_curve_adjoint = np.zeros(curve.shape[1]), np.zeros_like(curve)
        at_once = max(_CELLS_AT_ONCE // curve.size, 1)
        for start in range(0, len(numbers), at_once):
            years = slice(start, start + at_once)
            per_fish = series.present[years] * curve
            expected = per_fish * numbers[years]
            scale = 1 / (expected.sum(axis=1, keepdims=True) + 1e-300)
            expected *= scale
            density = expected - series.proportions[years]
            slope = density * series.precision[years]
            density *= slope
            density *= -0.5
            np.exp(density, density)
            slope *= density
            density += OUTLIER_DENSITY
            slope /= density
            value -= np.log(density).sum(axis=(0, 1))
            slope -= np.einsum("tar,tar->tr", slope, expected)[:, np.newaxis]
            log_curve_adjoint += np.einsum("tar,tar->ar", slope, expected)
            slope *= scale
            slope *= per_fish
            numbers_adjoint[years] += slope
        curve_adjoint += log_curve_adjoint / curve
        # Ages that are absent fit exactly, and must add nothing.
        value += np.log(1 + OUTLIER_DENSITY) * len(numbers) * len(curve)
        return value

    def _prior_terms(self, x: Array, gradient: Array) -> Array:
        model, priors, mortality = self.model, self._priors, self.stock.mortality
        share = logistic(x[STEEPNESS])
        steepness = Beta(priors.steepness_alpha, priors.steepness_beta)
        value: Array = steepness.negative_log_density(share)
        gradient[STEEPNESS] += steepness.slope(share) * share * (1 - share)
        natural = Normal(priors.mortality, priors.mortality_sd)
        value += natural.negative_log_density(mortality)
        gradient[MORTALITY] += natural.slope(mortality) * mortality
        curves = Normal(model.curve_means, model.curve_sds)
        value += curves.negative_log_density(x[CURVES]).sum(axis=0)
        gradient[CURVES] += curves.slope(x[CURVES])
        size = model.assumptions.log_size_prior("recruits")
        value += size.negative_log_density(x[SIZE])
        gradient[SIZE] += size.slope(x[SIZE])
        if len(deviations := x[model.initial]):
            level = deviations.mean(axis=0)
            variance = (1 - priors.survey_share) * priors.total_variance
            apart = deviations - level
            value += 0.5 * dot(apart, apart) / variance + 0.5 * (level / INITIAL_LEVEL_SD) ** 2
            gradient[model.initial] += apart / variance + level / (INITIAL_LEVEL_SD**2 * len(apart))
        return value
