"""The sablefish equilibrium under other readings of Cox, Kronlund and Wyeth (2010)."""

from dataclasses import replace

import numpy as np

from mse_core import Stock
from mse_core.equations.catch import Removals
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import ReferencePoints, at_msy
from mse_core.stock.scenario import Scenario

# Well over UMSY, and low enough that a split by number takes no more of an age than there is
_HIGHEST_RATE = 0.2


def variant_points(
    stock: Stock, scenario: Scenario, *, size_limit: bool, by_number: bool
) -> ReferencePoints:
    """With or without the gears' size limit, and with catch split over ages by number or weight."""
    if not size_limit:
        stock = stock.replace(gears={n: g.replace(size_limit=0) for n, g in stock.gears.items()})
    dynamics = replace(Dynamics.of(stock, scenario), max_harvest_rate=_HIGHEST_RATE)
    weight = dynamics.schedules.weight.reshape(-1, 1)

    def as_printed(
        landed: Array, _killed: Array, biomass: Array, _mortality: Array, quota: Array, _cap: float
    ) -> Removals:
        """Each age gives the share u_ga of a fleet's tonnes (C2.15, C2.18)."""
        vulnerable = landed[..., np.newaxis] * biomass / weight
        tonnes = quota[:, np.newaxis] * vulnerable / vulnerable.sum(axis=1, keepdims=True)
        return Removals(
            1 - tonnes.sum(axis=0) / biomass, quota, quota / (landed @ biomass), biomass
        )

    chosen = replace(dynamics, harvest=as_printed) if by_number else dynamics
    return ReferencePoints.median_of(chosen.b0, at_msy(chosen))
