"""The server's long-lived parts. There is one web process, and it owns them."""

import atexit
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_app.server.orders import OpenOrders
from mse_app.server.stage import Stage
from mse_app.ui.asker import Person
from mse_app.ui.results import Jobs
from mse_app.ui.scope import Scope
from mse_app.ui.view import View
from mse_app.workshop.database import Database, open_database


@dataclass(frozen=True)
class Services:
    queue: JobQueue
    orders: OpenOrders
    database: Database
    stage: Stage

    def scope(
        self, person: Person, tab: str, choices: Mapping[str, Any], more: Mapping[type, object]
    ) -> Scope:
        """All that a request's slots and actions are given derives from these."""
        jobs = Jobs(self.queue, person, self.orders.get(person, tab))
        given = {Person: person, View: View(choices), Database: self.database, Jobs: jobs}
        return Scope({**given, **more})


_lock = threading.Lock()
_started: list[Services] = []


def services() -> Services:
    """Started on first use, so that merely importing the app starts no process."""
    with _lock:
        if not _started:
            database = open_database()
            atexit.register(database.close)
            queue = open_queue(live=True)
            atexit.register(queue.close)
            _started.append(Services(queue, OpenOrders(queue), database, Stage()))
        return _started[0]
