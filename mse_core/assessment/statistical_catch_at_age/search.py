"""The compiled search for the SCA model's posterior mode."""

import numpy as np

from mse_core.assessment.statistical_catch_at_age.ages import cohort_strength, prepare
from mse_core.assessment.statistical_catch_at_age.objective import (
    ScaObjective,
    ScaProblem,
    negative_log_posterior,
    reconstruct,
)
from mse_core.numerics.arrays import Array, Mask
from mse_core.numerics.compiled import Lanes, Lanes1, LanesOut1, kernel
from mse_core.numerics.quasi_newton import Search, minimise, new_search
from mse_core.numerics.vectors import copy, fill


def descend(
    objective: ScaObjective,
    start: Array,
    covariance: Array,
    tolerance: float,
    evaluations: int,
    new_years: int = 0,
) -> tuple[Array, Mask]:
    """The best unknowns, at which it leaves the objective, and which replicates converged.

    The recruits of the `new_years` first move to where the age samples put them. From a guess far
    off, the robust likelihood would dismiss those samples as outliers.
    """
    assert len(start) == len(covariance) == objective.unknowns
    best, search = np.zeros_like(start), new_search(covariance, evaluations)
    return best, _fit_sca(objective.problem, search, start, new_years, tolerance, best)


@kernel
def _fit_sca(
    problem: ScaProblem,
    search: Search,
    start: Lanes1,
    new_years: int,
    tolerance: float,
    best: LanesOut1,
) -> Lanes:
    x, cohorts, priors, years = search.point, problem.cohorts, problem.priors, len(problem.spawning)
    prepare(problem.samples)
    copy(x, start)
    reconstruct(problem, x)
    first, variance = years - new_years, (1 - priors.survey_share) * priors.total_variance
    for year in range(first, years):
        x[problem.first_recruit + year - 1] += cohort_strength(
            problem.samples, cohorts.numbers, problem.curves, first, year, variance
        )
    value = negative_log_posterior(problem, x, search.gradient)
    converged, _ = minimise(negative_log_posterior, problem, search, 0, value, tolerance, best)
    # The last F found, and so its rounding, depends on how long the neighbours took.
    fill(cohorts.fishing, 0.0)
    reconstruct(problem, best)
    return converged
