"""Work that goes on after its person has left the page, so that its results are there later."""

import threading
from collections.abc import Sequence

from mse_app.compute.job import Job
from mse_app.compute.order import Order
from mse_app.compute.queue import JobQueue


class StandingOrders:
    """One for each person. Results go to the store, where a page's own order finds them."""

    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._lock = threading.Lock()
        self._orders: dict[str, Order] = {}

    def place(self, person: str, jobs: Sequence[Job]) -> None:
        """In the place of the person's last. No jobs cancel that."""
        order = Order(person)
        self._queue.add(order, jobs)
        with self._lock:
            over = [name for name, one in self._orders.items() if one.settled or name == person]
            dropped = [self._orders.pop(name) for name in over]
            self._orders[person] = order
        for one in dropped:
            self._queue.release(one)
