"""Spends idle cores on what the room is likely to ask for next."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress

from cachetools import TTLCache

from mse_app.compute.job import Job
from mse_app.compute.order import Order, Urgency
from mse_app.compute.queue import JobQueue
from mse_core.messages import InputError

logger = logging.getLogger(__name__)

# With more screens than this in use at once, cores are seldom idle for long enough to be of use
# to any but the projector.
FEW_SCREENS = 4
_IN_USE_SECONDS = 15
_LOOK_SECONDS = 0.05
_LULL_SECONDS = 0.12


class Prefetcher:
    """Orders one guess at a time: the projector's, or else the latest screen's."""

    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._changed = threading.Condition()
        self._guesses: dict[object, tuple[bool, Iterator[Job]]] = {}
        self._in_use: TTLCache[object, None] = TTLCache(FEW_SCREENS + 1, _IN_USE_SECONDS)
        self._expected_at = 0.0
        threading.Thread(target=self._work, daemon=True).start()

    def expect(self, screen: object, jobs: Iterable[Job], *, projector: bool = False) -> None:
        """Replaces a screen's guesses, the likeliest first. They are read only when cores idle."""
        with self._changed:
            self._guesses.pop(screen, None)
            self._guesses[screen] = projector, iter(jobs)
            self._in_use[screen], self._expected_at = None, time.monotonic()
            if len(self._in_use) > FEW_SCREENS:
                self._guesses = {s: one for s, one in self._guesses.items() if one[0]}
            self._changed.notify()

    def _next_up(self) -> Iterator[Job] | None:
        with self._changed:
            latest_first = reversed(self._guesses.values())
            return max(latest_first, key=lambda one: one[0], default=(False, None))[1]

    def _work(self) -> None:
        order = Order("", Urgency.GUESS)
        while True:
            if self._next_up() is None:
                self._queue.release(order)
            with self._changed:
                self._changed.wait_for(lambda: self._guesses)
            # The browser may share these cores, and is painting what was just drawn.
            time.sleep(max(self._expected_at + _LULL_SECONDS - time.monotonic(), 0))
            self._queue.wait_idle()
            if (jobs := self._next_up()) is None:
                continue
            last, order = order, Order("", Urgency.GUESS)
            try:
                self._place(order, jobs)
            except Exception:
                logger.exception("Work could not be done ahead")
            # Only now, so that a task goes on if it has been guessed again.
            self._queue.release(last)
            while not order.settled and self._next_up() is jobs:
                self._queue.wait(order, _LOOK_SECONDS)

    def _place(self, order: Order, jobs: Iterator[Job]) -> None:
        # Whoever asks for it in earnest will hear what is wrong.
        with suppress(InputError):
            if (job := next(jobs, None)) is not None:
                self._queue.add(order, [job])
                return
            with self._changed:
                self._guesses = {s: one for s, one in self._guesses.items() if one[1] is not jobs}
