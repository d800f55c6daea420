"""Which queued task runs next. There are no threads here: the queue calls it under its lock.

1. A request's first block comes before any request's later ones.
2. Then the least remaining work comes first, which makes the mean wait shortest.
   The projector's work counts a thirtieth, since a room waits for it.
3. So that none starves, a fifth of the time goes to whatever has been passed over for longest.
4. Guesses run only while nobody waits.
"""

import statistics
import time
from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from cachetools import LRUCache

from mse_app.compute.job import Job
from mse_app.compute.order import Batch, Order, Task, Urgency

ROOM_SIZE = 30
OVERDUE_SECONDS = 3
_OVERDUE_SHARE = 0.2
# Somebody's own code may prove too slow for a spare place.
_QUICK_SECONDS = 1
_LONG_SECONDS = 3
_TIMINGS_KEPT = 5


class _Claim(NamedTuple):
    """A request's next task. The least goes first."""

    later: bool
    remaining: float
    serial: int
    task: Task


def is_quick(task: Task) -> bool:
    return task.job.quick and task.seconds < _QUICK_SECONDS


class Schedule:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.queued: set[Task] = set()
        self.running: set[Task] = set()
        self._clock = clock
        self._orders: set[Order] = set()
        self._serials = count()
        self._paces: LRUCache[object, deque[float]] = LRUCache(1000)
        # Seconds that overdue work may take before the rest has its turn again
        self._owed = 0.0

    @property
    def idle(self) -> bool:
        """Whether nobody waits."""
        return all(o.settled or o.urgency is Urgency.GUESS for o in self._orders.copy())

    def seconds(self, job: Job) -> float:
        """A job's own estimate, corrected by how long its like have taken here."""
        return job.seconds * statistics.median_low(self._paces.get(job.family) or [1.0])

    def learn(self, job: Job, seconds: float) -> None:
        """The median passes over a worker's first task, which loads code and fits the real data."""
        paces = self._paces.setdefault(job.family, deque([1.0], _TIMINGS_KEPT))
        paces.append(seconds / job.seconds)

    def enter(self, jobs: list[Job], first: Callable[[Job], bool]) -> list[Task]:
        batch = Batch(self._clock())
        tasks = [Task(j, self.seconds(j), next(self._serials), batch, first(j)) for j in jobs]
        self.queued.update(tasks)
        return tasks

    def request(self, order: Order, tasks: set[Task]) -> None:
        if new := [task for task in tasks if order not in task.orders]:
            order.requests.append(sorted(new, key=lambda task: task.serial))
            self._orders.add(order)
        for task in new:
            task.orders.add(order)

    def take(self, capacity: int, spare: int) -> Task | None:
        """Moves the next task, if any may start now, from the queued to the running."""
        self._orders = {order for order in self._orders if not order.settled}
        guessing = self.idle
        if len(self.running) >= capacity + spare * (not guessing):
            return None
        orders = [o for o in self._orders if guessing or o.urgency is not Urgency.GUESS]
        fits = self._fits(capacity)
        if not (claims := [claim for order in orders for claim in self._claims(order, fits)]):
            return None
        task, now = min(claims, key=lambda claim: claim[:3]).task, self._clock()
        oldest = min((claim.task for claim in claims), key=lambda one: one.batch.served_at)
        if oldest is task or now - oldest.batch.served_at < OVERDUE_SECONDS:
            self._owed = max(self._owed, -_LONG_SECONDS)
        elif self._owed >= 0:
            task = oldest
            self._owed -= task.seconds
        else:
            self._owed += task.seconds * _OVERDUE_SHARE / (1 - _OVERDUE_SHARE)
        task.batch.served_at = now
        self.queued.remove(task)
        self.running.add(task)
        return task

    def _fits(self, capacity: int) -> Callable[[Task], bool]:
        """Spare places are for quick tasks, and for short ones while long ones hold all others."""
        slow = [task for task in self.running if not is_quick(task)]
        if len(slow) < capacity:
            return lambda _task: True
        if all(task.seconds > _LONG_SECONDS for task in slow):
            return lambda task: task.seconds <= _LONG_SECONDS
        return is_quick

    def _claims(self, order: Order, fits: Callable[[Task], bool]) -> Iterator[_Claim]:
        """A screen's later requests count its earlier ones' work as well."""
        weight = 1 / ROOM_SIZE if order.urgency is Urgency.PROJECTOR else 1
        remaining = 0.0
        for request in order.requests:
            queued = [task for task in request if task in self.queued]
            remaining += weight * sum(task.seconds for task in queued)
            if able := [task for task in queued if fits(task)]:
                task = next((task for task in able if task.first), able[0])
                yield _Claim(not task.first, remaining, task.serial, task)
