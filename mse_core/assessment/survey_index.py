"""How both age-structured assessments compare a survey with their numbers, inside kernels."""

from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import Lanes
from mse_core.numerics.lanes import anywhere, at_least, log, where
from mse_core.numerics.vectors import inner


def index_residuals(
    log_index: Array, seen: Array, weight: Array, numbers: Array, biomass: Array, residuals: Array
) -> tuple[Lanes, Lanes]:
    """`lognormal_index` on `lanes`. Returns log q, and the count of years that were `seen`.

    It fills `residuals` by year, and in the years seen the `biomass`: `numbers` [year, age] times
    a `weight` that has the survey's selectivity in it.
    """
    total = count = 0.0
    for year in range(len(seen)):
        if anywhere(seen[year] > 0):
            biomass[year] = inner(weight, numbers[year])
            residuals[year] = log_index[year] - log(biomass[year])
            total += where(seen[year] > 0, residuals[year], 0)
            count += seen[year]
    log_q = total / at_least(count, 1)
    for year in range(len(seen)):
        residuals[year] = where(seen[year] > 0, residuals[year] - log_q, 0)
    return log_q, count
