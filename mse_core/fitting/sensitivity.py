"""How a history's numbers at age answer to each of its recruitment deviations.

Nudging every deviation and replaying T years for each takes T^2 steps of the model. But a year
passes a change on only through its C numbers at age, so T C steps give each year's matrix of
slopes, and the chain rule does the rest.
"""

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import COMPLEX_STEP
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import replay
from mse_core.stock.description import Stock


def sensitivities(stock: Stock, dynamics: Dynamics, deviations: Array) -> tuple[Array, Array]:
    """N as [year, sex, age, 1], and dN / d omega as [year, sex, age, deviation].

    `deviations` is [year from the second, 1], and `dynamics` is real.
    """
    numbers = replay(stock, dynamics, deviations).numbers
    years, sexes, ages, _ = numbers.shape
    classes = sexes * ages
    nudges = 1j * COMPLEX_STEP * np.eye(classes).reshape(sexes, ages, 1, classes)
    nudged = (np.moveaxis(numbers, 0, 2) + nudges).reshape(sexes, ages, -1)
    fished = dynamics.fish(nudged, np.repeat(stock.landings[..., 0].T, classes, axis=1))
    survivors = fished.following(np.zeros(1)).imag.reshape(classes, years, classes) / COMPLEX_STEP
    expected = dynamics.expected_recruits(dynamics.schedules.spawning_biomass(nudged))
    recruits = expected.imag.reshape(years, classes) / COMPLEX_STEP

    multipliers = dynamics.recruitment_multiplier(deviations[:, 0])
    slopes = np.zeros((years, classes, years - 1))
    for year in range(1, years):
        born = max(year - dynamics.recruitment_age, 0)
        slopes[year] = survivors[:, year - 1] @ slopes[year - 1]
        slopes[year, ::ages] = multipliers[year - 1] * recruits[born] @ slopes[born]
        slopes[year, ::ages, year - 1] = numbers[year, :, 0, 0]
    return numbers, slopes.reshape(years, sexes, ages, -1)
