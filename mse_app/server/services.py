"""The server's long-lived parts. There is one web process, and it owns them."""

import atexit
import threading
from dataclasses import dataclass

from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_app.features.own_stock.uploads import Uploads
from mse_app.server.orders import OpenOrders
from mse_app.server.stage import Stage
from mse_app.workshop.database import Database, open_database


@dataclass(frozen=True)
class Services:
    queue: JobQueue
    orders: OpenOrders
    database: Database
    stage: Stage
    uploads: Uploads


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
            _started.append(Services(queue, OpenOrders(queue), database, Stage(), Uploads()))
        return _started[0]
