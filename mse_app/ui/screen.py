"""All that one request knows: who asks, their workshop, their choices and their results."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

# In Python 3.11 the standard one shares a lock among requests, and deadlocks with the database's.
from werkzeug.utils import cached_property

from mse_app.compute.job import Job
from mse_app.compute.jobs.simulation import BLOCK, Simulation
from mse_app.compute.queue import Order
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.style import style_of
from mse_app.i18n import _
from mse_app.server.services import services
from mse_app.ui.form import Form
from mse_app.ui.view import View
from mse_app.wording import procedure_name
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Proposal, present
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.fitting.variant import under_stress
from mse_core.messages import InputError
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period, parse_period
from mse_core.procedure.procedure import defaults, parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES

T = TypeVar("T")

REPLICATE_CHOICES = (1, 25, 50, 100, 200, 500, 1000)
# A quick job is worth waiting for: that saves the browser a second request.
_PATIENCE_SECONDS = 0.35
_FIRST_STRESSES = ("noisy-survey", "failed-recruitment")


class PendingError(Exception):
    """There is nothing to show yet. The browser asks again when results arrive.

    A panel that is still empty shows `meanwhile`.
    """

    def __init__(self, meanwhile: Any = None) -> None:
        self.meanwhile = meanwhile


class NotAControlError(Exception):
    """A panel asked for results while only the controls were being drawn."""


class Screen:
    def __init__(self, person: str, view: View, earlier: Order | None = None) -> None:
        self.person = person
        self.view = view
        self.order = Order(person)
        self.unfinished = False
        self.controls_only = False
        self.files: dict[str, bytes] = {}
        self.used: list[Results] = []
        self._earlier = earlier.results if earlier else {}
        self._deadline = time.monotonic() + _PATIENCE_SECONDS
        self._asked: set[tuple[str, ...]] = set()
        self._made: dict[tuple[Stock, str], Any] = {}
        self._runs: dict[tuple[object, ...], dict[str, Run]] = {}

    @cached_property
    def seat(self) -> Seat:
        return services().database.seat(self.person)

    @cached_property
    def workshop(self) -> Workshop:
        return services().database.document(self.seat)

    @property
    def stock(self) -> Stock:
        return self.workshop.stock

    def change(self, edit: Callable[[Workshop], Workshop]) -> Workshop:
        """As the facilitator, edit the workshop as it is now: it may be newer than was seen."""
        self.workshop = services().database.change(self.person, lambda now, _seat: edit(now))
        return self.workshop

    def contribute(
        self, edit: Callable[[Workshop, Seat], Workshop], *, quietly: bool = False
    ) -> None:
        """As any member. `edit` must touch only what belongs to the seat that it is given."""
        services().database.change(self.person, edit, "nobody" if quietly else "watchers")

    @cached_property
    def stress_form(self) -> Form:
        usual = {n: s.parse(self.stock.defaults.get(n, s.default)) for n, s in STRESSES.items()}
        switchable = [replace(stress, optional=True) for stress in STRESSES.values()]
        defaults = {name: usual[name] if name in _FIRST_STRESSES else None for name in usual}
        return Form(self.view, self.stock, "stress", switchable, defaults, usual)

    @property
    def stresses(self) -> dict[str, float]:
        """The strength of each stress test that is switched on."""
        return {name: v for name, v in self.stress_form.checked.items() if v is not None}

    @property
    def applied_stresses(self) -> dict[str, float]:
        """Stress tests stay on their own tab, unless they are asked for on all."""
        return self.stresses if self.view.flag("stress.everywhere") else {}

    @cached_property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        stresses = self.applied_stresses
        return tuple(under_stress(s, stresses) for s in self.workshop.all_scenarios)

    @property
    def objectives(self) -> list[Objective]:
        return [aim.objective for aim in present(self.workshop.objectives)]

    @property
    def scenario_names(self) -> list[str]:
        usual = [scenario.name for scenario in self.stock.scenarios]
        return self.view.several("scenarios", [s.name for s in self.workshop.all_scenarios], usual)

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
            return parse_period(self.stock, choice)
        start = self.stock.last_year
        first = round(self.view.number("period.first", start + 1))
        return self.span(first, round(self.view.number("period.last", start + self.horizon)))

    def span(self, first: int, last: int) -> Period:
        """Calendar years, which must lie inside the projection."""
        start = self.stock.last_year
        if not start < first <= last <= start + self.horizon:
            raise InputError(
                "The years must run in order, between {first} and {last}.",
                first=start + 1,
                last=start + self.horizon,
            )
        return Period(first - start, last - start)

    def entry(self, kept: Kept) -> Entry:
        text = kept.procedure
        procedure = self.once(f"procedure {text}", lambda: parse_procedure(self.stock, text))
        name = procedure_name(self.stock, procedure, kept.name)
        if kept.proposer:
            name = _("{name}: {label}", name=kept.proposer, label=name)
        tag = kept.proposer if isinstance(kept, Proposal) else ""
        return Entry(kept.id, name, procedure, style_of(procedure.kind.name, kept.serial), tag)

    @cached_property
    def entries(self) -> list[Entry]:
        """The procedures that are being compared."""
        return [
            self.entry(kept) for kept in present(self.workshop.procedures) if not kept.missing_kind
        ]

    @cached_property
    def proposals(self) -> list[Entry]:
        return [self.entry(p) for p in present(self.workshop.proposals) if not p.missing_kind]

    @cached_property
    def highlighted(self) -> list[Entry]:
        """The few procedures for charts that many would crowd. At first, one of each kind."""
        by_kind: dict[str, list[Entry]] = {}
        for entry in self.entries:
            by_kind.setdefault(entry.procedure.kind.name, []).append(entry)
        usual = [self._typical(alike).id for alike in by_kind.values()]
        ids = self.view.several("highlighted", [entry.id for entry in self.entries], usual)
        return [entry for entry in self.entries if entry.id in ids]

    def _typical(self, alike: Sequence[Entry]) -> Entry:
        """The one at the stock's defaults, where the sliders start, or else the middle one."""
        usual = defaults(self.stock, alike[0].procedure.kind)
        middle = alike[(len(alike) - 1) // 2]
        return next((entry for entry in alike if entry.procedure.values == usual), middle)

    def need(self, jobs: Sequence[Job]) -> Mapping[str, bytes]:
        """Ask for jobs, and get whatever parts are ready."""
        if self.controls_only:
            raise NotAControlError
        queue, order = services().queue, self.order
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

    def once(self, name: str, make: Callable[[], T]) -> T:
        """For something that several slots of one drawing need. A change of stock renews it."""
        if (key := (self.stock, name)) not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def results(
        self, entries: Sequence[Entry], scenarios: Sequence[Scenario] | None = None, **settings: int
    ) -> Results:
        """Runs as far as they are ready, once there is something to draw."""
        results = self.partial(entries, scenarios, **settings)
        if not any(results.runs.values()):
            raise PendingError
        return results

    def partial(
        self, entries: Sequence[Entry], scenarios: Sequence[Scenario] | None = None, **settings: int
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
        count = settings["replicates"] - BLOCK * settings.get("first_block", 0)
        self.used.append(Results(self.stock, chosen, tuple(entries), runs, count))
        return self.used[-1]
