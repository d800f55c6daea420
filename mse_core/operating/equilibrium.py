"""The operating model's equilibria, and the reference points that performance is measured by."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.equations.msy import best_rate
from mse_core.equations.survival import survivorship
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics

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
    def median_of(cls, b0: float | Array, msy: "SteadyState") -> "ReferencePoints":
        """Each point at its own median over the draws, from their states `at_msy`."""
        points = b0, msy.catch, msy.spawning_biomass, msy.harvest_rate, msy.fishing_mortality
        return cls(*(float(np.median(values)) for values in points))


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
    """The equilibrium at each harvest rate: the share of exploitable biomass landed in a year.

    Numbers per recruit, each fleet's rate and M are iterated to agreement. Fleets keep their shares
    of the catch, so their own rates depend on the age structure that they produce. Likewise M may
    depend on the biomass that it leaves (Forrest et al. 2018, Appendix B). Strong depensatory
    mortality allows two equilibria; starting unfished finds the larger.
    """
    mortality, unfished = (
        dynamics.mortality,
        dynamics.by_sex(survivorship(dynamics.natural_survival)),
    )
    numbers = unfished * np.ones(len(harvest_rate))
    for _ in range(1000):
        quota = dynamics.fleets.shares * harvest_rate * dynamics.exploitable_biomass(numbers)
        fished = dynamics.fish(numbers, quota, mortality)
        previous, numbers = numbers, dynamics.by_sex(survivorship(fished.survival))
        per_recruit = dynamics.spawning_output(numbers, fished.removals.spared, mortality)
        recruits = dynamics.equilibrium_recruits(per_recruit)
        used, mortality = mortality, dynamics.natural_mortality(recruits * numbers)
        if max(np.abs(numbers - previous).max(), np.abs(mortality - used).max()) < 1e-13:
            break
    spr = per_recruit * dynamics.r0 / dynamics.b0
    if dynamics.curve_b0:
        # A replay's B0 is that of its virgin stock, whose schedules may be others.
        spr = per_recruit / dynamics.schedules.spawning_biomass(unfished)
    return SteadyState(
        harvest_rate=harvest_rate,
        fishing_mortality=fished.fishing_mortality,
        numbers=recruits * numbers,
        spawning_biomass=dynamics.spawning_output(recruits * numbers, fished.removals.spared, used),
        catch=recruits * fished.catch.sum(axis=0),
        spr=spr,
    )


def _best_steady_state(dynamics: Dynamics, merit: Callable[[SteadyState], Array]) -> SteadyState:
    """Each draw's state of most merit, at a harvest rate up to the largest allowed."""
    highest = np.full(len(dynamics.r0), dynamics.max_harvest_rate)
    # One parameter set can spread a fine grid along the replicate axis. Draws have filled it.
    alone = len(highest) == 1

    def merits(rates: Array) -> Array:
        found = [merit(steady_state(dynamics, batch)) for batch in (rates.T if alone else rates)]
        return np.reshape(found, rates.shape)

    return steady_state(dynamics, best_rate(merits, highest, points=41 if alone else 5))


def at_msy(dynamics: Dynamics) -> SteadyState:
    """Each draw's equilibrium with the largest catch."""
    return _best_steady_state(dynamics, lambda states: states.catch)


def at_rate(dynamics: Dynamics, rate: float) -> SteadyState:
    """Each draw's equilibrium with the F nearest to `rate`, on the most heavily fished age."""
    return _best_steady_state(dynamics, lambda states: -np.abs(states.fishing_mortality - rate))


def at_spr(dynamics: Dynamics, spr: float) -> SteadyState:
    """Each draw's equilibrium with the spawning potential ratio nearest to `spr`, a share."""
    return _best_steady_state(dynamics, lambda states: -np.abs(states.spr - spr))


def at_depletion(dynamics: Dynamics, depletion: float | Array) -> Array:
    """Numbers [sex, age, draw] at the equilibrium with a spawning biomass of depletion x B0."""
    wanted = depletion * dynamics.b0

    def merit(states: SteadyState) -> Array:
        # A rate that leaves nothing is never the answer, however small the stock should be.
        miss: Array = np.abs(states.spawning_biomass - wanted)
        return np.where(states.spawning_biomass > 0, -miss, -np.inf)

    state = _best_steady_state(dynamics, merit)
    return state.numbers * wanted / state.spawning_biomass
