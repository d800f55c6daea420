"""The search for breaking points behind a page, which each drawing takes a little further."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from werkzeug.utils import cached_property

from mse_app.compute.jobs.measuring import job_for, measure_through_queue
from mse_app.features.decide.scoring import Scoring
from mse_app.features.explore.draft import Candidates
from mse_app.figures.parts.limits import Reading, harm_name
from mse_app.figures.parts.results import Entry
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.long_work import LongWork
from mse_app.ui.results import Jobs
from mse_app.ui.selection import Futures, Procedures, Stresses
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import objective_text
from mse_core.advice.breaking.analysis import Breaking, BreakingPoints, StressEffect, effects
from mse_core.advice.breaking.probes import Outcome, Probe, Subject
from mse_core.advice.breaking.strengths import graded_stresses
from mse_core.advice.measuring import Batch, Measured
from mse_core.messages import InputError
from mse_core.performance.objective import Objective
from mse_core.stock.description import Stock

RULE = "breaking.procedure"
_ALL, _WEAKEST = "all", "(weakest)"
# What each fleet adds to a simulated year, beyond what a job itself expects
_FLEET_SECONDS = 2e-6
# Drawings take turns, so one that finds much in the store leaves the rest to the next.
_DRAWING_SECONDS = 0.06


@dataclass
class _Known:
    """Shared by all who ask one question. Outcomes are only ever added, so it needs no lock."""

    outcomes: dict[Probe, Outcome] = field(default_factory=dict)
    ended: BreakingPoints | None = None


@lru_cache(maxsize=24)
def _known(_question: object) -> _Known:
    return _Known()


class BreakingQuestion(Provided):
    """The rule and the objectives that are chosen."""

    view: View
    stock: Stock
    candidates: Candidates
    procedures: Procedures
    scoring: Scoring

    @cached_property
    def entry(self) -> Entry:
        return self.candidates.chosen(RULE, self._usual)

    @cached_property
    def goals(self) -> dict[int, Objective]:
        """Those with a threshold, by their numbers, with the weights that they are pooled by."""
        weights = self.scoring.scenarios.weights
        return {
            number: objective.replace(weights=objective.weighting(weights))
            for number, objective in enumerate(self.scoring.objectives, 1)
            if objective.goal is not None
        }

    @property
    def numbers(self) -> dict[int, int]:
        """Of the goals that are shown, by their places among the goals."""
        chosen = self.view.one("breaking.objective", self._options)
        return {i: n for i, n in enumerate(self.goals) if chosen in (_ALL, str(n))}

    @cached_property
    def subject(self) -> Subject:
        scenarios = self.scoring.scenarios
        names = {one.name for one in scenarios.in_use}
        names |= {name for goal in self.goals.values() for name in goal.weights}
        chosen = scenarios.under(scenarios.stresses.applied, names)
        if absent := names - {one.name for one in chosen}:
            raise InputError("An objective weighs {name}, which is gone.", name=min(absent))
        return Subject(self.stock, self.entry.procedure, tuple(chosen))

    def pickers(self) -> list[Children]:
        pickers = [self.candidates.picker(RULE, default=self._usual)]
        if len(self.goals) > 1:
            pickers.append(
                widgets.pick(self.view, "breaking.objective", _("Objective"), self._options)
            )
        return pickers

    def stress_picker(self) -> Children:
        return widgets.pick(self.view, "breaking.stress", _("In the title"), self._tests)

    @property
    def stress(self) -> str:
        """The one that the title is about, or none for the weakest."""
        return self.view.one("breaking.stress", self._tests).removeprefix(_WEAKEST)

    @property
    def _tests(self) -> dict[str, str]:
        labels = {name: harm_name(name) for name in graded_stresses(self.stock)}
        return {_WEAKEST: _("The weakest point")} | labels

    @property
    def _usual(self) -> Entry | None:
        """The rule in force, or else the quickest of those that the other tabs show."""
        shown = [entry for entry in self.procedures.highlighted if entry.procedure.kind.fishes]
        return self.procedures.in_force or min(
            shown, key=lambda entry: entry.procedure.seconds, default=None
        )

    @property
    def _options(self) -> dict[str, str]:
        each = {str(n): f"{n}. {objective_text(self.stock, o)}" for n, o in self.goals.items()}
        return {_ALL: _("Whichever fails first")} | each


class BreakingSearch(Provided):
    view: View
    stock: Stock
    question: BreakingQuestion
    stresses: Stresses
    futures: Futures
    jobs: Jobs

    def __post_init__(self) -> None:
        self._began = 0.0

    @property
    def possible(self) -> bool:
        """Whether there is anything to show, or will be without anyone's starting it."""
        with suppress(InputError):
            return bool(self.question.goals) and (bool(self._known.outcomes) or self.work.running)
        return False

    @cached_property
    def work(self) -> LongWork:
        stock, futures, seconds = self.stock, self.futures, 0.0
        for batch, count in self._search.workload():
            job = job_for(stock, futures.count, futures.seed, batch)
            fishing = job.simulated_years * len(stock.active_fleets) * _FLEET_SECONDS
            seconds += count * (job.seconds + fishing)
        return LongWork(self.view, "breaking", self._key, seconds)

    @cached_property
    def reading(self) -> Reading:
        """As far as the search has come."""
        if not (found := self._known.ended):
            found = self._search.solve(self._measure)
            self._known.ended = found if found.complete else None
        return Reading(self.stock, found, self.question.numbers, self.question.stress)

    @cached_property
    def effects(self) -> list[StressEffect] | None:
        """At the strengths on the Stress tab's sliders. They wait for the search, which leads."""
        if not self.reading.found.complete:
            return None
        form, weights = self.stresses.form, self.question.scoring.scenarios.weights
        graded = graded_stresses(self.stock)
        strengths = {n: float(str(one.parse(form.position(one)))) for n, one in graded.items()}
        known = _known((self._key, *weights.items())).outcomes
        return effects(self.question.subject, weights, strengths, self._measure, known)

    @property
    def progress(self) -> float:
        """The effects take about a tenth of the runs."""
        return 0.9 * self.reading.found.progress

    @cached_property
    def _key(self) -> tuple[object, ...]:
        stock, procedure, scenarios = self.question.subject
        parts = stock, *scenarios, *self.question.goals.values()
        return str(procedure), self.futures.count, self.futures.seed, *(p.digest for p in parts)

    @cached_property
    def _known(self) -> _Known:
        return _known(self._key)

    @cached_property
    def _search(self) -> Breaking:
        if not (goals := list(self.question.goals.values())):
            raise InputError("No objective has a threshold. Add one under Decide.")
        stresses = dict.fromkeys(graded_stresses(self.stock))
        return Breaking(self.question.subject, goals, stresses, self._known.outcomes)

    def _measure(self, batches: Sequence[Batch]) -> Sequence[Sequence[Measured] | None]:
        if not self.work.running:
            return [None] * len(batches)
        self._began = self._began or time.thread_time()
        if time.thread_time() - self._began > _DRAWING_SECONDS:
            self.jobs.unfinished = True
            return [None] * len(batches)
        futures = self.futures
        measure = measure_through_queue(self.jobs.need, self.stock, futures.count, futures.seed)
        found = measure(batches)
        self.jobs.unfinished |= None in found
        return found
