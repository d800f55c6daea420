"""Equilibrium yield and the reference points that judge a procedure."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array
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

    @classmethod
    def median_of(cls, by_draw: dict[str, Array]) -> "ReferencePoints":
        return cls(**{name: float(np.median(values)) for name, values in by_draw.items()})


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The long run at each of several harvest rates, or in each draw, along the last axis.

    `spr` is spawning biomass per recruit as a share of the unfished stock's.
    """

    harvest_rate: Array
    fishing_mortality: Array
    numbers: Array
    spawning_biomass: Array
    catch: Array
    spr: Array


def steady_state(dynamics: Dynamics, harvest_rate: Array) -> SteadyState:
    """Iterate numbers per recruit, each fleet's rate and M to agreement.

    Fleets keep their shares of the catch, so their own rates depend on the age structure that
    they produce. Likewise M may depend on the biomass that it leaves (Forrest et al. 2018,
    Appendix B). Strong depensation allows two equilibria; starting unfished finds the larger.
    """
    schedules, mortality = dynamics.schedules, dynamics.mortality
    numbers = survivorship(dynamics.natural_survival) * np.ones(len(harvest_rate))
    for _ in range(1000):
        quota = dynamics.fleets.shares * harvest_rate * dynamics.exploitable_biomass(numbers)
        fished = dynamics.fish(numbers, quota, mortality)
        previous, numbers = numbers, survivorship(fished.survival)
        per_recruit = schedules.spawning_biomass(numbers)
        recruits = dynamics.equilibrium_recruits(per_recruit)
        used, mortality = mortality, dynamics.natural_mortality(recruits * numbers)
        if max(np.abs(numbers - previous).max(), np.abs(mortality - used).max()) < 1e-13:
            break
    return SteadyState(
        harvest_rate=harvest_rate,
        fishing_mortality=fished.fishing_mortality,
        numbers=recruits * numbers,
        spawning_biomass=schedules.spawning_biomass(recruits * numbers),
        catch=recruits * fished.landings.sum(axis=0),
        spr=per_recruit * dynamics.r0 / dynamics.b0,
    )


def best_steady_state(dynamics: Dynamics, merit: Callable[[SteadyState], Array]) -> SteadyState:
    """Each draw's state of most merit, from a grid of harvest rates that closes in on it."""
    draws = np.arange(len(dynamics.r0))
    # One parameter set can spread a fine grid along the replicate axis. Draws have filled it.
    points = 41 if len(draws) == 1 else 5
    low, high = np.zeros(len(draws)), np.full(len(draws), dynamics.max_harvest_rate)
    while True:
        rates = np.linspace(low, high, points)
        batches = rates.T if len(draws) == 1 else rates
        merits = np.array([merit(steady_state(dynamics, batch)) for batch in batches])
        best = merits.reshape(rates.shape).argmax(axis=0)
        searching = high - low >= 1e-5
        if not searching.any():
            return steady_state(dynamics, rates[best, draws])
        low = np.where(searching, rates[np.maximum(best - 1, 0), draws], low)
        high = np.where(searching, rates[np.minimum(best + 1, points - 1), draws], high)


def at_msy(dynamics: Dynamics) -> SteadyState:
    return best_steady_state(dynamics, lambda states: states.catch)


def at_spr(dynamics: Dynamics, spr: float) -> SteadyState:
    return best_steady_state(dynamics, lambda states: -np.abs(states.spr - spr))


def at_depletion(dynamics: Dynamics, depletion: float | Array) -> Array:
    """Numbers [sex, age, draw] at the equilibrium with a spawning biomass of depletion x B0."""
    wanted = depletion * dynamics.b0

    def merit(states: SteadyState) -> Array:
        # A rate that leaves nothing is never the answer, however small the stock should be.
        miss: Array = np.abs(states.spawning_biomass - wanted)
        return np.where(states.spawning_biomass > 0, -miss, -np.inf)

    state = best_steady_state(dynamics, merit)
    numbers: Array = state.numbers * wanted / state.spawning_biomass
    return numbers


def reference_points_by_draw(dynamics: Dynamics) -> dict[str, Array]:
    """The fields of `ReferencePoints`."""
    best = at_msy(dynamics)
    return {
        "b0": dynamics.b0 * np.ones_like(best.catch),
        "msy": best.catch,
        "bmsy": best.spawning_biomass,
        "umsy": best.harvest_rate,
        "fmsy": best.fishing_mortality,
    }
