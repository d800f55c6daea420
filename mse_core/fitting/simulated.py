"""A past survey and past ages drawn from the operating model, as Forrest et al. (2018) test on."""

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import operating_model
from mse_core.operating.sampling import simulated_past
from mse_core.stock.description import Stock


def with_simulated_past(stock: Stock) -> Stock:
    """Fill each series that goes on in the future with one draw from the first scenario."""
    model = operating_model(stock, stock.scenarios[0])
    surveys, samples = simulated_past(model, RandomStreams(0, range(1)))
    indices, ages = dict(stock.indices), dict(stock.ages)
    for name, values in surveys.items():
        indices[name] = indices[name].replace(values=_rounded(values[:, 0], 4))
    for name, shares in samples.items():
        by_year = zip(stock.years, shares[..., 0], strict=True)
        taken = {year: _rounded(row, 3) for year, row in by_year if not np.isnan(row).any()}
        ages[name] = ages[name].replace(samples=taken, sizes={}, last_age=None)
    return stock.replace(indices=indices, ages=ages)


def _rounded(values: Array, digits: int) -> list[float | None]:
    return [None if np.isnan(value) else significant(value, digits) for value in values]
