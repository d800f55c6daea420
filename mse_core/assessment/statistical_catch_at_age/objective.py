"""The objective of the SCA model (Forrest et al. 2018, Table A5), with its gradient, on `lanes`.

A name that starts with `by_` is the derivative of the objective by that quantity: its adjoint.
"""

from typing import NamedTuple

import numpy as np

from mse_core.assessment.per_recruit import EstimatedStock
from mse_core.assessment.statistical_catch_at_age.ages import (
    AgeCompositions,
    age_compositions,
    age_term,
    prepare,
)
from mse_core.assessment.statistical_catch_at_age.cohorts import (
    BaranovCohorts,
    baranov_cohorts,
    project,
    pull_back,
)
from mse_core.assessment.statistical_catch_at_age.setup import (
    CURVES,
    FISHERY,
    LEADING,
    MORTALITY,
    SIZE,
    STEEPNESS,
    ScaData,
    ScaModel,
)
from mse_core.assessment.survey_index import index_residuals
from mse_core.equations.likelihoods import errors_in_variables
from mse_core.equations.priors import FLAT, Normal
from mse_core.equations.recruitment import beverton_holt
from mse_core.equations.selectivity import LOGIT_95
from mse_core.numerics.arrays import Array, Columns
from mse_core.numerics.compiled import (
    In1,
    In2,
    Lanes,
    Lanes1,
    LanesOut1,
    LanesOut2,
    Scratch2,
    kernel,
)
from mse_core.numerics.lanes import anywhere, at_least, exp, log, scratch, where
from mse_core.numerics.vectors import add, fill, inner

# The stated total variance counts as this many residuals, so that scant data cannot be fitted
# exactly and drive the estimated variance to nothing.
PRIOR_RESIDUALS = 2
# The log-scale SD of the whole first year's numbers around unfished, where they are estimated
INITIAL_LEVEL_SD = 1.0
# Keeps an age that the samples show from being impossible.
_LEAST_SELECTIVITY = 1e-100
# The rows of `ScaProblem.derived`
_R0, _H, _M, _B0, _LOG_Q, _VARIANCE = range(6)


class ScaPriors(NamedTuple):
    """`Priors`, as a kernel takes them. A `fixed_variance` above 0 stands in for kappa^2.

    `means` and `precisions` are those of the normal priors on the leading unknowns, except that
    M has its own and not that of its logarithm.
    """

    means: In1
    precisions: In1
    steepness_alpha: float
    steepness_beta: float
    log_q: float
    log_q_precision: float
    survey_share: float
    total_variance: float
    fixed_variance: float


class ScaProblem(NamedTuple):
    """All that the objective needs, and what it leaves: `curves`, `spawning` biomass and `derived`.

    The unknowns from `first_recruit` on are log recruits.
    """

    cohorts: BaranovCohorts
    samples: AgeCompositions
    priors: ScaPriors
    spawning_weight: In1
    mortality_met: In1
    domes: In2
    survey_curve: int
    first_recruit: int
    log_index: Lanes1
    seen: Lanes1
    curves: LanesOut2
    spawning: LanesOut1
    derived: LanesOut1
    by_curves: Scratch2
    age_rows: Scratch2
    year_rows: Scratch2


