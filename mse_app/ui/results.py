"""How slots get results: they order jobs, and draw from whatever parts are ready."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NewType

from mse_app.compute.job import Job
from mse_app.compute.jobs.simulation import BLOCK, Simulation
from mse_app.compute.queue import JobQueue, Order
from mse_app.figures.parts.results import Entry, Results
from mse_app.ui.selection import Futures, Procedures, Scenarios
from mse_app.ui.slots import Provided, provider
from mse_app.wording import EARLY_YEARS
from mse_core.messages import InputError
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

KeptResults = NewType("KeptResults", Results)
HighlightedResults = NewType("HighlightedResults", Results)

# A quick job is worth waiting for: that saves the browser a second request.
_PATIENCE_SECONDS = 0.35


class PendingError(Exception):
    """There is nothing to show yet. The browser asks again when results arrive.

    A slot that is still empty shows what `meanwhile` makes.
    """

    def __init__(self, meanwhile: Callable[[], Any] | None = None) -> None:
        self.meanwhile = meanwhile


class NotAControlError(Exception):
    """A panel asked for results while only the controls were being drawn."""


class Jobs:
    """One request's order with the queue. `earlier` is the same tab's last order."""

    def __init__(self, queue: JobQueue, person: str, earlier: Order | None) -> None:
        self.order = Order(person)
        self.unfinished = False
        self.controls_only = False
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
        order.results.update(
            {key: self._earlier[key] for job in jobs for key in job.keys if key in self._earlier}
        )
        queue.add(order, [job for job in jobs if job.keys not in self._asked])
        self._asked.update(job.keys for job in jobs)
        if all(job.quick or order.waiting.isdisjoint(job.keys) for job in jobs):
            keys = {key for job in jobs for key in job.keys}
            while (left := self._deadline - time.monotonic()) > 0 and not order.settled:
                if order.waiting.isdisjoint(keys):
                    break
                queue.wait(order, left, any_news=True)
        if order.error:
            raise order.error
        # A copy, so that one screen is drawn from one moment's results.
        ready = {key: part for job in jobs for key in job.keys if (part := order.results.get(key))}
        self.unfinished |= any(key not in ready for job in jobs for key in job.keys)
        return ready

    def whole(self, *jobs: Job) -> Mapping[str, bytes]:
        """The results of jobs, once all are there."""
        ready = self.need(jobs)
        if any(key not in ready for job in jobs for key in job.keys):
            raise PendingError
        return ready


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
        settings = {
            "years": max(self.stock.management.horizon, EARLY_YEARS.last),
            "seed": self.futures.seed,
            "replicates": self.futures.count,
        } | settings
        common = {"stock": self.stock, "scenarios": chosen, **settings}
        keys = {entry.id: (entry.procedure, chosen, *settings.items()) for entry in entries}
        if any(keys[entry.id][0] != entry.procedure for entry in entries):
            raise ValueError("Two different procedures have one id")
        jobs = {
            key: Simulation.parse(common | {"procedure": str(key[0])})
            for key in keys.values()
            if key not in self._runs
        }
        ready = self.jobs.need(list(jobs.values()))
        self._runs |= {key: job.runs(ready) for key, job in jobs.items()}
        runs = {entry_id: self._runs[key] for entry_id, key in keys.items()}
        count = settings["replicates"] - BLOCK * settings.get("first_block", 0)
        self.used.append(Results(self.stock, chosen, tuple(entries), runs, count))
        return self.used[-1]


@provider
def _kept(procedures: Procedures, simulator: Simulator) -> KeptResults:
    return KeptResults(simulator.results(procedures.kept))


@provider
def _highlighted(procedures: Procedures, simulator: Simulator) -> HighlightedResults:
    return HighlightedResults(simulator.results(procedures.highlighted))
