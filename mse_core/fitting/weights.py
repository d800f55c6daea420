"""Decides how far to trust each data series, from how well a fit follows it."""

import numpy as np
from scipy.optimize import brentq

from mse_core.equations.likelihoods import francis_weight
from mse_core.fitting.likelihood import stated_variances
from mse_core.fitting.problem import HistoryProblem
from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import Solution
from mse_core.numerics.rounding import significant
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries, Index

# No index follows a real stock more closely than this log-scale SD.
LEAST_INDEX_SD = 0.1
FIRST_INDEX_SD = 0.2
# Mean effective sizes of age samples: the first guess, and the most allowed
FIRST_SAMPLE_SIZE = 20
_LARGEST_SIZE = 100
_FEWEST_SAMPLES = 5


def reweighted(problem: HistoryProblem, solution: Solution, tuned: set[str]) -> Stock:
    """The stock with new effective sample sizes, and new process errors for `tuned` indices."""
    stock, x = problem.stock, solution.x[:, np.newaxis]
    fit = problem.history(x)
    indices, row = dict(stock.indices), 0
    for name, misfit in fit.indices.items():
        own = solution.jacobian[row : row + misfit.count]
        row += misfit.count
        if name in tuned:
            # Recruitment soaks up some of the noise. Leverage counts how much.
            freedom = misfit.count - 1 - ((own @ solution.covariance) * own).sum()
            error = _process_error(indices[name], misfit.residuals[:, 0], freedom)
            indices[name] = indices[name].replace(process_error=round(error, 3))
    ages = {name: _resized(one, *fit.age_proportions(one)) for name, one in stock.ages.items()}
    return stock.replace(indices=indices, ages=ages)


def _process_error(index: Index, residuals: Array, freedom: float) -> float:
    """What must be added to the stated errors to make them as large as the residuals."""
    stated = stated_variances(index)
    least_sd = FIRST_INDEX_SD if freedom < 2 else LEAST_INDEX_SD
    least = max(least_sd**2 - stated.min(), 0)

    def surplus(added: float) -> float:
        return float((residuals**2 / (stated + added)).sum() - max(freedom, 1))

    most = (residuals**2).sum() + 1
    return float(np.sqrt(brentq(surplus, least, most) if surplus(least) > 0 else least))


def _resized(series: AgeSeries, observed: Array, predicted: Array) -> AgeSeries:
    """Sizes at which mean ages miss by as much as they should (Francis's method)."""
    if len(series.samples) < _FEWEST_SAMPLES:
        return series
    sizes = np.array([series.sizes[year] for year in series.samples])
    ages = np.arange(observed.shape[1])
    factor = francis_weight(ages, observed[..., 0], predicted[..., 0], sizes, _LARGEST_SIZE)
    resized = map(significant, sizes * factor)
    return series.replace(sizes=dict(zip(series.samples, resized, strict=True)))
