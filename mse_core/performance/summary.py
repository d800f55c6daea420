"""Summaries of statistics over replicates."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES
from mse_core.performance.period import Period
from mse_core.performance.score import pooled
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import statistics_of
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark

_COLUMNS = ("scenario", "procedure", "years", "statistic", "mean", "median", "p05", "p95")
# Of more futures than this, so many are resampled, and their error is scaled down.
_MOST_RESAMPLED = 2000


class Summary(NamedTuple):
    """A statistic over the futures of one run."""

    mean: float
    median: float
    p05: float
    p95: float

    @classmethod
    def of(cls, statistic: Statistic, run: Run, period: Period) -> "Summary":
        """That of a peak year is one figure, which stands for all four."""
        values = statistic(run, period)
        spread = [values.mean()] if statistic.peak_year else values
        return cls(float(values.mean()), *np.quantile(spread, [0.5, 0.05, 0.95]).tolist())


def mean_margin(statistic: Statistic, run: Run, period: Period) -> float:
    """Half the width of the mean's 95% Monte Carlo interval. NaN if the futures are too few."""
    score = pooled(statistic.values([run], period)[..., :_MOST_RESAMPLED], [1], mean=True)
    scale = (score.futures / run.replicates) ** 0.5
    if (margin := score.margin) is None:
        return np.nan
    # Futures that all agree leave only rounding.
    return margin * scale if margin > 1e-12 * abs(score.value) else 0.0


def summary_columns(*, errors: bool = False) -> tuple[str, ...]:
    """The headings of `summary_rows`."""
    return (*_COLUMNS, "mc_error") if errors else _COLUMNS


def summary_rows(
    stock: Stock,
    runs: Mapping[tuple[str, str], Run],
    periods: Mapping[str, Period],
    *,
    errors: bool = False,
) -> Iterator[tuple[object, ...]]:
    """A row for every scenario and procedure (the keys of `runs`), period and statistic."""
    for (scenario, procedure), run in runs.items():
        for years, period in periods.items():
            for name, statistic in statistics_of(stock).items():
                margin = [mean_margin(statistic, run, period)] if errors else []
                yield scenario, procedure, years, name, *Summary.of(statistic, run, period), *margin


def bias_notes(stock: Stock, runs: Iterable[Run], periods: Iterable[Period]) -> list[Note]:
    """For commands and scripts, where a peak year's figure is above 0 and from few futures."""
    few, periods = [run for run in runs if run.replicates < PEAK_FUTURES], list(periods)
    peaks = [statistic for statistic in statistics_of(stock).values() if statistic.peak_year]
    if not any(s(run, period).any() for s in peaks for run in few for period in periods):
        return []
    return [remark(PEAK_BIAS, count=few[0].replicates, enough=PEAK_FUTURES)]
