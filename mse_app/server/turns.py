"""Drawings take turns. Python runs one thread at a time, so together they would all end late."""

import contextlib
import threading
from collections.abc import Iterator

# After this long a drawing holds nobody up, and goes on beside the next.
_TURN_SECONDS = 0.2


class _Ticket:
    def __init__(self) -> None:
        self.begun, self.ended = threading.Event(), threading.Event()


class Line:
    """First come, first served."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last: _Ticket | None = None

    def wait(self) -> _Ticket:
        with self._lock:
            ahead, self._last = self._last, (ticket := _Ticket())
        if ahead:
            ahead.begun.wait()
            ahead.ended.wait(_TURN_SECONDS)
        ticket.begun.set()
        return ticket


class Turn:
    """One drawing's place in the line."""

    def __init__(self, line: Line) -> None:
        self._line = line

    def __enter__(self) -> "Turn":
        self._ticket = self._line.wait()
        return self

    def __exit__(self, *_error: object) -> None:
        self._ticket.ended.set()

    @contextlib.contextmanager
    def given_up(self) -> Iterator[None]:
        """While it waits for results."""
        self.__exit__()
        yield
        self.__enter__()
