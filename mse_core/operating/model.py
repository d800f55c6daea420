"""The operating model of one scenario, as it stands at the end of the history."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import (
    ReferencePoints,
    SteadyState,
    at_depletion,
    at_msy,
    at_rate,
    at_spr,
)
from mse_core.operating.indices import IndexFit, fit_indices
from mse_core.operating.past import Past, past_of, replay
from mse_core.operating.recruitment import Recruitment
from mse_core.operating.replayed import Replayed
from mse_core.stock.biology import Biology
from mse_core.stock.description import Stock
from mse_core.stock.draws import CENTRAL, SEX_PREFIXES, Drawn
from mse_core.stock.management import STATUS_QUO, Regulations
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import departure_in


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """The true stock through its history, with what is needed to carry it on.

    `numbers` is [historical year, sex, age, draw], and the central model has one draw.
    Its first `known_years` hold in every future. The rest are those of average recruitment.
    `deviations` [year from the second, draw] are there if the history has recruits of its own.
    `replayed` is there if it is an assessment's.
    """

    stock: Stock
    scenario: Scenario
    dynamics: Dynamics
    numbers: Array
    index_fits: dict[str, IndexFit]
    recruitment: Recruitment
    known_years: int
    deviations: Array | None
    replayed: Replayed | None = None
    _long_runs: dict[str, Array] = field(default_factory=dict, init=False)

    def under_stress(self, scenario: Scenario) -> "OperatingModel":
        """For this scenario with stress tests, which change no history and no reference point."""
        taper = departure_in(1, scenario.stresses).taper or 0
        model = replace(self, scenario=scenario, recruitment=replace(self.recruitment, taper=taper))
        vars(model).update(msy=self.msy, _long_runs=self._long_runs)
        return model

    @cached_property
    def biology(self) -> Biology:
        """The stock's biology, with the scenario's changes."""
        return self.stock.biology_of(self.scenario)

    @cached_property
    def msy(self) -> SteadyState:
        """Each draw's equilibrium with the largest landings, under the stock's own rules.

        A folded replay has that of its unfolded seasons and areas, which its dynamics reproduce.
        """
        replay = self.scenario.replay
        if replay and replay.msy_rate:
            return at_rate(self.dynamics, replay.msy_rate)
        return at_msy(self.dynamics)

    @cached_property
    def reference_points(self) -> ReferencePoints:
        """B0 and the MSY reference points. Of several draws, these are the medians."""
        return ReferencePoints.median_of(self.dynamics.b0, self.msy)

    @property
    def zone_edges(self) -> tuple[float, float]:
        """The limit and the target as spawning biomasses, at the `reference_points`."""
        zones, points = self.stock.zones, (self.reference_points.b0, self.reference_points.bmsy)
        return zones.limit_biomass(*points), zones.target_biomass(*points)

    @property
    def zones_cross(self) -> bool:
        """Whether the limit lies at or over the target or B0, as a mistaken unit would put it."""
        limit, target = self.zone_edges
        return limit >= min(target, self.reference_points.b0)

    @property
    def critical_today(self) -> bool:
        """Whether the history ends under the limit."""
        return bool(self.spawning_biomass[-1] < self.zone_edges[0])

    def long_run(self, rules: Regulations, spr: float | None = None) -> Array:
        """F per year and the spawning tonnes that it leaves, as [2, draw]: at an SPR, or at MSY."""
        if (key := repr((rules, spr))) not in self._long_runs:
            dynamics = self.dynamics.under(self.stock, rules)
            if spr is not None:
                state = at_spr(dynamics, spr)
            else:
                state = self.msy if rules == STATUS_QUO else at_msy(dynamics)
            self._long_runs[key] = np.array([state.fishing_mortality, state.spawning_biomass])
        return self._long_runs[key]

    @cached_property
    def spawning_by_draw(self) -> Array:
        """Spawning output in each historical year, as [year, draw]."""
        if self.replayed:
            return self.replayed.spawning
        return self.dynamics.schedules.spawning_biomass(self.numbers)

    @cached_property
    def exploitable_by_draw(self) -> Array:
        """The tonnes that harvest rates refer to, as [historical year, draw]."""
        heavier = self.replayed.heavier if self.replayed else 1
        return self.dynamics.exploitable_biomass(self.numbers * heavier)

    @property
    def recruits(self) -> Array:
        """Fish of both sexes at the youngest age, by historical year: the median of draws."""
        return np.array(np.median(self.numbers[:, :, 0].sum(axis=1), axis=1))

    @property
    def dead_catch(self) -> Array:
        """Tonnes landed or killed by release, by historical year: the median of draws."""
        dead = [(year.landings + year.dead_releases).sum(axis=0) for year in self.past().years]
        return np.array(np.median(dead, axis=1))

    def spawning_ahead(self, numbers: Array) -> Array:
        """What a year's numbers will spawn, if any fishing before that is as in the last year."""
        spared = self.replayed.last_spared if self.replayed else None
        return self.dynamics.spawning_output(numbers, spared)

    @cached_property
    def fishing_by_draw(self) -> Array:
        """F on the most heavily fished age, as [historical year, draw]."""
        return self.past().fishing_mortality

    @cached_property
    def spawning_biomass(self) -> Array:
        """Tonnes at the start of each historical year. Of several draws, this is the median."""
        return np.array(np.median(self.spawning_by_draw, axis=1))

    @cached_property
    def fishing_mortality(self) -> Array:
        """F per year on the most heavily fished age, by historical year: the median of draws."""
        return np.array(np.median(self.fishing_by_draw, axis=1))

    @property
    def depletion(self) -> Array:
        """Spawning biomass over B0 in each historical year: the median of draws."""
        return np.array(np.median(self.spawning_by_draw / self.dynamics.b0, axis=1))

    def past(self) -> Past:
        """The history's years of fishing. They are not kept, because with draws they are large."""
        if self.replayed:
            return self.replayed.past(self.stock, self.dynamics)
        return past_of(self.dynamics, self.numbers, self.stock.landings)

    def past_index(self, name: str) -> Array:
        """The value of an index without error, as [historical year, draw]."""
        index = self.stock.indices[name]
        numbers = self.past().weighed(index.timing, in_numbers=index.in_numbers)
        return self.expected_index(name, numbers)

    def expected_index(self, name: str, numbers: Array) -> Array:
        """An index without error, for numbers [..., sex, age, replicate] at its time."""
        gear = self.stock.indices[name].gear
        biomass = self.dynamics.schedules.vulnerable_biomass(gear, numbers)
        return self.index_fits[name].expected(biomass)


