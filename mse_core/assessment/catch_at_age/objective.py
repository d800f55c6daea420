"""The objective of the catch-age model (Cox et al. 2010, E2.16-E2.22), with its gradient.

Catchability, variances and mean recruitment are set to their best values given x. The terms are
`lognormal_index`, `multivariate_logistic` and `concentrated_normal`, on `lanes`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mse_core.assessment.catch_at_age.cohorts import (
    Cohorts,
    cohort_model,
    cohorts_under,
    project,
    pull_back,
)
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.survey_index import index_residuals
from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import (
    In1,
    In2,
    Lanes,
    Lanes1,
    Lanes2,
    Lanes3,
    LanesOut1,
    Scratch1,
    Scratch2,
    Scratch3,
    kernel,
)
from mse_core.numerics.lanes import Split, anywhere, at_least, exp, fill_logs, log, scratch, where
from mse_core.numerics.vectors import add, fill, inner

# Keeps a variance above zero when data are free of noise.
LEAST_VARIANCE = 1e-10
# A short series could be fitted exactly, and would then outweigh all other data.
_LEAST_OTHER_VARIANCE = 0.1**2


@dataclass(frozen=True, eq=False)
class CatchAgeData:
    """Catch [year, gear, replicate], and log surveys as [survey, year, replicate].

    `ages` has each series' proportions [year, oldest ages, replicate]. Only those above zero count.
    """

    catch: Array
    log_index: Array
    seen: Array
    ages: tuple[Array, ...]

    @classmethod
    @np.errstate(divide="ignore", invalid="ignore")
    def of(cls, assumptions: Assumptions, observations: Observations) -> "CatchAgeData":
        """The observations from the assessment's first year on."""
        model, first_year = cohort_model(assumptions), assumptions.management.first_year
        years = slice(first_year - observations.first_year, None)
        log_index, seen = observations.log_indices(assumptions.surveys, first_year)
        catch = model.fleet_to_gear @ observations.catch[years]
        ages = tuple(observations.ages[name][years] for name in assumptions.age_sampling)
        return cls(catch, log_index, seen, ages)


class AgeSamples(NamedTuple):
    """The data's `ages` as [series, year, age], and each series' `selectivity`.

    `logs` are those of proportion over selectivity, or NaN where that does not count. `classes`
    [series, year] counts those that do, and `freedom` is by series.
    """

    ages: Lanes3
    selectivity: In2
    logs: Scratch3
    residuals: Scratch3
    classes: Scratch2
    freedom: Scratch1
    precision: Scratch1


class CatchAgeProblem(NamedTuple):
    """All that the objective needs. Weights are by age, with any selectivity in them.

    `offsets` are the `birth_offsets`. Mean log recruitment has a normal prior around `log_size`.
    """

    cohorts: Cohorts
    samples: AgeSamples
    log_index: Lanes2
    seen: Lanes2
    survey_weight: In2
    exploitable_weight: In1
    spawning_weight: In1
    offsets: In1
    recruitment_precision: float
    log_size: float
    size_precision: float
    by_year: Scratch2


