"""Holds a browser's request for news open until there is some, so a quiet room costs nothing."""

import threading
import time
from collections.abc import Callable, Collection
from typing import Any, Literal, TypeAlias

from cachetools import TTLCache

from mse_app.workshop.database import Reach

Topic: TypeAlias = Reach | Literal["screen"]
News: TypeAlias = dict[str, Any]

# `assets/room.js` takes a request that lasts much longer to be lost.
HOLD_SECONDS = 8


class Newsroom:
    """Each held request takes one of the server's threads, so there are only so many `places`.

    There are none until the server has said how many it can spare. Browsers then ask again soon.
    """

    def __init__(self) -> None:
        self.places = 0
        self._lock = threading.Lock()
        self._waiting: dict[threading.Event, Collection[Topic]] = {}
        self._listeners: TTLCache[str, None] = TTLCache(10_000, 3 * HOLD_SECONDS)

    def announce(self, topic: Topic) -> None:
        with self._lock:
            for bell, topics in self._waiting.items():
                if topic in topics:
                    bell.set()

    def close(self) -> None:
        """A server that is stopping waits for every request to end."""
        self.places = 0
        self.announce("room")

    def listen(
        self, person: str, topics: Collection[Topic], look: Callable[[], News], known: News
    ) -> News:
        """What `look` finds, once it differs from what is `known` or the time is up.

        Adds the size of the `crowd` that is listening, and whether the request could be `held`.
        """
        bell, deadline = threading.Event(), time.monotonic() + HOLD_SECONDS
        with self._lock:
            self._listeners[person] = None
            crowd = len(self._listeners)
            if held := len(self._waiting) < self.places:
                self._waiting[bell] = {"room", *topics}
        try:
            while known.items() <= (news := look()).items() and held and self.places:
                if not bell.wait(deadline - time.monotonic()):
                    break
                bell.clear()
        finally:
            with self._lock:
                self._waiting.pop(bell, None)
        return news | {"crowd": crowd, "held": held}
