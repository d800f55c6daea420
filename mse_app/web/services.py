"""The server's long-lived parts. There is one web process, and it owns them."""

import atexit
import threading
from dataclasses import dataclass

from mse_app import settings
from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_app.web.orders import OpenOrders
from mse_app.workshop.database import Database
from mse_app.workshop.document import Workshop
from mse_core.stock.folder import DEFAULT_STOCK, load_stock


@dataclass(frozen=True)
class Services:
    queue: JobQueue
    orders: OpenOrders
    database: Database


_lock = threading.Lock()
_started: list[Services] = []


def services() -> Services:
    """Started on first use, so that merely importing the app starts no process."""
    with _lock:
        if not _started:
            database = Database(settings.data_folder(), Workshop.start(load_stock(DEFAULT_STOCK)))
            queue = open_queue(live=True)
            atexit.register(queue.close)
            _started.append(Services(queue, OpenOrders(queue), database))
        return _started[0]
