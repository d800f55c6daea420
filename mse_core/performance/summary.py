"""Summaries of statistics over replicates."""

from collections.abc import Iterator

import numpy as np

from mse_core.performance.period import Period
from mse_core.performance.statistics import statistics_of
from mse_core.run import Run
from mse_core.stock.description import Stock

SUMMARY_COLUMNS = ("scenario", "procedure", "years", "statistic", "mean", "median", "p05", "p95")


def summary_rows(
    stock: Stock, runs: dict[tuple[str, str], Run], periods: dict[str, Period]
) -> Iterator[tuple[object, ...]]:
    """A row for every scenario and procedure (the keys of `runs`), period and statistic."""
    for (scenario, procedure), run in runs.items():
        for years, period in periods.items():
            for name, statistic in statistics_of(stock).items():
                values = statistic(run, period)
                quantiles = np.quantile(values, [0.5, 0.05, 0.95]).tolist()
                yield scenario, procedure, years, name, float(values.mean()), *quantiles
