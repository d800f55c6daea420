"""One year in the life of the stock (Cox et al. 2010, Table C-2; Forrest et al. 2018, Table A2).

Numbers are [sex, age, replicate] at the start of a year, and catches [fleet, replicate] in
tonnes. Everything here also accepts complex numbers, for the fit's complex-step derivatives.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mse_core.equations.catch import (
    TIMINGS,
    Harvest,
    Removals,
    at_rates,
    baranov_catch,
    catch_of_one_fleet,
    pulse_in_middle,
)
from mse_core.equations.recruitment import BEVERTON_HOLT, Curve, lognormal_multiplier
from mse_core.equations.survival import depensatory_mortality, next_numbers, survivorship
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.complex_step import exp, power
from mse_core.operating.fleets import Fleets
from mse_core.stock.at_age import KG_PER_TONNE
from mse_core.stock.description import Stock
from mse_core.stock.draws import CENTRAL, Drawn
from mse_core.stock.management import STATUS_QUO, Regulations
from mse_core.stock.packed import unpack
from mse_core.stock.replay import FISH_PER_THOUSAND, Replay, YearlySchedules
from mse_core.stock.scenario import Scenario
from mse_core.stock.schedules import Schedules

_MOST_STEPS = 30
_CLOSE_ENOUGH = 1e-9


@dataclass(frozen=True, eq=False)
class Fished:
    """A year of fishing: the `numbers` at its start, and the share of them that outlive it.

    `discards` are the tonnes thrown back dead, by fleet, where those count against the quota.
    Of each fleet's catch, the share `reported` is seen. `effort` is the effort of that share over
    today's. Only a projection sets those two.
    """

    numbers: Array
    survival: Array
    fleets: Fleets
    removals: Removals
    discards: Array | None = None
    reported: Array | float = 1
    effort: Array = field(default_factory=lambda: np.ones((1, 1)))

    @property
    def catch(self) -> Array:
        """C_g, the tonnes that count against the quota, as [fleet, replicate]."""
        members = self.fleets.members
        return self.removals.catch(members.landed) if members else self.removals.landings

    @property
    def landings(self) -> Array:
        """The `catch`, less any `discards`."""
        return self.catch if self.discards is None else np.maximum(self.catch - self.discards, 0)

    @property
    def releases(self) -> Array:
        """D_g in tonnes, alive or dead, as [fleet, replicate] (Cox et al. 2023, eq. OM.14)."""
        return self.removals.catch(self.fleets.released)

    @property
    def dead_releases(self) -> Array:
        """The tonnes that die beyond the landings (Cox et al. 2023, eq. OM.17)."""
        if self.discards is not None:
            return self.discards
        return self.fleets.release_mortality * self.releases

    @property
    def fishing_mortality(self) -> Array:
        """F per year on the most heavily fished age. A share u taken at once is -log(1 - u)."""
        spared = self.removals.spared
        rate: Array = -np.log(spared[spared.real.argmin(axis=0), np.arange(spared.shape[1])])
        return rate + 0.0

    def size_harvest_rates(self, weight: Array) -> Array:
        """Catch over biomass of legal, then of sub-legal fish (Cox et al. 2023, Table 6).

        The sub-legal catch counts all of them, whether they die or not.
        """
        legal = self.fleets.legal
        biomass = (self.numbers * weight[..., np.newaxis]).reshape(len(legal), -1)
        small = self.removals.catch(self.fleets.undersized).sum(axis=0)
        large = (self.landings + self.releases).sum(axis=0) - small
        return ratio(np.array([large, small]), np.array([legal, 1 - legal]) @ biomass)

    def numbers_at(self, timing: float) -> Array:
        """The numbers when the share `timing` of the year has gone (Cox et al. 2023, eq. OM.18)."""
        return self.numbers * power(self.survival, timing) if timing else self.numbers

    def following(self, recruits: Array) -> Array:
        """Next year's numbers, with `recruits` of each sex."""
        return next_numbers(self.numbers * self.survival, recruits)


