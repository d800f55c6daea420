"""Remembers what each open tab is waiting for, and lets go when it moves on or falls silent."""

import contextlib
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass

from mse_app.compute.order import Order
from mse_app.compute.queue import JobQueue
from mse_app.limits import MAX_TABS_PER_BROWSER

_SILENCE_SECONDS = 20


@dataclass
class _Held:
    order: Order
    heard: float


class OpenOrders:
    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._lock = threading.Lock()
        self._held: dict[tuple[str, str], _Held] = {}
        self._drawing: list[tuple[str, str]] = []
        threading.Thread(target=self._sweep, daemon=True).start()

    def get(self, client: str, tab: str) -> Order | None:
        with self._lock:
            if held := self._held.get((client, tab)):
                held.heard = time.monotonic()
            return held.order if held else None

    @contextlib.contextmanager
    def drawing(self, client: str, tab: str) -> Iterator[None]:
        self._drawing.append((client, tab))
        try:
            yield
        finally:
            self._drawing.remove((client, tab))

    def is_drawing(self, client: str, tab: str) -> bool:
        """Asking counts as a sign of life, so a slow drawing does not lose its simulations."""
        self.get(client, tab)
        return (client, tab) in self._drawing

    def replace(self, tab: str, order: Order) -> None:
        """Make this the tab's order. Work that only its last order wanted is stopped."""
        with self._lock:
            dropped = [self._held.pop((order.client, tab), None)]
            self._held[order.client, tab] = _Held(order, time.monotonic())
            tabs = [key for key in self._held if key[0] == order.client]
            dropped += [self._held.pop(key) for key in tabs[:-MAX_TABS_PER_BROWSER]]
        for held in filter(None, dropped):
            self._queue.release(held.order)

    def _sweep(self) -> None:
        while True:
            time.sleep(2)
            with self._lock:
                oldest = time.monotonic() - _SILENCE_SECONDS
                silent = [key for key, held in self._held.items() if held.heard < oldest]
                dropped = [self._held.pop(key) for key in silent]
            for held in dropped:
                self._queue.release(held.order)
