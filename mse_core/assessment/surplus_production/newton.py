"""The production model's whole fit as one kernel: Newton's method, for each replicate by itself."""

import math
from typing import Any

from mse_core.assessment.surplus_production.model import (
    HERE,
    STEP,
    TRIAL,
    ProductionData,
    Work,
    evaluate,
    newton_step,
    read_surveys,
)
from mse_core.equations.production import schaefer
from mse_core.numerics.compiled import LanesOut1, kernel
from mse_core.numerics.lanes import anywhere, at_least, exp, where

MAX_STEPS = 60
_MAX_HALVINGS = 20


@kernel
def minimise(
    data: ProductionData, tolerance: float, x: LanesOut1, biomass: LanesOut1, work: Work
) -> Any:
    """Move `x` to the best fit, write B_1 .. B_(Y+1), and give the variance of log B_(Y+1).

    Near an optimum H^-1 is the covariance of x, so the decrement g' H^-1 g is the square of the
    step's length in standard errors. Once that is under `tolerance`, a replicate takes the step
    and is done. One that fails keeps its first x, and its variance is NaN.
    """
    here, trial, step = work.series[HERE], work.series[TRIAL], work.series[STEP]
    count = read_surveys(data, work)
    for i in range(len(x)):
        here[i], step[i] = x[i], 0
    going, length = count >= 0, 0 * count
    reached, result = length + math.inf, length + math.nan
    for steps in range(MAX_STEPS):
        # A step is halved until it does no harm. The first has no length.
        for _ in range(_MAX_HALVINGS if steps else 1):
            for i in range(len(x)):
                trial[i] = here[i] - length * step[i]
            objective, squares = evaluate(data, work, trial, count)
            worse = going & ~(objective <= reached + 1e-10)
            if not anywhere(worse):
                break
            length = where(worse, length / 2, length)
        here, trial, reached = trial, here, objective

        # Where the Hessian is not positive, a second pass takes the Gauss-Newton step.
        convex = going
        for _ in range(2):
            exact = where(convex, 1, 0)
            decrement, variance, positive = newton_step(data, work, here, count, squares, exact)
            convex = convex & positive
            if not anywhere(going & ~convex):
                break

        done = convex & (abs(decrement) < tolerance)
        going, result = going & ~done & (decrement > 0), where(done, variance, result)
        largest: Any = 1.0
        for i in range(len(x)):
            x[i] = where(done, here[i] - step[i], x[i])
            largest = at_least(abs(step[i]), largest)
        if not anywhere(going):
            break
        # No unknown moves by more than 1.
        length = 1 / largest

    last = len(data.catch) - 1
    for year in range(last + 1):
        biomass[year] = exp(x[year])
    status = biomass[last] / biomass[0]
    biomass[last + 1] = schaefer(biomass[last], status, x[last + 1], data.catch[last])
    return result
