"""Equilibrium yield and the reference points that judge a procedure."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.operating.dynamics import Dynamics, survivorship

# The default zones of Fisheries and Oceans Canada, as shares of BMSY
LIMIT_REFERENCE = 0.4
UPPER_STOCK_REFERENCE = 0.8
# The conservation limit of Cox et al. (2010), as a share of B0
CONSERVATION_LIMIT = 0.2


@dataclass(frozen=True)
class ReferencePoints:
    """Spawning biomasses and yield in the stock's unit; `umsy` is a share per year."""

    b0: float
    msy: float
    bmsy: float
    umsy: float


def equilibrium(dynamics: Dynamics, harvest_rate: Array) -> tuple[Array, Array]:
    """Spawning biomass and yield in the long run, at each of several constant harvest rates."""
    numbers, catch = equilibrium_numbers(dynamics, harvest_rate)
    return dynamics.schedules.spawning_biomass(numbers), catch


def equilibrium_numbers(dynamics: Dynamics, harvest_rate: Array) -> tuple[Array, Array]:
    """Numbers [sex, age, rate] and yield in the long run.

    Fleets keep their shares of the catch, so their own rates depend on the age structure that
    they produce. The two are iterated to agreement.
    """
    numbers = np.repeat(survivorship(dynamics.natural_survival), len(harvest_rate), axis=-1)
    for _ in range(1000):
        quota = dynamics.fleet_shares * harvest_rate * dynamics.exploitable_biomass(numbers)
        survival, catch = dynamics.fish(numbers, quota)
        previous, numbers = numbers, survivorship(survival)
        if np.abs(numbers - previous).max() < 1e-13:
            break
    recruits = dynamics.equilibrium_recruits(dynamics.schedules.spawning_biomass(numbers))
    return recruits * numbers, recruits * catch.sum(axis=0)


def msy_reference_points(dynamics: Dynamics) -> ReferencePoints:
    """Find the harvest rate of greatest yield on a grid that closes in on it."""
    low, high = 0.0, dynamics.max_harvest_rate
    while True:
        rates = np.linspace(low, high, 41)
        biomass, yields = equilibrium(dynamics, rates)
        best = int(yields.argmax())
        if high - low < 1e-5:
            return ReferencePoints(
                b0=float(dynamics.b0),
                msy=float(yields[best]),
                bmsy=float(biomass[best]),
                umsy=float(rates[best]),
            )
        low, high = rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)]
