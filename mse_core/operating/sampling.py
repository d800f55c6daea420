"""Observation errors (Cox et al. 2010, C2.23-C2.25; Forrest et al. 2018, A.2.21-A.2.24)."""

import numpy as np

from mse_core.arrays import Array, ratio
from mse_core.operating.chance import Chance
from mse_core.stock.history import AgeSeries
from mse_core.stock.schedules import Schedules


def index_error(name: str, sd: float, chance: Chance, year: int) -> Array:
    """A lognormal multiplier that averages 1, by replicate."""
    error: Array = np.exp(sd * chance.normal(f"index {name}", year)[0] - 0.5 * sd**2)
    return error


def age_sample(
    name: str, series: AgeSeries, schedules: Schedules, numbers: Array, chance: Chance, year: int
) -> Array:
    """Proportions by number [age, replicate], with multivariate-logistic errors."""
    sampled = schedules.vulnerable_numbers(series.gear, numbers)[series.first_age - 1 :]
    noisy = sampled * np.exp((series.sd or 0.0) * chance.normal(f"ages {name}", year, len(sampled)))
    return ratio(noisy, noisy.sum(axis=0))