class ScaObjective:
    """The negative log posterior. Catchability and kappa^2 take their best values given x.

    Each call leaves behind its `stock`, `cohorts`, `spawning` biomass, selectivity `curves`,
    `log_catchability` and `variance` (kappa^2). A pilot may fix that variance.
    """

    def __init__(self, model: ScaModel, data: ScaData, variance: float = 0) -> None:
        self.model, self.data = model, data
        (years, width), ages = data.catch.shape, len(model.weight)
        self.unknowns = model.recruits.start + years - 1
        self.cohorts = baranov_cohorts(
            model.weight, model.assumptions.relative_mortality, data.catch, model.highest_rate
        )
        self.curves, self.spawning = np.zeros((2, ages, width)), np.zeros((years, width))
        self._derived = np.zeros((_VARIANCE + 1, width))
        self.log_catchability, self.variance = self._derived[_LOG_Q], self._derived[_VARIANCE]
        self.problem = ScaProblem(
            self.cohorts,
            age_compositions(model, data),
            _priors(model, variance),
            model.spawning_weight,
            model.assumptions.mortality_met,
            model.domes[..., 0],
            model.survey_curve,
            model.recruits.start,
            data.log_index,
            data.seen,
            self.curves,
            self.spawning,
            self._derived,
            scratch(2, ages),
            scratch(2, ages),
            scratch(3, years),
        )

    def select(self, columns: Columns) -> "ScaObjective":
        """The objective for some of the replicates."""
        return ScaObjective(self.model, self.data.select(columns))

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value [replicate] and its gradient, for unknowns `x` as `setup` lays them out."""
        assert len(x) == self.unknowns
        gradient = np.zeros_like(x)
        return _evaluate_sca(self.problem, x, gradient), gradient

    @property
    def stock(self) -> EstimatedStock:
        """As of the last call."""
        r0, steepness, mortality, b0 = self._derived[: _B0 + 1]
        return EstimatedStock(
            weight=self.model.weight,
            spawning_weight=self.model.spawning_weight,
            selectivity=self.curves[FISHERY],
            mortality=mortality,
            relative_mortality=self.model.assumptions.relative_mortality,
            steepness=steepness,
            b0=b0,
            r0=r0,
            highest_rate=self.model.highest_rate,
        )


def _priors(model: ScaModel, fixed_variance: float) -> ScaPriors:
    given, size = model.assumptions.priors, model.assumptions.log_size_prior("recruits")
    q = Normal(np.log(given.catchability), given.catchability_sd) if given.catchability else FLAT
    return ScaPriors(
        np.array([size.mean, FLAT.mean, given.mortality, *model.curve_means[:, 0]]),
        np.array([size.sd, FLAT.sd, given.mortality_sd, *model.curve_sds[:, 0]]) ** -2,
        given.steepness_alpha,
        given.steepness_beta,
        float(q.mean),
        float(q.sd**-2),
        given.survey_share,
        given.total_variance,
        fixed_variance,
    )


@kernel
def _evaluate_sca(problem: ScaProblem, x: Lanes1, gradient: LanesOut1) -> Lanes:
    prepare(problem.samples)
    fill(problem.cohorts.fishing, 0.0)
    return negative_log_posterior(problem, x, gradient)


def reconstruct(problem: ScaProblem, x: Array) -> Lanes:
    """Fill in the stock and its history. Returns the cost of catches that it could not supply."""
    numbers, unfished, derived = problem.cohorts.numbers, problem.age_rows[0], problem.derived
    years, ages, mortality = len(problem.spawning), len(unfished), exp(x[MORTALITY])
    for curve in range(len(problem.curves)):
        middle, slope = x[CURVES + 2 * curve], LOGIT_95 / exp(x[CURVES + 2 * curve + 1])
        for age in range(ages):
            rise = _logistic(slope * (age + 1 - middle))
            problem.curves[curve, age] = (
                rise * problem.domes[curve, age] + _LEAST_SELECTIVITY
            )  # A.4.2
    for age in range(ages):
        unfished[age] = exp(x[SIZE] - problem.mortality_met[age] * mortality)
    unfished[ages - 1] /= 1 - exp(-mortality * problem.cohorts.relative_mortality[ages - 1])
    derived[_R0], derived[_H] = exp(x[SIZE]), 0.2 + 0.8 * _logistic(x[STEEPNESS])
    derived[_M], derived[_B0] = mortality, inner(problem.spawning_weight, unfished)

    for age in range(ages):
        numbers[0, age] = unfished[age]
    for age in range(problem.first_recruit - LEADING):
        numbers[0, age] *= exp(x[LEADING + age])  # A.4.7
    for year in range(1, years):
        numbers[year, 0] = exp(x[problem.first_recruit + year - 1])
    numbers[years, 0] = 0
    cost = project(problem.cohorts, mortality, problem.curves[FISHERY])
    for year in range(years):
        problem.spawning[year] = inner(problem.spawning_weight, numbers[year])
    return cost


def negative_log_posterior(problem: ScaProblem, x: Array, gradient: Array) -> Lanes:
    """NaN where x is impossible."""
    cohorts, samples, by_curves = problem.cohorts, problem.samples, problem.by_curves
    numbers, adjoint, (curves, ages) = cohorts.numbers, cohorts.adjoint, problem.curves.shape
    value, mortality = reconstruct(problem, x), problem.derived[_M]
    fill(gradient, 0.0)
    for curve in range(curves):
        fill(by_curves[curve], 0.0)
    for year in range(len(adjoint)):
        fill(adjoint[year], 0.0)
    term, by_b0 = _survey_and_recruitment(problem, x, gradient)
    value += term + _prior_terms(problem, x, gradient)
    for row in range(len(samples.curve)):
        curve = samples.curve[row]
        value += age_term(samples, row, cohorts, problem.curves[curve], by_curves[curve])
    by_mortality = pull_back(cohorts, mortality, problem.curves[FISHERY], by_curves[FISHERY])

    for year in range(1, len(problem.spawning)):
        gradient[problem.first_recruit + year - 1] += adjoint[year, 0] * numbers[year, 0]
    for age in range(problem.first_recruit - LEADING):
        gradient[LEADING + age] += adjoint[0, age] * numbers[0, age]
    for age in range(ages):
        spawners = problem.spawning_weight[age] * problem.age_rows[0, age]
        by_log_unfished = adjoint[0, age] * numbers[0, age] + by_b0 * spawners
        gradient[SIZE] += by_log_unfished
        by_mortality -= problem.mortality_met[age] * by_log_unfished
        if age == ages - 1:
            oldest = cohorts.relative_mortality[age]
            by_mortality -= oldest * by_log_unfished / (exp(mortality * oldest) - 1)
    gradient[MORTALITY] += by_mortality * mortality
    for curve in range(curves):
        first = CURVES + 2 * curve
        slope = LOGIT_95 / exp(x[first + 1])
        for age in range(ages):
            logit = slope * (age + 1 - x[first])
            by_logit = by_curves[curve, age] * problem.curves[curve, age] * _logistic(-logit)
            gradient[first] -= by_logit * slope
            gradient[first + 1] -= by_logit * logit
    return value


def _logistic(x: Lanes) -> Lanes:
    return 1 / (1 + exp(-at_least(x, -200)))


def _survey_and_recruitment(problem: ScaProblem, x: Array, gradient: Array) -> tuple[Lanes, Lanes]:
    """Errors in variables (A.5.1-A.5.6, A.5.11), and the derivative by B0."""
    cohorts, priors, seen, derived = problem.cohorts, problem.priors, problem.seen, problem.derived
    biomass, residuals, omega = problem.year_rows[0], problem.year_rows[1], problem.year_rows[2]
    per_fish, by_curve = problem.age_rows[1], problem.by_curves[problem.survey_curve]
    for age in range(len(per_fish)):
        per_fish[age] = problem.curves[problem.survey_curve, age] * cohorts.weight[age]
    log_q, surveys = index_residuals(
        problem.log_index, seen, per_fish, cohorts.numbers, biomass, residuals
    )
    h, over_b0, born, total = derived[_H], 1 / derived[_B0], len(seen) - 1, 0.0
    for year in range(born):
        expected = beverton_holt(problem.spawning[year] * over_b0, h, derived[_R0])
        omega[year] = x[problem.first_recruit + year] - log(expected)
        total += omega[year]
    mean, scatter = total / born, 0.0
    for year in range(born):
        scatter += (omega[year] - mean) * (omega[year] - mean)
    # The curve gives mean recruitment, so log recruits lie half their variance below it.
    shifted = mean + 0.5 * scatter / born
    process: Lanes = scatter + born * shifted * shifted

    rho, count = priors.survey_share, surveys + born + PRIOR_RESIDUALS
    squares = errors_in_variables(inner(residuals, residuals), process, rho)
    variance = (squares + PRIOR_RESIDUALS * priors.total_variance) / count
    by_log_q = where(surveys > 0, priors.log_q_precision * (log_q - priors.log_q), 0)
    value = 0.5 * count * log(variance) + 0.5 * by_log_q * (log_q - priors.log_q)
    variance = where(priors.fixed_variance > 0, priors.fixed_variance, variance)
    derived[_LOG_Q], derived[_VARIANCE] = log_q, variance

    survey_precision, shared = 1 / (rho * variance), by_log_q / at_least(surveys, 1)
    for year in range(len(seen)):
        if anywhere(seen[year] > 0):
            by_biomass = -(residuals[year] * survey_precision + seen[year] * shared) / biomass[year]
            for age in range(len(per_fish)):
                cohorts.adjoint[year, age] += by_biomass * per_fish[age]
                by_curve[age] += by_biomass * cohorts.weight[age] * cohorts.numbers[year, age]
    process_precision, over_h = 1 / ((1 - rho) * variance), 1 / h
    by_steepness = by_log_r0 = by_log_b0 = 0.0
    for year in range(born):
        by_omega = process_precision * ((omega[year] - mean) * (1 + shifted) + shifted)
        status = problem.spawning[year] * over_b0
        uncrowded = 1 / (1 - h + (5 * h - 1) * status)
        by_log_status = -by_omega * (1 - h) * uncrowded
        gradient[problem.first_recruit + year] += by_omega
        by_log_r0 -= by_omega
        by_log_b0 -= by_log_status
        by_steepness -= by_omega * (over_h - (5 * status - 1) * uncrowded)
        add(cohorts.adjoint[year], by_log_status / problem.spawning[year], problem.spawning_weight)
    gradient[SIZE] += by_log_r0
    gradient[STEEPNESS] += by_steepness * (h - 0.2) * (1 - h) / 0.8
    return value, by_log_b0 * over_b0


def _prior_terms(problem: ScaProblem, x: Array, gradient: Array) -> Lanes:
    priors, share, rest = problem.priors, _logistic(x[STEEPNESS]), _logistic(-x[STEEPNESS])
    alpha, beta = priors.steepness_alpha, priors.steepness_beta
    value = (1 - alpha) * log(share) + (1 - beta) * log(rest)
    gradient[STEEPNESS] += (1 - alpha) * rest - (1 - beta) * share
    for i in range(LEADING):
        quantity = problem.derived[_M] if i == MORTALITY else x[i]
        slope = priors.precisions[i] * (quantity - priors.means[i])
        value += 0.5 * slope * (quantity - priors.means[i])
        gradient[i] += slope * quantity if i == MORTALITY else slope

    initial = problem.first_recruit - LEADING
    if initial:
        level, precision = 0.0, 1 / ((1 - priors.survey_share) * priors.total_variance)
        for age in range(initial):
            level += x[LEADING + age] / initial
        value += 0.5 * level * level / INITIAL_LEVEL_SD**2
        for age in range(initial):
            apart = x[LEADING + age] - level
            value += 0.5 * precision * apart * apart
            gradient[LEADING + age] += precision * apart + level / (INITIAL_LEVEL_SD**2 * initial)
    return value
