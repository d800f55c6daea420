"""Equilibrium yield and the reference points that judge a procedure."""

from collections.abc import Callable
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
    """Spawning biomasses and yield in the stock's unit.

    `umsy` is the catch over the exploitable biomass at the start of the year, and `fmsy` the
    fishing mortality per year that goes with it.
    """

    b0: float
    msy: float
    bmsy: float
    umsy: float
    fmsy: float


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The long run at each of several harvest rates, along the last axis.

    `spr` is spawning biomass per recruit as a share of the unfished stock's.
    """

    harvest_rate: Array
    fishing_mortality: Array
    numbers: Array
    spawning_biomass: Array
    catch: Array
    spr: Array


def equilibrium(dynamics: Dynamics, harvest_rate: Array) -> tuple[Array, Array]:
    """Spawning biomass and yield in the long run, at each of several constant harvest rates."""
    state = steady_state(dynamics, harvest_rate)
    return state.spawning_biomass, state.catch


def equilibrium_numbers(dynamics: Dynamics, harvest_rate: Array) -> tuple[Array, Array]:
    """Numbers [sex, age, rate] and yield in the long run."""
    state = steady_state(dynamics, harvest_rate)
    return state.numbers, state.catch


def steady_state(dynamics: Dynamics, harvest_rate: Array) -> SteadyState:
    """Iterate numbers per recruit, each fleet's rate and M to agreement.

    Fleets keep their shares of the catch, so their own rates depend on the age structure that
    they produce. Likewise M may depend on the biomass that it leaves (Forrest et al. 2018,
    Appendix B). Strong depensation allows two equilibria; starting unfished finds the larger.
    """
    schedules, mortality = dynamics.schedules, dynamics.mortality
    numbers = np.repeat(survivorship(dynamics.natural_survival), len(harvest_rate), axis=-1)
    for _ in range(1000):
        quota = dynamics.fleet_shares * harvest_rate * dynamics.exploitable_biomass(numbers)
        survival, catch = dynamics.fish(numbers, quota, mortality)
        previous, numbers = numbers, survivorship(survival)
        per_recruit = schedules.spawning_biomass(numbers)
        recruits = dynamics.equilibrium_recruits(per_recruit)
        used, mortality = mortality, dynamics.natural_mortality(recruits * numbers)
        if max(np.abs(numbers - previous).max(), np.abs(mortality - used).max()) < 1e-13:
            break
    return SteadyState(
        harvest_rate=harvest_rate,
        fishing_mortality=np.maximum((-np.log(survival) - used).max(axis=(0, 1)), 0),
        numbers=recruits * numbers,
        spawning_biomass=schedules.spawning_biomass(recruits * numbers),
        catch=recruits * catch.sum(axis=0),
        spr=per_recruit * dynamics.r0 / dynamics.b0,
    )


def best_steady_state(dynamics: Dynamics, merit: Callable[[SteadyState], Array]) -> SteadyState:
    """The one state of most merit, from a grid of harvest rates that closes in on it."""
    low, high = 0.0, dynamics.max_harvest_rate
    while True:
        rates = np.linspace(low, high, 41)
        states = steady_state(dynamics, rates)
        best = int(merit(states).argmax())
        if high - low < 1e-5:
            return SteadyState(**{name: v[..., [best]] for name, v in vars(states).items()})
        low, high = rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)]


def msy_reference_points(dynamics: Dynamics) -> ReferencePoints:
    best = best_steady_state(dynamics, lambda states: states.catch)
    return ReferencePoints(
        b0=float(dynamics.b0),
        msy=float(best.catch[0]),
        bmsy=float(best.spawning_biomass[0]),
        umsy=float(best.harvest_rate[0]),
        fmsy=float(best.fishing_mortality[0]),
    )
