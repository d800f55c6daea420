"""What an estimator hands to a control rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from mse_core.arrays import Array, Mask
from mse_core.assessment.observations import Observations


@dataclass(frozen=True, eq=False)
class Estimate:
    """By replicate: next year's exploitable biomass and its CV, and the status a rule reads.

    `biomass` is 0 from an estimator that has no model of the stock. `track` is the estimated
    biomass [year, replicate] up to the last year of data, where there is a model.
    `msy_rate` is the harvest rate thought to give the most yield, where that is estimated.
    """

    biomass: Array
    cv: Array
    status: Array
    converged: Mask
    track: Array | None = None
    msy_rate: Array | None = None


# Called with each year's data in turn, so it may start from its last fit.
Estimator: TypeAlias = Callable[[Observations], Estimate]
