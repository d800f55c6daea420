"""The queue: shares equal work, drops unwanted work, and gives each browser its turn."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, zip_longest
from typing import Protocol

from cachetools import TTLCache

from mse_app import limits
from mse_app.compute.job import Job
from mse_app.compute.store import ResultStore
from mse_app.compute.wire import CancelledError, IsWanted, OnProgress, WorkerLostError, read_answer
from mse_app.limits import UnavailableError
from mse_core.messages import InputError

logger = logging.getLogger(__name__)

_ATTEMPTS = 3
_FAILURE_SECONDS = 4
STALL_SECONDS = 15


class Workers(Protocol):
    spare: int

    def capacity(self) -> int:
        """How many slow tasks can run at once. Raises `UnavailableError` if none can."""

    def run(self, task: bytes, quick: bool, wanted: IsWanted, advanced: OnProgress) -> bytes:
        """Compute a task while it is `wanted`, and tell `advanced` of the share that is done."""

    def close(self) -> None: ...


@dataclass(eq=False)
class Order:
    """All that one screen or one command is waiting for, and what has arrived.

    `underway` is the share done of a long task, which has no parts to count.
    """

    client: str
    results: dict[str, bytes] = field(default_factory=dict)
    waiting: set[str] = field(default_factory=set)
    years_by_part: dict[str, int] = field(default_factory=dict)
    error: InputError | None = None
    released: bool = False
    underway: float = 0.0

    @property
    def settled(self) -> bool:
        return self.released or self.error is not None or not self.waiting

    @property
    def progress(self) -> tuple[float, int]:
        done = len(self.results) + self.underway * bool(self.waiting)
        return done, len(self.results) + len(self.waiting)


@dataclass(eq=False)
class _Task:
    job: Job
    orders: set[Order] = field(default_factory=set)
    attempts: int = 0
    advanced_at: float = 0.0

    def advanced(self, share: float = 0.0) -> None:
        self.advanced_at = time.monotonic()
        for order in self.orders.copy() if share else ():
            order.underway = min(share, 0.99)


class JobQueue:
    """Slow tasks never fill the workers' spare places, so a quick task finds one free."""

    def __init__(self, store: ResultStore, workers: Workers) -> None:
        self.store = store
        self.started: Counter[str] = Counter()
        self._workers = workers
        self._changed = threading.Condition()
        self._by_key: dict[str, _Task] = {}
        self._queued: dict[_Task, None] = {}
        self._running: set[_Task] = set()
        self._failures: TTLCache[str, InputError] = TTLCache(100_000, _FAILURE_SECONDS)
        self._last_turn: TTLCache[str, int] = TTLCache(10_000, 600)
        self._turns = count(1)
        self._threads: list[threading.Thread] = []

    def add(self, order: Order, jobs: Sequence[Job]) -> None:
        """Fill an order from the store, and queue whatever nobody is computing yet."""
        # Jobs may share parts, which count once.
        parts = order.years_by_part | {
            k: job.simulated_years // len(job.keys) for job in jobs for k in job.keys
        }
        size = sum(parts.values())
        if size > limits.MAX_SIMULATED_YEARS:
            raise InputError(
                "This asks for {size} simulated years (procedures x scenarios x replicates x "
                "years), and the most is {most}. Ask for fewer of one of them.",
                size=size,
                most=limits.MAX_SIMULATED_YEARS,
            )
        order.years_by_part = parts
        keys = [key for job in jobs for key in job.keys if key not in order.results]
        stored = {key: self.store.get(key) for key in keys if key not in self._by_key}
        with self._changed:
            for key in keys:
                # A task may have ended since the look at the disk.
                if (value := stored.get(key) or self.store.recall(key)) is not None:
                    order.results[key] = value
            missing = {key for key in keys if key not in order.results}
            for key in missing:
                if failure := self._failures.get(key):
                    raise failure.with_traceback(None)
            if missing:
                self._workers.capacity()
                self._enqueue(order, jobs, missing - self._by_key.keys())
            order.waiting |= missing
            for key in missing:
                self._by_key[key].orders.add(order)
            self._dispatch()

    def wait(self, order: Order, seconds: float, *, any_news: bool = False) -> None:
        """Until the order is settled or, with `any_news`, until anything more has arrived."""
        with self._changed:
            self._dispatch()
            before = len(order.results)
            self._changed.wait_for(
                lambda: order.settled or (any_news and len(order.results) > before), seconds
            )

    def hindrance(self, order: Order) -> UnavailableError | None:
        """Why an order that is still being waited for makes no progress, if it makes none."""
        with self._changed:
            if order.settled:
                return None
            try:
                self._workers.capacity()
            except UnavailableError as error:
                return error
            tasks = self._tasks_of(order)
            # Its own tasks or, while they are all queued, those whose places they wait for
            quick = any(task.job.quick for task in tasks)
            ahead = (tasks & self._running) or {
                task for task in self._running if quick or not task.job.quick
            }
            latest = max((task.advanced_at for task in ahead), default=time.monotonic())
        if time.monotonic() - latest < STALL_SECONDS:
            return None
        return UnavailableError(
            "The simulations have made no progress for over {seconds} seconds. "
            "If this lasts, restart MSE Workshop and any remote workers.",
            seconds=STALL_SECONDS,
        )

    def release(self, order: Order) -> None:
        """Stop whatever only this order wanted."""
        with self._changed:
            order.released = True
            for task in self._tasks_of(order):
                task.orders.discard(order)
                if not task.orders:
                    self._forget(task)
            self._changed.notify_all()

    def load(self) -> tuple[int, int]:
        """How many tasks are running, and how many are queued."""
        return len(self._running), len(self._queued)

    def close(self) -> None:
        with self._changed:
            for task in set(self._by_key.values()):
                self._fail(task, UnavailableError("The server is stopping."))
        # Results that are already computed should still reach the disk.
        for thread in list(self._threads):
            thread.join(2)
        self._workers.close()

    def _tasks_of(self, order: Order) -> set[_Task]:
        return {self._by_key[key] for key in order.waiting if key in self._by_key}

    def _enqueue(self, order: Order, jobs: Sequence[Job], new: set[str]) -> None:
        split = []
        for job in jobs:
            if own := new.intersection(job.keys):
                split.append(list(job.tasks(own)))
                new = new - own
        # The first replicates of every job come first, so that there is soon something to draw.
        tasks = [_Task(job) for group in zip_longest(*split) for job in group if job is not None]
        if not tasks:
            return
        mine = sum(any(o.client == order.client for o in task.orders) for task in self._queued)
        if mine + len(tasks) > limits.MAX_TASKS_PER_BROWSER:
            raise UnavailableError(
                "You have asked for {count} tasks at once, and the most is {most}. "
                "Ask for fewer replicates, or close other tabs.",
                count=mine + len(tasks),
                most=limits.MAX_TASKS_PER_BROWSER,
            )
        if len(self._queued) + len(tasks) > limits.MAX_QUEUED_TASKS:
            raise UnavailableError(
                "The queue is full, at {most} tasks. Try again in a moment.",
                most=limits.MAX_QUEUED_TASKS,
            )
        for task in tasks:
            self._queued[task] = None
            self._by_key.update(dict.fromkeys(task.job.keys, task))

    def _dispatch(self) -> None:
        if not self._queued:
            return
        try:
            capacity = self._workers.capacity()
        except UnavailableError as error:
            # Running tasks wait a while for the workers to come back, and the rest wait with them.
            if not self._running:
                for task in list(self._queued):
                    self._fail(task, error)
            return
        while len(self._running) < capacity + self._workers.spare:
            slow_running = sum(not task.job.quick for task in self._running)
            quick = [task for task in self._queued if task.job.quick]
            slow = [task for task in self._queued if not task.job.quick]
            # Quick tasks go first, but a flood of them may not shut out the slow ones.
            quick_running = len(self._running) - slow_running
            slow_is_due = slow and slow_running < capacity and (not quick or quick_running > 0)
            if not (slow_is_due or quick):
                return
            self._start(self._next(slow if slow_is_due else quick))

    def _next(self, tasks: Iterable[_Task]) -> _Task:
        """The oldest task of the client that has waited longest for a turn."""
        oldest: dict[str, _Task] = {}
        for task in tasks:
            for order in task.orders:
                oldest.setdefault(order.client, task)
        client = min(oldest, key=lambda client: self._last_turn.get(client, 0))
        self._last_turn[client] = next(self._turns)
        return oldest[client]

    def _start(self, task: _Task) -> None:
        del self._queued[task]
        task.attempts += 1
        task.advanced()
        self.started["quick" if task.job.quick else "slow"] += 1
        thread = threading.Thread(target=self._run, args=(task,), daemon=True)
        self._running.add(task)
        self._threads = [t for t in self._threads if t.is_alive()] + [thread]
        thread.start()

    def _run(self, task: _Task) -> None:
        job = task.job
        results: dict[str, bytes] = {}
        error: Exception | None = None
        try:
            sent = job.model_dump_json().encode()
            message = self._workers.run(sent, job.quick, lambda: bool(task.orders), task.advanced)
            results = dict(zip(job.keys, read_answer(message), strict=True))
        except Exception as raised:
            error = raised
        with self._changed:
            self._running.remove(task)
            self._settle(task, results, error)
            self._dispatch()
            self._changed.notify_all()
        for key, value in results.items():
            self.store.save(key, value)

    def _settle(self, task: _Task, results: dict[str, bytes], error: Exception | None) -> None:
        if error is None:
            for key, value in results.items():
                self.store.remember(key, value)
            for order in task.orders:
                order.results.update({key: results[key] for key in order.waiting & results.keys()})
                order.waiting -= results.keys()
                order.underway = 0.0
            self._forget(task)
        elif isinstance(error, InputError):
            self._fail(task, error)
        elif not isinstance(error, WorkerLostError | CancelledError):
            logger.error("A task could not be run", exc_info=error)
            unstarted = UnavailableError("A worker could not be started. See the server's log.")
            self._fail(task, unstarted)
        elif task.orders and task.attempts < _ATTEMPTS:
            self._queued = {task: None, **self._queued}
        elif task.orders:
            died = InputError(
                "A worker died {count} times on this request. The machine may be short of "
                "memory: ask for fewer years or replicates.",
                count=_ATTEMPTS,
            )
            self._fail(task, died)

    def _fail(self, task: _Task, error: InputError) -> None:
        # Remembered briefly, so that the page that asks next hears of it and does not start over.
        self._failures.update(dict.fromkeys(task.job.keys, error))
        for order in task.orders:
            order.error = error
        self._forget(task)
        self._changed.notify_all()

    def _forget(self, task: _Task) -> None:
        task.orders.clear()
        self._queued.pop(task, None)
        for key in task.job.keys:
            if self._by_key.get(key) is task:
                del self._by_key[key]
