"""How slots get results: they order jobs, and draw from whatever parts are ready."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple, NewType, Self

from cachetools import LRUCache, cached

from mse_app.compute.job import Job
from mse_app.compute.jobs.simulation import BLOCK, Simulation
from mse_app.compute.jobs.today import Deciding
from mse_app.compute.order import Order
from mse_app.compute.queue import JobQueue
from mse_app.figures.parts.results import Entry, Results
from mse_app.ui.selection import Futures, Procedures, Scenarios
from mse_app.ui.slots import Provided, provider
from mse_app.wording import EARLY_YEARS
from mse_core.messages import InputError
from mse_core.procedure.procedure import Procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

KeptResults = NewType("KeptResults", Results)
HighlightedResults = NewType("HighlightedResults", Results)

# A short job is worth waiting for: that saves the browser a second request.
_PATIENCE_SECONDS = 0.35
# A live chart asks for the same kept rules at every step of a slider, and their keys take time.
_JOBS: LRUCache[object, Simulation] = LRUCache(2000)


class PendingError(Exception):
    """There is nothing to show yet. The browser asks again when results arrive.

    A slot that is still empty shows what `meanwhile` makes.
    """

    def __init__(self, meanwhile: Callable[[], Any] | None = None) -> None:
        self.meanwhile = meanwhile


class NotAControlError(Exception):
    """A panel asked for results while only the controls were being drawn."""


class Jobs:
    """One request's order with the queue. `earlier` is the same tab's last order.

    `guesses` are what the person may ask for next.
    """

    def __init__(self, queue: JobQueue, person: str, earlier: Order | None) -> None:
        self.order = Order(person)
        self.unfinished = False
        self.controls_only = False
        self.guesses: list[Iterable[Job]] = []
        self.while_waiting: Callable[[], AbstractContextManager[None]] = nullcontext
        self._queue = queue
        self._earlier = earlier.results if earlier else {}
        self._deadline = time.monotonic() + _PATIENCE_SECONDS
        self._asked: set[tuple[str, ...]] = set()

    def need(self, jobs: Sequence[Job]) -> Mapping[str, bytes]:
        """Ask for jobs, and get whatever parts are ready."""
        if self.controls_only:
            raise NotAControlError
        queue, order = self._queue, self.order
        # What this tab was last given is still good, even if the store has since lost it.
        keys = {key for job in jobs for key in job.keys}
        order.results.update({key: self._earlier[key] for key in keys & self._earlier.keys()})
        if new := [job for job in jobs if job.keys not in self._asked]:
            queue.add(order, new)
            self._asked.update(job.keys for job in new)
        if missing := keys - order.results.keys():
            quick = all(job.quick or missing.isdisjoint(job.keys) for job in jobs)
            if self._patience > (0 if quick else queue.seconds_left(missing)):
                with self.while_waiting():
                    queue.wait(order, self._patience, keys=missing)
        if order.error:
            raise order.error
        # A copy, so that one screen is drawn from one moment's results.
        ready = {key: part for key in keys if (part := order.results.get(key))}
        self.unfinished |= len(ready) < len(keys)
        return ready

    @property
    def _patience(self) -> float:
        return self._deadline - time.monotonic()

    def whole(self, *jobs: Job) -> Mapping[str, bytes]:
        """The results of jobs, once all are there."""
        ready = self.need(jobs)
        if any(key not in ready for job in jobs for key in job.keys):
            raise PendingError
        return ready


class _Conditions(NamedTuple):
    """All of a `Simulation` but its procedure."""

    key: tuple[object, ...]
    fields: dict[str, object]

    @classmethod
    def of(cls, stock: Stock, scenarios: Sequence[Scenario], settings: Mapping[str, int]) -> Self:
        key = stock.digest, *(scenario.digest for scenario in scenarios), *settings.items()
        return cls(key, {"stock": stock, "scenarios": scenarios, **settings})

    @cached(_JOBS, lambda self, procedure: (procedure, self.key), threading.Lock())
    def job(self, procedure: str) -> Simulation:
        return Simulation.parse(self.fields | {"procedure": procedure})


class Simulator(Provided):
    """Runs procedures in the chosen scenarios and futures. `used` lists what it has given out."""

    stock: Stock
    scenarios: Scenarios
    futures: Futures
    jobs: Jobs

    def __post_init__(self) -> None:
        self.used: list[Results] = []
        self._runs: dict[tuple[object, ...], dict[str, Run]] = {}

    def results(
        self, entries: Sequence[Entry], scenarios: Sequence[Scenario] | None = None, **settings: int
    ) -> Results:
        """Runs as far as they are ready, once there is something to draw."""
        results = self.partial(entries, scenarios, **settings)
        if not any(results.runs.values()):
            raise PendingError
        return results

    def aside(
        self, entries: Sequence[Entry], scenarios: Sequence[Scenario] | None = None, **settings: int
    ) -> Results:
        """For rules that are not shown, so that no caption or warning speaks of them."""
        results = self.partial(entries, scenarios, **settings)
        self.used.pop()
        return results

    def partial(
        self, entries: Sequence[Entry], scenarios: Sequence[Scenario] | None = None, **settings: int
    ) -> Results:
        """Runs as far as they are ready. `settings` overrule the fields of each `Simulation`."""
        if not entries:
            raise InputError("There is no rule to show. Choose one, or keep one under Explore.")
        chosen = tuple(scenarios or self.scenarios.in_use)
        settings = self._settings | settings
        texts = {entry.id: str(entry.procedure) for entry in entries}
        if any(texts[entry.id] != str(entry.procedure) for entry in entries):
            raise ValueError("Two different procedures have one id")
        conditions = _Conditions.of(self.stock, chosen, settings)
        keys = {entry_id: (text, conditions.key) for entry_id, text in texts.items()}
        jobs = {key: conditions.job(key[0]) for key in keys.values() if key not in self._runs}
        ready = self.jobs.need(list(jobs.values()))
        self._runs |= {key: job.runs(ready) for key, job in jobs.items()}
        runs = {entry_id: self._runs[key] for entry_id, key in keys.items()}
        count = settings["replicates"] - BLOCK * settings.get("first_block", 0)
        grouping = self.scenarios.grouping
        self.used.append(Results(self.stock, chosen, tuple(entries), runs, count, 0, grouping))
        return self.used[-1]

    def foresee(self, procedures: Iterable[Procedure], seconds: float = math.inf) -> None:
        """Offers rules to idle cores: two at least, and then as many as take so many `seconds`.

        Nobody's own code is run unasked.
        """
        conditions = _Conditions.of(self.stock, self.scenarios.in_use, self._settings)

        def jobs() -> Iterator[Job]:
            spent = 0.0
            for i, procedure in enumerate(p for p in procedures if not p.kind.own):
                spent += (job := conditions.job(str(procedure))).seconds
                if i > 1 and spent > seconds:
                    return
                yield job
                if procedure.fits_model:
                    yield Deciding(stock=job.stock, procedure=job.procedure)

        self.jobs.guesses.append(jobs())

    @property
    def _settings(self) -> dict[str, int]:
        years = max(self.stock.management.horizon, EARLY_YEARS.last)
        return {"years": years, "seed": self.futures.seed, "replicates": self.futures.count}


@provider
def _kept(procedures: Procedures, simulator: Simulator) -> KeptResults:
    return KeptResults(simulator.results(procedures.kept))


@provider
def _highlighted(procedures: Procedures, simulator: Simulator) -> HighlightedResults:
    return HighlightedResults(simulator.results(procedures.highlighted))
