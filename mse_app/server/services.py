"""The server's long-lived parts. There is one web process, and it owns them."""

import atexit
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from mse_app import settings
from mse_app.compute.ahead import Prefetcher
from mse_app.compute.order import Urgency
from mse_app.compute.pool import prepare_process
from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_app.compute.standing import StandingOrders
from mse_app.server.news import Newsroom
from mse_app.server.orders import OpenOrders
from mse_app.server.stage import Stage
from mse_app.server.turns import Line
from mse_app.ui.asker import Person
from mse_app.ui.results import Jobs, Simulator
from mse_app.ui.scope import Scope
from mse_app.ui.selection import Procedures
from mse_app.ui.view import View
from mse_app.workshop.database import Database, Seat, open_database
from mse_core.messages import InputError


@dataclass(frozen=True)
class Services:
    queue: JobQueue
    orders: OpenOrders
    database: Database
    stage: Stage
    newsroom: Newsroom
    prefetcher: Prefetcher | None
    drawings: Line
    standing: StandingOrders

    def scope(
        self, person: Person, tab: str, choices: Mapping[str, Any], more: Mapping[type, object]
    ) -> Scope:
        """All that a request's slots and actions are given derives from these."""
        jobs = Jobs(self.queue, person, self.orders.get(person, tab))
        given = {Person: person, View: View(choices), Database: self.database, Jobs: jobs}
        return Scope({**given, StandingOrders: self.standing, **more})

    def work_ahead(self, scope: Scope, tab: str) -> None:
        """On what a drawing's slots foresaw and then, for whoever leads, on the kept rules."""
        if self.prefetcher is None:
            return
        jobs = scope.get(Jobs)
        if scope.get(Seat).facilitator:
            with suppress(InputError):
                scope.get(Simulator).foresee([e.procedure for e in scope.get(Procedures).kept])
        if jobs.guesses:
            projector = jobs.order.urgency is Urgency.PROJECTOR
            screen = jobs.order.client, tab
            self.prefetcher.expect(screen, chain(*jobs.guesses), projector=projector)


_lock = threading.Lock()
_started: list[Services] = []


def services() -> Services:
    """Started on first use, so that merely importing the app starts no process."""
    with _lock:
        if not _started:
            prepare_process()
            database = open_database()
            atexit.register(database.close)
            queue = open_queue(live=True)
            atexit.register(queue.close)
            newsroom = Newsroom()
            database.on_change = newsroom.announce
            stage = Stage(partial(newsroom.announce, "screen"))
            prefetcher = Prefetcher(queue) if settings.works_ahead() else None
            parts = OpenOrders(queue), database, stage, newsroom, prefetcher, Line()
            _started.append(served := Services(queue, *parts, StandingOrders(queue)))
            served.work_ahead(served.scope(Person(""), "", {}, {}), "start")
        return _started[0]
