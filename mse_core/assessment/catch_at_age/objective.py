"""The objective of the catch-age model (Cox et al. 2010, E2.16-E2.22), with its gradient."""

from dataclasses import dataclass

import numpy as np

from mse_core.assessment.age_likelihood import LEAST_VARIANCE, AgeSamples
from mse_core.assessment.catch_at_age.cohorts import Cohorts, cohort_model
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.equations.likelihoods import concentrated_normal, lognormal_index
from mse_core.numerics.arrays import Array, Columns, dot
from mse_core.numerics.batches import Batch

# A short series could be fitted exactly, and would then outweigh all other data.
_LEAST_OTHER_VARIANCE = 0.1**2


@dataclass(frozen=True, eq=False)
class CatchAgeData(Batch):
    """Catch [year, gear, replicate], ages, and log surveys as [survey, year, replicate]."""

    catch: Array
    log_index: Array
    seen: Array
    ages: AgeSamples

    @classmethod
    @np.errstate(divide="ignore", invalid="ignore")
    def of(cls, assumptions: Assumptions, observations: Observations) -> "CatchAgeData":
        """The observations from the assessment's first year on."""
        first_year = assumptions.management.first_year
        years = slice(first_year - observations.first_year, None)
        log_index, seen = observations.log_indices(assumptions.surveys, first_year)
        selectivity = assumptions.schedules.selectivity
        ages = [
            (observations.ages[name][years], selectivity[series.gear].mean(axis=0))
            for name, series in assumptions.age_sampling.items()
        ]
        catch = cohort_model(assumptions).fleet_to_gear @ observations.catch[years]
        return cls(catch, log_index, seen, AgeSamples.of(ages))


class CatchAgeObjective:
    """Catchability, variances and mean recruitment are set to their best values given x."""

    def __init__(self, assumptions: Assumptions, data: CatchAgeData) -> None:
        self.assumptions, self.data = assumptions, data
        self.model = model = cohort_model(assumptions)
        self.cohorts = Cohorts(model, data.catch)
        years = len(data.catch)
        schedules = assumptions.schedules
        self._other_weights = [
            (schedules.selectivity[gear] * schedules.weight).mean(axis=0)
            for gear in assumptions.other_surveys.values()
        ]
        self._offsets = model.birth_offsets(model.ages + years - 1)
        self._size_prior = assumptions.log_size_prior("recruits")

    def select(self, columns: Columns) -> "CatchAgeObjective":
        """The objective for some of the replicates, with work arrays of its own."""
        return CatchAgeObjective(self.assumptions, self.data.select(columns))

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value [replicate] and its gradient, for log numbers `x` [unknown, replicate]."""
        cohorts = self.cohorts
        cohorts.project(x)
        numbers, numbers_adjoint = cohorts.numbers[:-1], cohorts.numbers_adjoint[:-1]
        value, cohorts.survey_adjoint[...] = self._survey_term(
            0, cohorts.vulnerable[:, self.model.survey]
        )
        value += self.data.ages.negative_log_likelihood(numbers, numbers_adjoint)
        for row, weight in enumerate(self._other_weights, 1):
            term, slope = self._survey_term(row, weight @ numbers)
            value += term
            numbers_adjoint += weight[:, np.newaxis] * slope[:, np.newaxis]
        gradient = cohorts.pull_back()
        deviations = x[1:] + self._offsets
        average = deviations.mean(axis=0)
        deviations -= average  # E2.18
        value += self._size_prior.negative_log_density(average)
        gradient[1:] += self._size_prior.slope(average) / len(deviations)
        precision = self.assumptions.recruitment_sd**-2
        gradient[1:] += precision * deviations
        return value + 0.5 * precision * dot(deviations, deviations), gradient

    def forecast(self, x: Array) -> tuple[Array, Array]:
        """Next year's exploitable biomass, with average recruits (E2.10), and its gradient."""
        cohorts = self.cohorts
        cohorts.project(x)
        gear = self.model.gears.index(self.assumptions.management.gear)
        weight = self.model.vulnerable_weight[gear]
        recruits = weight[0] * np.exp((x[1:] + self._offsets).mean(axis=0))
        alive = weight[:, np.newaxis] * (cohorts.numbers[-1] > 0)
        biomass = dot(alive, cohorts.numbers[-1]) + recruits
        cohorts.numbers_adjoint[:-1], cohorts.survey_adjoint[:] = 0, 0
        cohorts.numbers_adjoint[-1] = alive
        gradient = cohorts.pull_back()
        gradient[1:] += recruits / len(self._offsets)
        cohorts.numbers_adjoint[-1] = 0
        return biomass, gradient

    def _survey_term(self, row: int, biomass: Array) -> tuple[Array, Array]:
        """One survey's negative log-likelihood, and its derivatives by biomass."""
        seen = self.data.seen[row]
        least = _LEAST_OTHER_VARIANCE if row else LEAST_VARIANCE
        residuals, _ = lognormal_index(self.data.log_index[row] - np.log(biomass), seen)
        value, variance = concentrated_normal(dot(residuals, residuals), seen.sum(axis=0), least)
        return value, -residuals / (variance * biomass)
