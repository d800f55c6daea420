"""The queue: shares equal work, drops unwanted work, and runs the rest as the schedule says."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Protocol

from cachetools import TTLCache

from mse_app import limits
from mse_app.compute.job import Job
from mse_app.compute.order import Order, Task
from mse_app.compute.schedule import Schedule, is_quick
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


class JobQueue:
    def __init__(self, store: ResultStore, workers: Workers) -> None:
        self.store = store
        self.started: Counter[str] = Counter()
        self._workers = workers
        self._changed = threading.Condition()
        self._by_key: dict[str, Task] = {}
        self._schedule = Schedule()
        self._failures: TTLCache[str, InputError] = TTLCache(100_000, _FAILURE_SECONDS)
        self._places, self._closed = 1, False
        self._threads: list[threading.Thread] = []

    def add(self, order: Order, jobs: Sequence[Job]) -> None:
        """Fill an order from the store, and queue whatever nobody is computing yet."""
        # Jobs may share parts, which count once.
        parts = dict(order.years_by_part)
        for job in jobs:
            parts |= dict.fromkeys(job.keys, job.simulated_years // len(job.keys))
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
                self._places = self._workers.capacity()
                self._enqueue(order, jobs, missing - self._by_key.keys())
                order.waiting |= missing
                self._schedule.request(order, {self._by_key[key] for key in missing})
                self._dispatch()

    def wait(
        self, order: Order, seconds: float, *, any_news: bool = False, keys: Collection[str] = ()
    ) -> None:
        """Until the order is settled, or has the `keys`, or with `any_news` has anything more."""

        def over() -> bool:
            has_keys = bool(keys) and order.waiting.isdisjoint(keys)
            return order.settled or has_keys or (any_news and len(order.results) > before)

        with self._changed:
            self._dispatch()
            before = len(order.results)
            self._changed.wait_for(over, seconds)

    def wait_idle(self) -> None:
        """Until nobody waits."""
        with self._changed:
            self._changed.wait_for(lambda: self._schedule.idle)

    def seconds_left(self, keys: Collection[str]) -> float:
        """About how long these parts should take, if all workers were free for them."""
        with self._changed:
            tasks = {self._by_key[key] for key in keys if key in self._by_key}
        seconds = [task.seconds for task in tasks]
        return max([*seconds, sum(seconds) / self._places])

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
            quick, running = any(map(is_quick, tasks)), self._schedule.running
            ahead = (tasks & running) or {task for task in running if quick or not is_quick(task)}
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
            self._dispatch()
            self._changed.notify_all()

    def load(self) -> tuple[int, int]:
        """How many tasks are running, and how many are queued."""
        return len(self._schedule.running), len(self._schedule.queued)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for task in set(self._by_key.values()):
                self._fail(task, UnavailableError("The server is stopping."))
        # Results that are already computed should still reach the disk.
        for thread in list(self._threads):
            thread.join(2)
        self._workers.close()

    def _tasks_of(self, order: Order) -> set[Task]:
        return {self._by_key[key] for key in order.waiting if key in self._by_key}

    def _enqueue(self, order: Order, jobs: Sequence[Job], new: set[str]) -> None:
        split = []
        for job in jobs:
            if own := new.intersection(job.keys):
                split.append(list(job.tasks(own)))
                new = new - own
        # The first replicates of every job come first, so that there is soon something to draw.
        parts = [job for group in zip_longest(*split) for job in group if job is not None]
        if not parts:
            return
        queued = self._schedule.queued
        mine = sum(any(o.client == order.client for o in task.orders) for task in queued)
        if mine + len(parts) > limits.MAX_TASKS_PER_BROWSER:
            raise UnavailableError(
                "You have asked for {count} tasks at once, and the most is {most}. "
                "Ask for fewer replicates, or close other tabs.",
                count=mine + len(parts),
                most=limits.MAX_TASKS_PER_BROWSER,
            )
        if len(queued) + len(parts) > limits.MAX_QUEUED_TASKS:
            raise UnavailableError(
                "The queue is full, at {most} tasks. Try again in a moment.",
                most=limits.MAX_QUEUED_TASKS,
            )
        first = {id(part) for part in split[0] if part.opening}
        for task in self._schedule.enter(parts, lambda part: id(part) in first):
            self._by_key.update(dict.fromkeys(task.job.keys, task))

    def _dispatch(self) -> None:
        schedule = self._schedule
        if self._closed or not schedule.queued:
            return
        try:
            capacity = self._workers.capacity()
        except UnavailableError as error:
            # Running tasks wait a while for the workers to come back, and the rest wait with them.
            if not schedule.running:
                for queued in list(schedule.queued):
                    self._fail(queued, error)
            return
        while task := schedule.take(capacity, self._workers.spare):
            task.advanced()
            self.started["quick" if is_quick(task) else "slow"] += 1
            thread = threading.Thread(target=self._run, args=(task,), daemon=True)
            self._threads = [t for t in self._threads if t.is_alive()] + [thread]
            thread.start()

    def _run(self, task: Task) -> None:
        def wanted() -> bool:
            return bool(task.orders) and (not task.guessed or self._schedule.idle)

        job, began = task.job, time.monotonic()
        results: dict[str, bytes] = {}
        error: Exception | None = None
        try:
            sent = job.model_dump_json().encode()
            message = self._workers.run(sent, is_quick(task), wanted, task.advanced)
            results = dict(zip(job.keys, read_answer(message), strict=True))
        except Exception as raised:
            error = raised
        with self._changed:
            self._schedule.running.remove(task)
            if error is None:
                self._schedule.learn(job, time.monotonic() - began)
            self._settle(task, results, error)
            self._dispatch()
            self._changed.notify_all()
        for key, value in results.items():
            self.store.save(key, value)

    def _settle(self, task: Task, results: dict[str, bytes], error: Exception | None) -> None:
        # A guess that made way has not failed.
        task.attempts += isinstance(error, WorkerLostError)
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
            self._schedule.queued.add(task)
        elif task.orders:
            died = InputError(
                "A worker died {count} times on this request. The machine may be short of "
                "memory: ask for fewer years or replicates.",
                count=_ATTEMPTS,
            )
            self._fail(task, died)

    def _fail(self, task: Task, error: InputError) -> None:
        # Remembered briefly, so that the page that asks next hears of it and does not start over.
        self._failures.update(dict.fromkeys(task.job.keys, error))
        for order in task.orders:
            order.error = error
        self._forget(task)
        self._changed.notify_all()

    def _forget(self, task: Task) -> None:
        task.orders.clear()
        self._schedule.queued.discard(task)
        for key in task.job.keys:
            if self._by_key.get(key) is task:
                del self._by_key[key]
