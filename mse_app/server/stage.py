"""What each facilitator's screen shows, for those who follow it. It need not outlive the server."""

import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from cachetools import LRUCache

from mse_app.ui.view import shareable


class Stage:
    def __init__(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self._lock = threading.Lock()
        self._screens: LRUCache[int | None, dict[str, Any]] = LRUCache(100)

    def show(self, workshop: int | None, path: str, choices: Mapping[str, Any]) -> None:
        screen = {"path": path, "view": shareable(choices)}
        with self._lock:
            if not screen.items() <= self._screens.get(workshop, {}).items():
                self._screens[workshop] = screen | {"stamp": str(time.time_ns())}
                self._on_change()

    def showing(self, workshop: int | None) -> dict[str, Any] | None:
        with self._lock:
            return self._screens.get(workshop)
