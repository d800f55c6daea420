"""When a stock counts as rebuilt, and the probability of it (Hamel 2005, section 2.5)."""

import math
from collections.abc import Sequence

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter
from mse_core.performance.pooling import EQUALLY, joined_mean
from mse_core.run import Run
from mse_core.stock.management import RebuildingTerms

PROBABILITY = Parameter(
    "probability",
    N_("With a chance of"),
    N_("The share of futures in which the stock must be rebuilt by then."),
    0.5,
    (0.001, 0.999),
    (0.05, 0.99, 0.01),
    unit="%",
)
TARGET = Parameter(
    "target",
    N_("Rebuilt means a stock of"),
    N_("As a share of the unfished size."),
    0.4,
    (0.01, 0.99),
    (0.2, 0.7, 0.01),
    unit="%",
)
RECOVERY = Parameter(
    "recovery",
    N_("A future counts if the stock…"),
    "",
    "reached-by",
    form="choice",
    choices={
        "reached-by": N_("Has reached the target by that year, even if it then falls back"),
        "above-in": N_("Is at or above the target in that year"),
    },
)


def standing(run: Run, terms: RebuildingTerms) -> Array:
    """The stock size that counts in each year, over the target. From 1 up, it is rebuilt."""
    size: Array = run.depletion / terms.target
    return np.maximum.accumulate(size) if terms.recovery == "reached-by" else size


def recovery_probability(
    run: Run, terms: RebuildingTerms, weights: Sequence[float] = EQUALLY
) -> Array:
    """The share of futures that are rebuilt at the start of each of the run's years."""
    return joined_mean(standing(run, terms) >= 1, weights)


def margin(
    run: Run,
    terms: RebuildingTerms,
    year: int,
    probability: float,
    weights: Sequence[float] = EQUALLY,
) -> float:
    """The log standing of the last future that the probability needs. It is met from 0 up.

    Unlike the probability, this moves smoothly with the fishing rate, so a search needs few steps.
    """
    sizes = standing(run, terms)[run.years.index(year)]
    best_first = sizes.argsort()[::-1]
    reached = np.repeat(weights, run.replicates // len(weights))[best_first].cumsum()
    last = np.searchsorted(reached / reached[-1], probability - 1e-10)
    return math.log(max(sizes[best_first[last]], 1e-12))


def median_year(first_year: int, rebuilt: Array) -> float | None:
    """When the share `rebuilt` first reaches 50%, between years, or None if it never does."""
    if not (reached := rebuilt >= 0.5).any():
        return None
    if (row := int(reached.argmax())) == 0:
        return float(first_year)
    return first_year + row - float((rebuilt[row] - 0.5) / (rebuilt[row] - rebuilt[row - 1]))
