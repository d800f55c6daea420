"""The one closed loop: decide, fish, observe, and on to the next year."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from mse_core.assessment.estimate import ControlPoints, Estimate, StockState
from mse_core.assessment.observations import Observations
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Fished
from mse_core.operating.future import Future
from mse_core.operating.lengths import simulated_lengths
from mse_core.operating.model import OperatingModel, model_of_replicates
from mse_core.operating.sampling import simulated_past
from mse_core.operating.side_by_side import side_by_side
from mse_core.operating.sizes import todays_landings
from mse_core.operating.unfished import unfished_spawning
from mse_core.procedure.account import procedure_doubts
from mse_core.procedure.indicators import Truth
from mse_core.procedure.levers import regulations
from mse_core.procedure.limits import MAX_LAG, closure_limit
from mse_core.procedure.manager import Decision, Manager
from mse_core.procedure.procedure import Procedure
from mse_core.procedure.true_state import true_state
from mse_core.run import ESTIMATED, RuleInputs, Run, YearlyOutputs
from mse_core.stock.description import Stock
from mse_core.stock.lengths import length_terms
from mse_core.stock.management import Regulations
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import departure_in

# A stock that can yield nothing has an FMSY of 0, and any fishing of it is overfishing.
_LEAST_F = 1e-6


def simulate(
    stock: Stock,
    scenarios: Sequence[Scenario],
    procedure: Procedure,
    *,
    replicates: range,
    years: int,
    seed: int,
    keep_assessments: bool = False,
    each_year: Callable[[], None] = lambda: None,
) -> list[Run]:
    """A run for each scenario. `each_year` may raise, to stop the work.

    The scenarios lie side by side on the replicate axis, so that one batch assesses them all.
    """
    streams = RandomStreams(seed, replicates)
    models = [model_of_replicates(stock, scenario, replicates) for scenario in scenarios]
    rules = regulations(stock, procedure.values)
    world = _World(models, streams, rules)
    width = len(scenarios) * len(replicates)
    uses_ages = procedure.kind.indicator.uses_ages and procedure.fits_model
    observations = Observations.of(stock, width, years, ages=uses_ages)
    if stock.management.simulated_past and not procedure.sees_truth:
        world.observe_past(observations)
    uses_lengths = procedure.kind.indicator.uses_lengths and length_terms(stock) is not None
    if uses_lengths and not stock.lengths.values:
        observations.mean_length[: len(stock.years)] = world.past_lengths()
    manager = Manager(stock, procedure, width)
    outputs: list[YearlyOutputs] = []
    assessments = np.zeros((years if keep_assessments else 0, len(observations.catch), width))
    compared = np.zeros((2, len(ESTIMATED) if procedure.kind.control_points else 0, width))

    for step, row in enumerate(range(len(stock.years), len(observations.catch))):
        each_year()
        decision = manager.decide(observations, world.truth)
        if not decision.years_old and procedure.kind.control_points:
            compared = _beside_truth(procedure, decision.estimate, world.state(world.year))
        fished = world.fish(decision)
        world.observe(fished, observations, row)
        if uses_lengths:
            observations.mean_length[row] = world.length_sample(fished)
        indices = np.array([observations.indices[name][row] for name in world.surveys])
        outputs.append(world.outputs(fished, decision, indices, compared))
        world.move_on(fished)
        if keep_assessments and (track := decision.estimate.track) is not None:
            stop = row - decision.years_old
            assessments[step, stop - len(track) : stop] = track

    series = YearlyOutputs.stacked(outputs)
    np.nan_to_num(series.indices, copy=False)
    run = Run(
        first_year=stock.last_year + 1,
        fleets=tuple(stock.active_fleets),
        **vars(series),
        b0=world.b0,
        bmsy=world.by_draw(lambda model: model.msy.spawning_biomass),
        umsy=world.umsy,
        last_catch=np.full(width, stock.last_catch),
        closure_limit=np.full(width, closure_limit(stock)),
        unsupported_below=world.by_draw(lambda model: model.recruitment.unsupported_below),
        assessments=assessments,
        unfished_biomass=unfished_spawning(models, streams, years),
        present_biomass=series.spawning_biomass[0] / world.by_draw(_weight_factor),
        todays_landings=world.by_draw(todays_landings)[:, world.active],
    ).with_terms_of(stock)
    return [run.select(columns) for columns in world.scenario_columns]


def simulate_in_batches(
    stock: Stock,
    scenarios: Sequence[Scenario],
    procedure: Procedure,
    *,
    replicates: int,
    years: int,
    seed: int,
    each_year: Callable[[], None] = lambda: None,
) -> list[Run]:
    """The first `replicates` of each scenario, in equal batches of the size that costs least."""
    count = max(round(replicates * len(scenarios) / procedure.batch), 1)
    size = -(-replicates // count)
    run = partial(simulate, years=years, seed=seed, each_year=each_year)
    parts = (range(replicates)[i : i + size] for i in range(0, replicates, size))
    batches = [run(stock, scenarios, procedure, replicates=part) for part in parts]
    return with_doubts(stock, procedure, [Run.join(parts) for parts in zip(*batches, strict=True)])


def with_doubts(stock: Stock, procedure: Procedure, runs: Sequence[Run]) -> list[Run]:
    """The runs with their `doubts`, so that no result is ever seen ahead of its warning."""
    return [replace(run, doubts=procedure_doubts(stock, procedure)) for run in runs]


def _beside_truth(procedure: Procedure, estimate: Estimate, truth: StockState) -> Array:
    """[estimated or true, quantity, replicate], with estimates of 0 where the fit failed."""

    def inputs(state: StockState, points: ControlPoints) -> RuleInputs:
        biology = state.mortality, state.steepness, state.b0
        return RuleInputs(*biology, points.cutoff, points.upper, points.rate, state.spawning)

    locate = procedure.kind.control_points
    assert estimate.state and estimate.control and locate
    estimated = np.where(estimate.converged, inputs(estimate.state, estimate.control), 0)
    return np.array([estimated, inputs(truth, locate(procedure.values, truth))])


def _weight_factor(model: OperatingModel) -> float:
    return departure_in(1, model.scenario.stresses).weight


def _beside(parts: list[Array]) -> Array:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


class _World:
    """The futures of several scenarios, seen as one batch of replicates."""

    def __init__(
        self, models: list[OperatingModel], streams: RandomStreams, rules: Regulations
    ) -> None:
        self._models, self._streams, self._rules = models, streams, rules
        self._stock = models[0].stock
        self._size = size = len(streams.replicates)
        self._futures = [
            Future(model, replace(streams, copies=count), MAX_LAG, rules)
            for model, count in side_by_side(models, size)
        ]
        edges = accumulate((future.numbers.shape[-1] for future in self._futures), initial=0)
        self._columns = [slice(*ends) for ends in pairwise(edges)]
        self.active = [
            list(self._stock.fleets).index(n) for n in self._stock.active_fleets.values()
        ]
        self._shocks: list[Array] = []
        self.surveys = self._stock.continuing_indices
        self.scenario_columns = [slice(i * size, (i + 1) * size) for i in range(len(models))]
        self.b0 = self.by_draw(lambda model: model.dynamics.b0)
        self.umsy = self.by_draw(lambda model: model.msy.harvest_rate)
        self._fmsy = self.by_draw(lambda model: model.long_run(rules)[0])

    @property
    def year(self) -> int:
        return self._futures[0].year

    def _each(self, quantity: Callable[[Future], Array]) -> Array:
        return _beside([quantity(future) for future in self._futures])

    def by_draw(self, quantity: Callable[[OperatingModel], Array | float]) -> Array:
        return _beside([quantity(model) * np.ones(self._size) for model in self._models])

    def truth(self, year: int) -> Truth:
        spawning = self._each(lambda future: future.spawning_biomass(year))
        return Truth(
            exploitable_biomass=self._each(lambda future: future.exploitable_biomass(year)),
            depletion=spawning / self.b0,
            umsy=self.umsy,
            state=lambda: self.state(year + 1),
            shocks=self._shocks_so_far,
        )

    def state(self, year: int) -> StockState:
        numbers = [future.weighed(year) for future in self._futures]
        size = self._size
        apart = [n[..., i : i + size] for n in numbers for i in range(0, n.shape[-1], size)]
        return true_state(self._models, apart, self._rules)

    def _shocks_so_far(self) -> Array:
        for year in range(self._stock.last_year + 1 + len(self._shocks), self.year + 1):
            draws = self._streams.normal("shortcut assessment", year)[0]
            self._shocks.append(np.tile(draws, len(self._models)))
        return np.array(self._shocks)

    def observe_past(self, observations: Observations) -> None:
        """Give each scenario and replicate its own survey and ages in the historical years."""
        for model, columns in zip(self._models, self.scenario_columns, strict=True):
            drawn = simulated_past(model, self._streams, ages=bool(observations.ages))
            for kept, series in zip((observations.indices, observations.ages), drawn, strict=True):
                for name in kept.keys() & series.keys():
                    kept[name][: len(series[name]), ..., columns] = series[name]

    def past_lengths(self) -> Array:
        return _beside([simulated_lengths(model, self._streams) for model in self._models])

    def fish(self, decision: Decision) -> list[Fished]:
        parts = zip(self._futures, self._columns, strict=True)
        return [f.fished(decision.limit[c], by_effort=decision.by_effort) for f, c in parts]

    def length_sample(self, fished: list[Fished]) -> Array:
        return _beside(list(map(Future.length_sample, self._futures, fished)))

    def observe(self, fished: list[Fished], observations: Observations, row: int) -> None:
        """Write one year of data. A fleet that lands nothing gives no age sample."""
        stock = self._stock
        for future, year, columns in zip(self._futures, fished, self._columns, strict=True):
            for name in self.surveys:
                observations.indices[name][row, columns] = future.survey(name, year)
            for name, proportions in observations.ages.items():
                if stock.ages[name].sd is not None:
                    proportions[row, :, columns] = future.age_sample(name, year)
            observations.catch[row, :, columns] = year.reported * year.catch
        catch = observations.catch[row]
        for name, proportions in observations.ages.items():
            if (fleet := stock.ages[name].fleet) is not None:
                proportions[row][:, catch[list(stock.fleets).index(fleet)] <= 0] = np.nan

    def outputs(
        self, fished: list[Fished], decision: Decision, indices: Array, compared: Array
    ) -> YearlyOutputs:
        """What a `Run` keeps of this year. `compared` is from `_beside_truth`."""

        def each(quantity: Callable[[Future, Fished], Array]) -> Array:
            return _beside(list(map(quantity, self._futures, fished)))

        def reported(tonnes: Callable[[Future, Fished], Array]) -> Array:
            return each(lambda f, year: year.reported * tonnes(f, year))[..., self.active, :]

        def dead_releases(_: Future, year: Fished) -> Array:
            if year.discards is None and not limited:
                return np.zeros_like(year.catch)
            return year.dead_releases

        discards, limited = self._stock.counts_discards, self._stock.size_limit
        catch = each(lambda _, year: year.reported * year.catch)
        landings = reported(lambda _, year: year.landings) if discards else catch[self.active]
        none, by_size = catch[:0], limited or self._stock.economics.grades
        total, advice, limit = catch.sum(axis=0), decision.advice, decision.limit
        if decision.by_effort:
            advice, limit = total * ratio(advice, limit), total
        return YearlyOutputs(
            spawning_biomass=self._each(lambda f: f.spawning_biomass(f.year)),
            exploitable_biomass=self._each(lambda f: f.exploitable_biomass(f.year)),
            f_fmsy=each(lambda _, year: year.fishing_mortality) / np.maximum(self._fmsy, _LEAST_F),
            catch_rate=each(
                lambda f, year: f.expected_index(self._stock.management.catch_rate, year)
            ),
            indices=indices,
            estimated_biomass=decision.estimate.biomass,
            estimated_status=decision.estimate.status,
            advice=advice,
            limit=limit,
            effort=decision.limit * decision.by_effort,
            reason=decision.reason,
            catch=total,
            true_catch=each(lambda _, year: year.catch).sum(axis=0),
            landings=landings,
            landings_under=reported(Future.landings_under) if by_size else landings[None][:0],
            fleet_effort=each(lambda _, year: year.effort)[self.active],
            releases=reported(lambda _, year: year.releases) if limited else none,
            dead_releases=reported(dead_releases) if discards or limited else none,
            size_rates=each(lambda f, year: year.size_harvest_rates(f.weight)) if limited else none,
            readings=np.reshape(decision.estimate.readings, (-1, len(total))),
            estimates=compared[0],
            truths=compared[1],
        )

    def move_on(self, fished: list[Fished]) -> None:
        for future, year in zip(self._futures, fished, strict=True):
            future.move_on(year)
