"""What an estimator hands to a control rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from mse_core.assessment.observations import Observations
from mse_core.numerics.arrays import Array, Mask


@dataclass(frozen=True, eq=False)
class StockState:
    """A stock as a rule sees it, by replicate: all that control points are worked out from.

    `spawning` and `exploitable` are the biomasses at the start of the quota's year.
    `past_spawning` and `past_fishing` (F) are [year from `first_year`, replicate]. `at_msy` and
    `at_spr` give F and the spawning biomass that it leaves in the long run, and `catch_at` the
    catch that an F would take in the quota's year. F is per year, on the most heavily fished age.
    `b100` gives the spawning biomass that the past's mean recruitment would build with no fishing.
    """

    first_year: int
    b0: Array
    steepness: Array
    mortality: Array
    spawning: Array
    exploitable: Array
    past_spawning: Array
    past_fishing: Array
    at_msy: Callable[[], tuple[Array, Array]]
    at_spr: Callable[[float], tuple[Array, Array]]
    catch_at: Callable[[Array], Array]
    b100: Callable[[], Array]


@dataclass(frozen=True, eq=False)
class ControlPoints:
    """Where a rule acts, by replicate. They are not the `ReferencePoints` that score it.

    Fishing stops at a spawning biomass of `cutoff`, and reaches the fishing mortality `rate`
    (the LRR) at `upper` (the USR). Status is measured against the biomass `basis`.
    """

    basis: Array
    cutoff: Array
    upper: Array
    rate: Array


@dataclass(frozen=True, eq=False)
class Estimate:
    """By replicate: next year's exploitable biomass and its CV, and the status a rule reads.

    `biomass` is 0 from an estimator that has no model of the stock. `track` is the estimated
    biomass [year, replicate] up to the last year of data, where there is a model.
    `msy_rate` is the harvest rate thought to give the most yield, where that is estimated. A rule
    with estimated control points also gets those, and the `state` that they came from.
    `readings` are what a rule reads besides its status.
    """

    biomass: Array
    cv: Array
    status: Array
    converged: Mask
    track: Array | None = None
    msy_rate: Array | None = None
    state: StockState | None = None
    control: ControlPoints | None = None
    readings: tuple[Array, ...] = ()


# Called with each year's data in turn, so it may start from its last fit.
Estimator: TypeAlias = Callable[[Observations], Estimate]
