"""What a performance statistic is: a number for each replicate of a run, over a period."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.performance.period import Period
from mse_core.run import Run


@dataclass(frozen=True)
class Statistic:
    """`compute` takes a run and a period's rows of its series, and gives a value by replicate.

    `unit` is "%" for a share, "unfished" for a share of B0, "points" for a percentage, "stock"
    for the stock's unit, "catch_rate" for that index's, or empty for a count.
    `spoke` names the statistic as something good, for charts on which further out is better.
    One that counts rare events has `by_mean` set, because its median would hide them. That
    or a `share_of_years` is a risk. No value can lie outside the `limits`.
    """

    name: str
    label: str
    spoke: str
    explanation: str
    unit: str
    compute: Callable[[Run, slice], Array]
    higher_is_better: bool = True
    by_mean: bool = False
    share_of_years: bool = False
    limits: tuple[float, float] = (0, math.inf)

    @property
    def is_risk(self) -> bool:
        """Risks are shown as means. Only an objective may ask for the median share of years."""
        return self.by_mean or self.share_of_years

    def __call__(self, run: Run, period: Period) -> Array:
        """The value in each replicate. The run must reach the end of the period."""
        if period.last > len(run.years):
            raise InputError(
                "Years {period} go past the {years} that were simulated.",
                period=period,
                years=len(run.years),
            )
        return np.asarray(self.compute(run, period.rows), dtype=float)

    def typical(self, values: Array) -> float:
        """The one number that stands for all replicates."""
        return float(values.mean() if self.is_risk else np.median(values))
