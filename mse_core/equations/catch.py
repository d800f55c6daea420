"""Catch equations: how a year's quotas leave the stock. All accept complex numbers.

A class is one age of one sex. The three kinds of `Harvest` take the same arguments:

    landed      selectivity for fish that are landed, as [fleet, class] or [fleet, class, replicate]
    killed      the same for all fish that are killed, dead releases included
    biomass     at the start of the year, as [class, replicate]
    mortality   M per year, as [class, replicate or 1]
    quota       the landings wanted, in the unit of `biomass`, as [fleet, replicate]
    cap         the largest share of its fully selected fish that a fleet may take
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.complex_step import carried, exp, real_part


class Removals(NamedTuple):
    """The share of each class that fishing `spared`, and each fleet's `landings`.

    A fleet's fully selected `rates` of fishing act on the `exposed` biomass of each class.
    """

    spared: Array
    landings: Array
    rates: Array
    exposed: Array

    def catch(self, selectivity: Array) -> Array:
        """The weight of the fish that a selectivity picks out, as [fleet, replicate]."""
        return self.rates * _product(selectivity, self.exposed)

    def by_class(self, selectivity: Array) -> Array:
        """The same weight for all fleets together, as [class, replicate]."""
        return _product(selectivity.swapaxes(0, 1), self.rates) * self.exposed


Harvest: TypeAlias = Callable[[Array, Array, Array, Array, Array, float], Removals]

_MOST_STEPS = 40
# Newton's method squares the error, so a step this small leaves next to none.
_SMALL_STEP = 1e-7
# Less biomass than this has no reciprocal to speak of.
_NO_FISH = 1e-200


def pulse_at_start(
    landed: Array, killed: Array, biomass: Array, mortality: Array, quota: Array, cap: float
) -> Removals:
    """The catch comes out at once, before any natural death.

        u_g = C_g / sum of s_ga B_a,  spared_a = 1 - sum of s_ga u_g

    No fleet takes more than the share `cap` of what it can reach, nor do all fleets together take
    more than that of any age. Cox et al. (2010), equation C2.18, but with the catch split over ages
    by vulnerable biomass, where their C2.15 splits it by number.
    """
    reach = _product(landed, biomass)
    rate = ratio(quota, reach)
    rate = np.where(rate.real > cap, cap, rate)
    wanted = _product(killed.swapaxes(0, 1), rate)
    if wanted.real.max() <= cap:
        return Removals(1 - wanted, rate * reach, rate, biomass)
    allowed = cap / np.where(wanted.real > cap, wanted, cap)
    exposed = biomass * allowed
    return Removals(1 - wanted * allowed, rate * _product(landed, exposed), rate, exposed)


def pulse_in_middle(
    landed: Array, killed: Array, biomass: Array, mortality: Array, quota: Array, cap: float
) -> Removals:
    """The catch comes out at once, after half the year's natural mortality.

        u_g = C_g / sum of s_ga B_a exp(-M_a / 2)

    Edwards et al. (2012), equations B.11-B.13.
    """
    return pulse_at_start(landed, killed, biomass * np.exp(-mortality / 2), mortality, quota, cap)


def baranov_catch(biomass: Array, fishing: Array, mortality: Array) -> Array:
    """A year's catch, in the unit of `biomass`, summed over the classes of [..., class, replicate].

        C = sum of B_a F_a (1 - exp(-Z_a)) / Z_a,  Z_a = M_a + F_a

    `biomass` is that at the start of the year. `fishing` (F) and `mortality` (M) are per year.
    Baranov's catch equation, as in Forrest et al. (2018), equation A.2.20.
    """
    catch: Array = (biomass * fishing * average_alive(mortality + fishing)).sum(axis=-2)
    return catch


def baranov(
    landed: Array, killed: Array, biomass: Array, mortality: Array, quota: Array, cap: float
) -> Removals:
    """Fishing goes on all year, and each fleet's F_g is solved from its quota.

        C_g = F_g sum of landed_ga B_a (1 - exp(-Z_a)) / Z_a,  Z_a = M_a + sum of killed_ga F_g

    F_g stops at -log(1 - cap), which alone would take the share `cap` of fully selected fish.
    Cox et al. (2023), equations OM.13 and OM.17.
    """
    highest = -np.log1p(-cap)
    year = (landed, killed, biomass, mortality, quota)
    solver = _BaranovSolver(highest, *_real_parts(*year))
    rate = solver.solve()
    if any(values.dtype.kind == "c" for values in year):
        # From the real solution, one step of Newton's method gives exact derivatives.
        alive = average_alive(mortality + _product(killed.swapaxes(0, 1), rate))
        rate = rate + solver.newton_step(rate, quota - rate * _product(landed, biomass * alive))
    fishing = _product(killed.swapaxes(0, 1), rate)
    exposed = biomass * average_alive(mortality + fishing)
    catch = rate * _product(landed, exposed)
    return Removals(exp(-fishing), catch - np.maximum((catch - quota).real, 0), rate, exposed)


TIMINGS: dict[str, Harvest] = {
    "start": pulse_at_start,
    "middle": pulse_in_middle,
    "continuous": baranov,
}


def at_rates(harvest: Harvest) -> Harvest:
    """The same timing, given each fleet's fully selected F per year in place of its quota.

    A pulse takes the share 1 - exp(-F).
    """

    def removals(
        landed: Array, killed: Array, biomass: Array, mortality: Array, rate: Array, cap: float
    ) -> Removals:
        if harvest is not baranov:
            alive = np.exp(-mortality / 2) if harvest is pulse_in_middle else 1
            quota = -np.expm1(-rate) * _product(landed, biomass * alive)
            return harvest(landed, killed, biomass, mortality, quota, cap)
        rate = np.minimum(rate, -np.log1p(-cap))
        fishing = _product(killed.swapaxes(0, 1), rate)
        exposed = biomass * average_alive(mortality + fishing)
        return Removals(np.exp(-fishing), rate * _product(landed, exposed), rate, exposed)

    return removals


def catch_of_one_fleet(
    harvest: Harvest, selectivity: Array, biomass: Array, mortality: Array, rate: Array
) -> Array:
    """The catch, by replicate, of a lone fleet that releases nothing.

    `rate` is its fully selected F per year. A pulse takes the share 1 - exp(-F).
    """
    if harvest is baranov:
        fishing = _product(selectivity.swapaxes(0, 1), rate[np.newaxis])
        return baranov_catch(biomass, fishing, mortality)
    alive = np.exp(-mortality / 2) if harvest is pulse_in_middle else 1
    catch: Array = -np.expm1(-rate) * _product(selectivity, biomass * alive)[0]
    return catch


class _BaranovSolver(NamedTuple):
    """Baranov's equation, to be solved for each fleet's F, up to `highest`."""

    highest: float
    landed: Array
    killed: Array
    biomass: Array
    mortality: Array
    quota: Array

    def solve(self) -> Array:
        # Fishing only thins the stock, so the F that ignores it is a lower bound and a safe start.
        reach = _product(self.landed, self.biomass * average_alive(self.mortality))
        lowest = ratio(np.minimum(self.quota, self.highest * reach), reach)
        rate, moving = lowest, np.ones(lowest.shape[-1], dtype=bool)
        for _ in range(_MOST_STEPS):
            step = self.newton_step(rate)
            rate = np.minimum(np.maximum(rate + moving * step, lowest), self.highest)
            # A replicate stops by its own test, so that it does not depend on its neighbours.
            moving &= (np.abs(step) > _SMALL_STEP * rate).any(axis=0)
            if not moving.any():
                break
        return rate

    def newton_step(self, rate: Array, missing: Array | None = None) -> Array:
        """The change in F that takes the `missing` catch, which by default is the quota's rest.

        It is none for a fleet that has no fish or is at its limit.
        """
        landed, killed = self.landed, self.killed
        total = self.mortality + _product(killed.swapaxes(0, 1), rate)
        average = average_alive(total)
        reach = _product(landed, self.biomass * average)
        short = self.quota - rate * reach
        missing = short if missing is None else missing
        free = (reach > _NO_FISH) & ((rate < self.highest) | (short < 0))
        scale = free / np.where(free, reach, 1)
        # The slope of the year's average biomass against Z
        thinning = self.biomass * ((1 - average) / total - average)
        if len(rate) == 1:
            slope = 1 + rate * scale * _product(landed * killed, thinning)
            alone: Array = missing * scale / slope
            return alone
        pairs = landed[:, np.newaxis] * killed
        shared = _product(pairs.reshape(-1, *landed.shape[1:]), thinning)
        shared = shared.T.reshape(-1, *pairs.shape[:2])
        slopes = _identity(len(rate)) + (rate * scale).T[..., np.newaxis] * shared
        if len(slopes) == 1:
            return np.asarray(free * np.linalg.solve(slopes[0], missing * scale))
        step: Array = free * np.linalg.solve(slopes, (missing * scale).T[..., np.newaxis])[..., 0].T
        return step


_identity = cache(np.eye)


def _real_parts(
    landed: Array, killed: Array, biomass: Array, mortality: Array, quota: Array
) -> tuple[Array, ...]:
    """The replicates of a Jacobian differ only in their imaginary parts, and then become one."""
    gears = (real_part(one) if one.ndim == 3 else one.real for one in (landed, killed))
    return *gears, real_part(biomass), real_part(mortality), real_part(quota)


def average_alive(total: Array) -> Array:
    """The share of a class that is alive, averaged over a year of total mortality Z."""
    if total.dtype.kind != "c":
        return -np.expm1(-total) / total
    real = real_part(total)
    average = average_alive(real)
    return carried(average, (1 - average) / real - average, total)


def _product(matrix: Array, vectors: Array) -> Array:
    """Times [item, replicate], for one matrix or one for each replicate."""
    if matrix.ndim > 2:
        return np.asarray((matrix * vectors).sum(axis=1))
    return np.dot(matrix, vectors) if len(vectors) == 1 else matrix @ vectors
