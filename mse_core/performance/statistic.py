"""What a performance statistic is: a number for each replicate of a run, over a period."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array
from mse_core.performance.period import Period
from mse_core.run import Run

# The headings under which statistics are offered, in their order
GROUPS = CATCH, MONEY, STOCK, RISKS, AGENCIES, QUOTA, FLEETS, OTHER = (
    N_("Catch"),
    N_("Money"),
    N_("Stock size"),
    N_("Risk"),
    N_("As ICES and the tuna commissions ask"),
    N_("Quota"),
    N_("Fleets"),
    N_("Others"),
)


@dataclass(frozen=True)
class Statistic:
    """`compute` takes a run and a period's rows of its series, and gives a value by replicate.

    `unit` is "%" for a share, "unfished" for a share of B0, "points" for a percentage, "stock"
    for the stock's unit, "catch_rate" for that index's, "money" for its currency, or empty for a
    count.
    `spoke` names the statistic as something good, for charts on which further out is better.
    One that counts rare events has `by_mean` set, because its median would hide them. That
    or a `share_of_years` is a risk. No value can lie outside the `limits`.

    One of the `peak_year` is a single figure for all futures. Its `compute` gives [year,
    replicate], and the figure is the largest of the years' means. It is `by_mean` too.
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
    peak_year: bool = False
    group: str = OTHER

    @property
    def is_risk(self) -> bool:
        """Risks are shown as means. Only an objective may ask for the median share of years."""
        return self.by_mean or self.share_of_years

    def __call__(self, run: Run, period: Period) -> Array:
        """The value in each replicate: for a `peak_year`, that in this run's own peak year."""
        values: Array = self.values([run], period)[0]
        return values[values.mean(axis=1).argmax()] if self.peak_year else values

    def values(self, runs: Sequence[Run], period: Period) -> Array:
        """What `score` pools: [scenario, future], or [scenario, year, future] for a `peak_year`.

        The runs must reach the end of the period. Each gives as many futures as all have.
        """
        if period.last > (years := min(len(run.years) for run in runs)):
            raise InputError(
                "Years {period} go past the {years} that were simulated.",
                period=period,
                years=years,
            )
        futures = min(run.replicates for run in runs)
        return np.array([self.compute(run, period.rows)[..., :futures] for run in runs], float)

    def typical(self, values: Array) -> float:
        """The one number that stands for all replicates of one run."""
        return float(values.mean() if self.is_risk else np.median(values))
