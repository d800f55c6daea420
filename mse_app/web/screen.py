"""All that one request knows: who asks, their workshop, their choices and their results."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from mse_app.compute.job import Job
from mse_app.compute.queue import Order
from mse_app.compute.simulation import Simulation
from mse_app.figures.results import Entry, Results
from mse_app.figures.style import style_of
from mse_app.web.services import services
from mse_app.web.view import View
from mse_app.wording import procedure_name
from mse_app.workshop.document import Kept, Workshop
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.messages import InputError
from mse_core.performance.period import Period
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

REPLICATE_CHOICES = (1, 25, 50, 100, 200, 500, 1000)
# A quick job is worth waiting for: that saves the browser a second request.
_PATIENCE_SECONDS = 0.35


class PendingError(Exception):
    """There is nothing to show yet. The browser asks again when results arrive."""


class Screen:
    def __init__(self, person: str, view: View, earlier: Order | None = None) -> None:
        self.person = person
        self.view = view
        self.order = Order(person)
        self.unfinished = False
        self._earlier = earlier.results if earlier else {}
        self._deadline = time.monotonic() + _PATIENCE_SECONDS
        self._runs: dict[tuple[object, ...], dict[str, Run]] = {}

    @cached_property
    def workshop(self) -> Workshop:
        return services().database.read(self.person)

    @property
    def stock(self) -> Stock:
        return self.workshop.stock

    def change(self, edit: Callable[[Workshop], Workshop]) -> Workshop:
        """Edit the workshop as it is now, which may be newer than this request has seen."""
        self.workshop = services().database.change(self.person, edit)
        return self.workshop

    @property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        return self.stock.scenarios

    @property
    def scenario_names(self) -> list[str]:
        usual = [scenario.name for scenario in self.stock.scenarios]
        return self.view.several("scenarios", [s.name for s in self.all_scenarios], usual)

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        if not (names := self.scenario_names):
            raise InputError("Choose at least one scenario.")
        return tuple(scenario for scenario in self.all_scenarios if scenario.name in names)

    @property
    def replicates(self) -> int:
        options = [str(count) for count in REPLICATE_CHOICES]
        return int(self.view.one("replicates", options, str(DEFAULT_REPLICATES)))

    @property
    def seed(self) -> int:
        return self.view.whole("seed", DEFAULT_SEED, 0, 10**9)

    @property
    def horizon(self) -> int:
        return self.stock.management.horizon

    @property
    def period_choice(self) -> str:
        usual = self.stock.management.periods
        return self.view.one("period", [*usual, f"1-{self.horizon}", "other"], usual[-1])

    @cached_property
    def period(self) -> Period:
        if (choice := self.period_choice) != "other":
            return Period(*map(int, choice.split("-")))
        start = self.stock.last_year
        first = round(self.view.number("period.first", start + 1))
        last = round(self.view.number("period.last", start + self.horizon))
        if not start < first <= last <= start + self.horizon:
            raise InputError(
                "The years must run in order, between {first} and {last}.",
                first=start + 1,
                last=start + self.horizon,
            )
        return Period(first - start, last - start)

    def entry(self, kept: Kept) -> Entry:
        procedure = parse_procedure(self.stock, kept.procedure)
        name = kept.name or procedure_name(self.stock, procedure)
        return Entry(kept.id, name, procedure, style_of(procedure.kind.name, kept.serial))

    @cached_property
    def entries(self) -> list[Entry]:
        """The procedures that are being compared."""
        return [self.entry(kept) for kept in self.workshop.present]

    @cached_property
    def highlighted(self) -> list[Entry]:
        """The few procedures for charts that many would crowd. At first, one of each kind."""
        by_kind: dict[str, list[str]] = {}
        for entry in self.entries:
            by_kind.setdefault(entry.procedure.kind.name, []).append(entry.id)
        usual = [ids[(len(ids) - 1) // 2] for ids in by_kind.values()]
        ids = self.view.several("highlighted", [entry.id for entry in self.entries], usual)
        return [entry for entry in self.entries if entry.id in ids]

    def need(self, jobs: Sequence[Job]) -> Mapping[str, bytes]:
        """Ask for jobs, and get whatever parts are ready."""
        queue, order = services().queue, self.order
        # What this tab was last given is still good, even if the store has since lost it.
        order.results.update(
            {key: self._earlier[key] for job in jobs for key in job.keys if key in self._earlier}
        )
        queue.add(order, jobs)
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

    def results(
        self,
        entries: Sequence[Entry],
        scenarios: Sequence[Scenario] | None = None,
        **settings: int,
    ) -> Results:
        """Runs as far as they are ready. `settings` overrule the fields of each `Simulation`."""
        if not entries:
            raise InputError(
                "There is no procedure to show. Choose one, or keep one under Procedures."
            )
        chosen = tuple(scenarios or self.scenarios)
        settings = {
            "years": self.horizon,
            "seed": self.seed,
            "replicates": self.replicates,
        } | settings
        common = {"stock": self.stock, "scenarios": chosen, **settings}
        keys = {entry.id: (entry.procedure, chosen, *settings.items()) for entry in entries}
        jobs = {
            key: Simulation.parse(common | {"procedure": str(key[0])})
            for key in keys.values()
            if key not in self._runs
        }
        ready = self.need(list(jobs.values()))
        self._runs |= {key: job.runs(ready) for key, job in jobs.items()}
        runs = {entry_id: self._runs[key] for entry_id, key in keys.items()}
        if not any(runs.values()):
            raise PendingError
        return Results(self.stock, chosen, tuple(entries), runs, settings["replicates"])