class CatchAgeObjective:
    """The negative log posterior of a batch of replicates."""

    def __init__(self, assumptions: Assumptions, data: CatchAgeData) -> None:
        self.data = data
        self.model = model = cohort_model(assumptions)
        series, (years, _, width), ages = len(data.ages), data.catch.shape, model.ages
        sampled = Split.empty(series, years, ages, width)
        for row, proportions in enumerate(data.ages):
            first = ages - proportions.shape[1]
            sampled.blocks[:, row, :, :first] = 0
            sampled.put(proportions, row, slice(None), slice(first, None))
        room = *scratch(2, series, years, ages), scratch(series, years), *scratch(2, series)
        size = assumptions.log_size_prior("recruits")
        self.problem = CatchAgeProblem(
            cohorts_under(model, data.catch),
            AgeSamples(sampled, model.sample_selectivity, *room),
            data.log_index,
            data.seen,
            model.survey_weight,
            model.vulnerable_weight[model.gears.index(assumptions.management.gear)],
            model.spawning_weight,
            model.birth_offsets(ages + years - 1)[:, 0],
            assumptions.recruitment_sd**-2,
            float(size.mean),
            float(size.sd**-2),
            scratch(2, years),
        )

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value [replicate] and its gradient, for log numbers `x` [unknown, replicate]."""
        assert len(x) == len(self.problem.offsets) + 1
        gradient = np.zeros_like(x)
        return _evaluate_catch_age(self.problem, x, gradient), gradient


@kernel
def _evaluate_catch_age(problem: CatchAgeProblem, x: Lanes1, gradient: LanesOut1) -> Lanes:
    prepare(problem.samples)
    return negative_log_posterior(problem, x, gradient)


def prepare(samples: AgeSamples) -> None:
    """Work out what does not depend on x."""
    series, years, ages = samples.ages.shape
    for row in range(series):
        freedom = 0.0
        for year in range(years):
            logs, classes = samples.logs[row, year], 0.0
            for age in range(ages):
                logs[age] = samples.ages[row, year, age] * (1 / samples.selectivity[row, age])
            fill_logs(logs, logs, samples.residuals[0, 0])
            for age in range(ages):
                classes += where(logs[age] == logs[age], 1, 0)
            samples.classes[row, year] = classes
            freedom += at_least(classes - 1, 0)
        samples.freedom[row] = freedom


def negative_log_posterior(problem: CatchAgeProblem, x: Array, gradient: Array) -> Lanes:
    """NaN where the stock could not have supplied the catches."""
    cohorts = problem.cohorts
    possible = project(cohorts, x) > 0
    value = _age_terms(problem.samples, cohorts)
    for survey in range(len(problem.seen)):
        value += _survey_term(problem, survey)
    fill(cohorts.adjoint[len(cohorts.catch)], 0.0)
    pull_back(cohorts, gradient)

    average, born = _mean_log_recruits(problem, x), len(problem.offsets)
    size_slope = problem.size_precision * (average - problem.log_size)
    value += 0.5 * size_slope * (average - problem.log_size)
    for cohort in range(born):
        deviation = x[cohort + 1] + problem.offsets[cohort] - average  # E2.18
        value += 0.5 * problem.recruitment_precision * deviation * deviation
        gradient[cohort + 1] += problem.recruitment_precision * deviation + size_slope * (1 / born)
    return where(possible, value, math.nan)


def forecast(problem: CatchAgeProblem, x: Array, gradient: Array) -> Lanes:
    """Next year's exploitable biomass, with average recruits (E2.10), and its gradient."""
    cohorts, weight, years = problem.cohorts, problem.exploitable_weight, len(problem.cohorts.catch)
    project(cohorts, x)
    for year in range(years):
        fill(cohorts.adjoint[year], 0.0)
    for age in range(len(weight)):
        cohorts.adjoint[years, age] = where(cohorts.numbers[years, age] > 0, weight[age], 0)
    pull_back(cohorts, gradient)
    recruits = weight[0] * exp(_mean_log_recruits(problem, x))
    for cohort in range(1, len(x)):
        gradient[cohort] += recruits * (1 / len(problem.offsets))
    return inner(cohorts.adjoint[years], cohorts.numbers[years]) + recruits


def _mean_log_recruits(problem: CatchAgeProblem, x: Array) -> Lanes:
    total = 0.0
    for cohort in range(len(problem.offsets)):
        total += x[cohort + 1] + problem.offsets[cohort]
    return total / len(problem.offsets)


def _age_terms(samples: AgeSamples, cohorts: Cohorts) -> Lanes:
    """E2.17 and E2.21. This is the first term, so it overwrites the derivatives by numbers."""
    (series, years, ages), log_numbers = samples.logs.shape, cohorts.spare
    squares = samples.precision
    fill(squares, 0.0)
    for year in range(years):
        fill_logs(log_numbers, cohorts.numbers[year], cohorts.adjoint[year])
        for row in range(series):
            logs, residuals, total = samples.logs[row, year], samples.residuals[row, year], 0.0
            for age in range(ages):
                total += where(logs[age] == logs[age], log_numbers[age] - logs[age], 0)
            mean = total / samples.classes[row, year]
            for age in range(ages):
                residual = log_numbers[age] - logs[age] - mean
                residuals[age] = where(logs[age] == logs[age], residual, 0)
            squares[row] += inner(residuals, residuals)
    value = 0.0
    for row in range(series):
        variance = squares[row] / at_least(samples.freedom[row], 1) + LEAST_VARIANCE
        value += 0.5 * samples.freedom[row] * log(variance)
        samples.precision[row] = 1 / variance
    for year in range(years):
        for age in range(ages):
            by_log = 0.0
            for row in range(series):
                by_log += samples.precision[row] * samples.residuals[row, year, age]
            cohorts.adjoint[year, age] = by_log / cohorts.numbers[year, age]
    return value


def _survey_term(problem: CatchAgeProblem, survey: int) -> Lanes:
    """E2.16 and E2.20."""
    cohorts, weight, seen = problem.cohorts, problem.survey_weight[survey], problem.seen[survey]
    biomass, residuals = problem.by_year[0], problem.by_year[1]
    log_index = problem.log_index[survey]
    _, count = index_residuals(log_index, seen, weight, cohorts.numbers, biomass, residuals)
    least = _LEAST_OTHER_VARIANCE if survey else LEAST_VARIANCE
    variance = inner(residuals, residuals) / count + least
    for year in range(len(seen)):
        if anywhere(seen[year] > 0):
            add(cohorts.adjoint[year], -residuals[year] / (variance * biomass[year]), weight)
    return 0.5 * count * log(variance)