@dataclass(frozen=True, eq=False)
class SpawningTime:
    """Spawning within the year: each fish's `output`, and the shares of M and F that come first.

    All are [sex, age, 1].
    """

    output: Array
    natural: Array
    fishing: Array

    @classmethod
    def of(cls, future: YearlySchedules) -> "SpawningTime | None":
        """None where fish spawn at the start of the year."""
        output = unpack(future.spawning_output)[0, ..., np.newaxis] / KG_PER_TONNE
        natural, fishing = (
            unpack(table)[0, ..., np.newaxis] if table else 0 * output
            for table in (future.natural_before_spawning, future.fishing_before_spawning)
        )
        return cls(output, natural, fishing) if natural.any() or fishing.any() else None


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The parameters of one scenario. `mortality` is M per year, as [sex, age, replicate or 1].

    M is higher by the share `depensation` (M_1 / M_0 - 1) when the stock is all but gone, and
    not at all when its total biomass is `unfished_biomass` or more. Each sex gets `r0` recruits
    at the unfished spawning biomass `b0`. Harvest rates refer to the `reference_gear`.

    A replay may depart from that. Its `curve` gives `r0` at a spawning output of `curve_b0`, where
    that is not `b0`, and `sex_ratio` [sex, 1, 1] multiplies each sex's recruits.
    """

    schedules: Schedules
    fleets: Fleets
    reference_gear: str
    harvest: Harvest
    mortality: Array
    depensation: float
    unfished_biomass: Array
    steepness: float | Array
    b0: float | Array
    r0: Array
    recruitment_sd: float
    autocorrelation: float
    max_harvest_rate: float
    recruitment_age: int = 1
    curve: Curve = BEVERTON_HOLT
    curve_b0: float | None = None
    sex_ratio: Array | None = None
    spawning_time: SpawningTime | None = None

    @classmethod
    def of(
        cls,
        stock: Stock,
        scenario: Scenario,
        schedules: Schedules | None = None,
        drawn: Drawn = CENTRAL,
    ) -> "Dynamics":
        """At the scenario's central values, or those `drawn`. A fit may bring its own `schedules`.

        R0 is B0 over the unfished spawning biomass per recruit (Cox et al. 2010, eq. C2.8).
        """
        schedules = schedules or Schedules.of(stock, scenario, drawn)
        biology = stock.biology_of(scenario)
        rate = biology.natural_mortality
        mortality = biology.mortality(drawn)
        per_recruit = survivorship(np.exp(-mortality))
        b0 = drawn.value("b0", scenario.stock_recruit.b0)
        r0 = b0 / schedules.spawning_biomass(per_recruit)
        dynamics = cls(
            schedules=schedules,
            fleets=Fleets.of(stock, schedules),
            reference_gear=stock.management.gear,
            harvest=TIMINGS[stock.catch_timing],
            mortality=mortality,
            depensation=(scenario.mortality.depensatory or rate) / rate - 1,
            unfished_biomass=r0 * schedules.total_biomass(per_recruit),
            steepness=drawn.value("steepness", scenario.stock_recruit.steepness),
            b0=b0,
            r0=r0,
            recruitment_sd=biology.recruitment_sd,
            autocorrelation=biology.recruitment_autocorrelation,
            max_harvest_rate=stock.management.max_harvest_rate,
            recruitment_age=biology.recruitment_age,
        )
        return dynamics._replaying(scenario.replay) if scenario.replay else dynamics

    def _replaying(self, replay: Replay) -> "Dynamics":
        mortality = unpack(replay.future.mortality)[0, ..., np.newaxis]
        shares = np.array([replay.female_share, 1 - replay.female_share]).reshape(2, 1, 1)
        own = replace(
            self,
            fleets=Fleets.together(replay.future),
            mortality=mortality,
            r0=np.array([FISH_PER_THOUSAND * replay.r0 / len(mortality)]),
            curve=Curve(replay.curve, replay.power),
            curve_b0=replay.curve_b0,
            sex_ratio=2 * shares if len(mortality) == 2 else None,
            spawning_time=SpawningTime.of(replay.future),
        )
        return replace(own, unfished_biomass=own.schedules.total_biomass(own.unfished_numbers()))

    @cached_property
    def natural_survival(self) -> Array:
        """exp(-M) without depensatory mortality, as [sex, age, replicate or 1]."""
        return np.exp(-self.mortality)

    @cached_property
    def highest_rate(self) -> float:
        """The largest share of its fully selected fish that a fleet can be sure to land."""
        one, worst = np.ones((1, 1)), self.mortality.real.max() * max(1 + self.depensation, 1)
        removals = self.harvest(one, one, one, worst * one, one, self.max_harvest_rate)
        return float(removals.landings[0, 0])

    def natural_mortality(self, numbers: Array) -> Array:
        """M per year, depensatory mortality included, as [sex, age, replicate or 1]."""
        if not self.depensation:
            return self.mortality
        depletion = self.schedules.total_biomass(numbers) / self.unfished_biomass
        return depensatory_mortality(self.mortality, self.depensation, depletion)

    def unfished_numbers(self) -> Array:
        """The equilibrium with no fishing (Cox et al. 2010, eqs. C2.12 and C2.13)."""
        return self.r0 * self.by_sex(survivorship(self.natural_survival))

    def by_sex(self, numbers: Array) -> Array:
        """Recruits, or numbers per recruit, given as if each sex had as many."""
        return numbers if self.sex_ratio is None else self.sex_ratio * numbers

    def spawning_output(
        self, numbers: Array, spared: Array | None = None, mortality: Array | None = None
    ) -> Array:
        """What the `numbers` at the start of a year spawn in it, by replicate.

            S = sum of N_a f_a exp(-p_M M_a - p_F F_a)

        `spared` is the year's exp(-F) as [class, replicate or 1]. `mortality` is as for `fish`.
        """
        if (time := self.spawning_time) is None:
            return self.schedules.spawning_biomass(numbers)
        mortality = self.natural_mortality(numbers) if mortality is None else mortality
        each = time.output * np.exp(-time.natural * mortality)
        if spared is not None:
            each = each * spared.reshape(*numbers.shape[:2], -1) ** time.fishing
        return np.array((each * numbers).sum(axis=(0, 1)))

    def exploitable_biomass(self, numbers: Array) -> Array:
        """The biomass that harvest rates refer to: at mid-year, if the catch is taken then."""
        if self.harvest is pulse_in_middle:
            numbers = numbers * np.sqrt(self.natural_survival)
        return self.schedules.landable_biomass(self.reference_gear, numbers)

    def expected_recruits(self, spawning_biomass: Array) -> Array:
        """The recruits of each sex on the curve, by replicate."""
        depletion = spawning_biomass / (self.curve_b0 or self.b0)
        return self.curve.recruits(depletion, self.steepness, self.r0)

    def equilibrium_recruits(self, per_recruit: Array) -> Array:
        """Those of each sex that replace themselves, given the spawning output per recruit."""
        spr = per_recruit * self.r0 / (self.curve_b0 or self.b0)
        return self.curve.equilibrium(spr, self.steepness, self.r0)

    def fish(
        self, numbers: Array, quota: Array, mortality: Array | None = None, *, by_rate: bool = False
    ) -> Fished:
        """A year of fishing for `quota`, which is missed if it needs over `max_harvest_rate`.

        Numbers per recruit do not show how large the stock is, and need their `mortality` given.
        With `by_rate`, the quota is each fleet's fully selected F per year.
        """
        mortality = self.natural_mortality(numbers) if mortality is None else mortality
        fleets, classes = self.fleets, self._by_class(numbers, mortality)
        harvest = at_rates(self.harvest) if by_rate else self.harvest
        taken = harvest(fleets.landed, fleets.killed, *classes, quota, self.max_harvest_rate)
        natural = self.natural_survival if mortality is self.mortality else exp(-mortality)
        survival = taken.spared.reshape(numbers.shape) * natural
        discards = None if fleets.discarded is None else taken.catch(fleets.discarded)
        return Fished(numbers, survival, fleets, taken, discards)

    def quota_at(self, numbers: Array, rate: Array) -> Array:
        """The total quota that causes a fishing mortality, as far as the cap on harvest allows.

        Several fleets, or releases, need the secant method. The share 1 - exp(-F) is linear in the
        quota, or a little concave, so steps that start from below stay clear of the cap.
        """
        wanted, fleets = np.minimum(-np.expm1(-rate), self.max_harvest_rate), self.fleets
        if fleets.members:
            biomass, mortality = self._by_class(numbers, self.natural_mortality(numbers))
            counted = biomass * ratio(fleets.landed, fleets.killed).T
            return baranov_catch(counted, -np.log1p(-wanted) * fleets.killed.T, mortality)
        if len(fleets.shares) == 1 and not fleets.released.any():
            classes = self._by_class(numbers, self.natural_mortality(numbers))
            return catch_of_one_fleet(self.harvest, fleets.landed, *classes, -np.log1p(-wanted))
        quota, share = np.zeros_like(wanted), np.zeros_like(wanted)
        step = 0.01 * wanted * self.exploitable_biomass(numbers)
        for _ in range(_MOST_STEPS):
            quota = quota + step
            reached = -np.expm1(-self.fish(numbers, fleets.shares * quota).fishing_mortality)
            missing = np.where(wanted - reached > _CLOSE_ENOUGH * wanted, wanted - reached, 0)
            step, share = step * ratio(missing, reached - share), reached
            if not step.any():
                break
        return quota

    def _by_class(self, numbers: Array, mortality: Array) -> tuple[Array, Array]:
        """Biomass and M, with sex and age on one axis."""
        biomass = (numbers * self.schedules.weight[..., np.newaxis]).reshape(-1, numbers.shape[-1])
        return biomass, mortality.reshape(len(biomass), -1)

    def step(self, numbers: Array, quota: Array, recruitment: Array) -> tuple[Array, Array]:
        """Next year's numbers and this year's landings. `recruitment` multiplies the curve's."""
        fished = self.fish(numbers, quota)
        recruits = self.expected_recruits(self.schedules.spawning_biomass(numbers))
        return fished.following(recruits * recruitment), fished.landings

    def recruitment_multiplier(self, deviation: Array, gamma: float | None = None) -> Array:
        """exp(deviation), scaled to average 1 at the stock's autocorrelation, or at `gamma`."""
        gamma = self.autocorrelation if gamma is None else gamma
        return lognormal_multiplier(deviation, self.recruitment_sd**2 / (1 - gamma**2))

    def under(self, stock: Stock, rules: Regulations) -> "Dynamics":
        """The same stock, fished by other rules."""
        if rules == STATUS_QUO:
            return self
        if self.fleets.members:
            shares = [[(rules.shares or stock.fleet_shares).get(name, 0)] for name in stock.fleets]
            return replace(self, fleets=self.fleets.apart(np.array(shares, dtype=float)))
        return replace(self, fleets=Fleets.of(stock, self.schedules, rules))

    def with_weight_times(self, factor: float) -> "Dynamics":
        """The same stock-recruit curve and selectivity, with fish that weigh and spawn more."""
        if factor == 1:
            return self
        usual, time = self.schedules, self.spawning_time
        weight, spawning = factor * usual.weight, factor * usual.spawning_weight
        return replace(
            self,
            schedules=replace(usual, weight=weight, spawning_weight=spawning),
            spawning_time=time and replace(time, output=factor * time.output),
        )

    def with_size_times(self, factor: Array) -> "Dynamics":
        """The same stock at another unfished size in each replicate."""
        total = factor * self.unfished_biomass
        return replace(self, b0=factor * self.b0, r0=factor * self.r0, unfished_biomass=total)