@lru_cache(maxsize=128)
def operating_model(stock: Stock, scenario: Scenario) -> OperatingModel:
    """The scenario at its central values, whatever draws it has."""
    if scenario.stresses:
        return operating_model(stock, _calm(scenario)).under_stress(scenario)
    return _build(stock, scenario, CENTRAL)


def model_of_replicates(stock: Stock, scenario: Scenario, replicates: range) -> OperatingModel:
    """The model with each replicate's own draw. Without draws, all share the central one."""
    if scenario.draws is None:
        return operating_model(stock, scenario)
    return _drawn_model(stock, scenario, replicates)


def _calm(scenario: Scenario) -> Scenario:
    return scenario.without_stresses(*scenario.stresses)


# Few are kept, because each may hold a whole history for every replicate.
@lru_cache(maxsize=6)
def _drawn_model(stock: Stock, scenario: Scenario, replicates: range) -> OperatingModel:
    assert scenario.draws
    if scenario.stresses:
        return _drawn_model(stock, _calm(scenario), replicates).under_stress(scenario)
    return _build(stock, scenario, scenario.draws.of_replicates(replicates))


def _build(stock: Stock, scenario: Scenario, drawn: Drawn) -> OperatingModel:
    dynamics = Dynamics.of(stock, scenario, drawn=drawn)
    deviations, past, replayed = None, None, None
    if scenario.replay:
        replayed = Replayed.of(scenario.replay)
        past, deviations = replayed.past(stock, dynamics), replayed.deviations(dynamics)
        known = past.numbers
    elif scenario.start_is_given:
        start = _given_start(stock, scenario, dynamics, drawn)
        years = len(stock.years) if scenario.state.steady else 1
        known = np.broadcast_to(start, (years, *start.shape))
    elif scenario.stock_recruit.deviations is not None:
        deviations = drawn.series("deviation", stock.years[1:], scenario.stock_recruit.deviations)
        past = replay(stock, dynamics, deviations)
        known = past.numbers
    else:
        raise InputError(
            "Scenario {name} has not been fitted to the history. "
            "Run: mse-workshop condition --stock FOLDER --write",
            name=scenario.name,
        )
    spawning = replayed.spawning if replayed else dynamics.schedules.spawning_biomass(known)
    recruitment = Recruitment.of(stock, scenario, dynamics, drawn, known, spawning)
    numbers = _carried_on(stock, recruitment, known)
    past = past or past_of(dynamics, numbers, stock.landings)
    fits = fit_indices(stock, scenario, dynamics.schedules, past)
    if stock.management.simulated_past:
        # No real survey has to be carried on, so every scenario's reads the biomass itself.
        survey = stock.management.survey
        fits[survey] = replace(fits[survey], power=np.ones(1), absolute=True)
    years = len(known)
    return OperatingModel(
        stock, scenario, dynamics, numbers, fits, recruitment, years, deviations, replayed
    )


def _given_start(stock: Stock, scenario: Scenario, dynamics: Dynamics, drawn: Drawn) -> Array:
    if not scenario.state.numbers:
        return at_depletion(dynamics, drawn.value("depletion", scenario.state.depletion))
    ages = stock.biology.ages.astype(int)
    by_sex = zip(SEX_PREFIXES, scenario.state.numbers, strict=False)
    return np.array([drawn.series(f"{sex}numbers", ages, numbers) for sex, numbers in by_sex])


def _carried_on(stock: Stock, recruitment: Recruitment, known: Array) -> Array:
    """The known years, then the rest of the history at average recruitment."""
    if len(known) == len(stock.years):
        return known
    dynamics, numbers = recruitment.dynamics, list(known)
    for landings in stock.landings[len(known) - 1 : -1]:
        parents = recruitment.parents([dynamics.schedules.spawning_biomass(n) for n in numbers])
        numbers.append(dynamics.fish(numbers[-1], landings).following(recruitment.average(parents)))
    return np.array(numbers)
