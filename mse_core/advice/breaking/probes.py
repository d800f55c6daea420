"""One objective at one strength of one stress: what to simulate for it, and what comes of that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mse_core.advice.breaking.strengths import at_least
from mse_core.advice.measuring import Batch, Measured, Measurer, Quantity
from mse_core.numerics.arrays import Array
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.score import reaches
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario


class Subject(NamedTuple):
    """The procedure that is tested, and every scenario that an objective may weigh."""

    stock: Stock
    procedure: Procedure
    scenarios: tuple[Scenario, ...]


class Probe(NamedTuple):
    """An objective by its place in the list. With no `stress`, the scenarios are as they are."""

    objective: int
    stress: str = ""
    strength: float = 0


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a probe found.

    Attributes:
        misses: The scenarios that miss the objective when each is judged alone.
        below_record: The largest share of a scenario's futures in which recruits are unfounded.
        totals: Spawning biomass and catch by scenario, over all years and futures.
        doubts: Those about the procedure.
    """

    verdict: Verdict
    misses: tuple[str, ...]
    below_record: float
    totals: Array
    doubts: tuple[Note, ...]

    def same_as(self, other: "Outcome") -> bool:
        """Whether the stock and the catch went just as they did in the other."""
        return bool(np.allclose(self.totals, other.totals, rtol=1e-12, atol=0))


@dataclass(frozen=True)
class Prober:
    """Judges `objectives`, each of which names its own weights among the scenarios.

    `known` holds the outcomes so far. Whoever keeps it can stop a search, and pick it up later.
    """

    subject: Subject
    objectives: Sequence[Objective]
    known: dict[Probe, Outcome]

    def scenarios_in(self, probe: Probe) -> list[Scenario]:
        """Those that its objective weighs, under its stress."""
        weights = self.objectives[probe.objective].weights
        own = [scenario for scenario in self.subject.scenarios if scenario.name in weights]
        if not probe.stress:
            return own
        return [at_least(self.subject.stock, one, probe.stress, probe.strength) for one in own]

    def batches(self, probe: Probe) -> list[Batch]:
        """A scenario is measured for all objectives that weigh it, which so share its runs."""
        alike: dict[tuple[Quantity, ...], list[Scenario]] = {}
        for scenario in self.scenarios_in(probe):
            alike.setdefault(self._quantities[scenario.name], []).append(scenario)
        text = str(self.subject.procedure)
        return [Batch(text, tuple(own), quantities) for quantities, own in alike.items()]

    def learn(self, probes: Sequence[Probe], measure: Measurer) -> bool:
        """Ask for all these at once, and say whether any of them has come."""
        needs = {probe: self.batches(probe) for probe in probes}
        batches = list(dict.fromkeys(batch for own in needs.values() for batch in own))
        ready = dict(zip(batches, measure(batches), strict=True))
        for probe, own in needs.items():
            found = {
                scenario.name: measured
                for batch in own
                for scenario, measured in zip(batch.scenarios, ready[batch] or (), strict=False)
            }
            if (objective := self.objectives[probe.objective]).weights.keys() <= found.keys():
                self.known[probe] = self._outcome(objective, found)
        return any(probe in self.known for probe in probes)

    @cached_property
    def _quantities(self) -> dict[str, tuple[Quantity, ...]]:
        return {
            name: tuple(sorted({_quantity(o) for o in self.objectives if name in o.weights}))
            for name in (scenario.name for scenario in self.subject.scenarios)
        }

    def _outcome(self, objective: Objective, found: Mapping[str, Measured]) -> Outcome:
        names, quantity = list(objective.weights), _quantity(objective)
        values = np.array([found[n].values[self._quantities[n].index(quantity)] for n in names])
        verdict = objective.verdict(objective.score(values, list(objective.weights.values())))
        met = _met_alone(objective, values)
        return Outcome(
            verdict,
            tuple(name for name, alone in zip(names, met, strict=True) if not alone),
            max(float(found[name].below_record.mean()) for name in names),
            np.array([found[name].totals.sum(axis=-1) for name in names]),
            found[names[0]].doubts,
        )


def _quantity(objective: Objective) -> Quantity:
    return objective.statistic, objective.first, objective.last


def _met_alone(objective: Objective, values: Array) -> list[bool]:
    """Without the bootstrap, which would take longer than the simulations."""
    if objective.goal is None:
        return [True] * len(values)
    counted = objective.counted(values)
    typical = counted.mean(axis=-1) if objective.by_mean else np.median(counted, axis=-1)
    scores = typical.reshape(len(values), -1).max(axis=1)
    return [bool(met) for met in reaches(scores, objective.goal, objective.higher_is_better)]
