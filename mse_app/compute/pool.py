"""Warm worker processes on this machine.

The standard library's pools can neither stop one running task nor outlive one killed process.
"""

import contextlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from threadpoolctl import threadpool_limits

from mse_app import settings
from mse_app.compute.effort import Effort
from mse_app.compute.malloc import keep_freed_arrays
from mse_app.compute.wire import CancelledError, IsWanted, OnProgress, WorkerLostError, answer
from mse_core.assessment import warming

_STOP, _ADVANCED = b"stop", b"advanced "
_SPAWN = multiprocessing.get_context("spawn")
_POLL_SECONDS = 0.02
_REPORT_SECONDS = 0.5
# A process that takes longer to give up an unwanted task is stuck, and is replaced.
_STOPPING_SECONDS = 30
# When the cores are full, drawing pages comes first, then quick tasks, then model fits.
_SPARE_NICENESS, _NICENESS = 2, 10


class ProcessPool:
    """Runs `capacity` slow tasks at once, and has `spare` more processes for quick ones."""

    def __init__(self, capacity: int, spare: int) -> None:
        self.spare = spare
        self._capacity = capacity
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._closed = False
        self._compiler: BaseProcess | None = None

    def capacity(self) -> int:
        return self._capacity

    def warm(self) -> None:
        """Start every process now, and compile what is missing, so that no request has to wait."""
        compiled = warming.is_warm()
        with self._lock:
            while len(self._all) < self._capacity + self.spare:
                self._idle.append(self._start(preload=compiled and settings.works_ahead()))
            if not compiled:
                self._compiler = _SPAWN.Process(target=_compile, daemon=True)
                self._compiler.start()

    def run(self, task: bytes, quick: bool, wanted: IsWanted, advanced: OnProgress) -> bytes:
        with self._lock:
            if self._closed:
                raise CancelledError
            self._idle.sort(key=lambda idle: idle.spare == quick)
            worker = self._idle.pop() if self._idle else self._start()
            if not worker.process.is_alive():
                worker = self._replace(worker)
        try:
            return worker.run(task, wanted, advanced, self._compiling)
        except (EOFError, OSError):
            with self._lock:
                if self._closed:
                    raise CancelledError from None
                worker = self._replace(worker)
            raise WorkerLostError from None
        finally:
            with self._lock:
                self._idle.append(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.end()
            if self._compiler:
                self._compiler.kill()

    def _compiling(self) -> bool:
        return bool(self._compiler and self._compiler.is_alive())

    def _start(self, *, preload: bool = False) -> "_Worker":
        spare = sum(other.spare for other in self._all) < self.spare
        worker = _Worker(spare, preload and not spare)
        self._all.add(worker)
        return worker

    def _replace(self, worker: "_Worker") -> "_Worker":
        worker.end()
        self._all.discard(worker)
        return self._start()


class _Worker:
    def __init__(self, spare: bool, preload: bool) -> None:
        self.spare = spare
        self._pipe, far_end = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(far_end, spare, preload), daemon=True)
        self.process.start()
        far_end.close()

    def run(
        self, task: bytes, wanted: IsWanted, advanced: OnProgress, compiling: Callable[[], bool]
    ) -> bytes:
        """While another process is `compiling`, a task may rightly stand still to wait for it."""
        self._pipe.send_bytes(task)
        deadline, share, effort = None, 0.0, Effort(self.process.pid)
        while True:
            if self._pipe.poll(_POLL_SECONDS):
                if not (message := self._pipe.recv_bytes()).startswith(_ADVANCED):
                    return message
                share, effort = float(message.removeprefix(_ADVANCED)), Effort(self.process.pid)
                advanced(share)
            elif deadline is None:
                if not wanted():
                    self._pipe.send_bytes(_STOP)
                    deadline = time.monotonic() + _STOPPING_SECONDS
                elif effort.seen() or compiling():
                    advanced(share)
            elif time.monotonic() > deadline:
                raise TimeoutError

    def end(self) -> None:
        self.process.kill()
        self.process.join()


def _begin_life(niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    prepare_process()
    if hasattr(os, "nice"):
        os.nice(niceness)


def _compile() -> None:
    _begin_life(_NICENESS)
    warming.warm()


def _serve(pipe: Connection, spare: bool, preload: bool) -> None:
    """A worker's life."""
    _begin_life(_SPARE_NICENESS if spare else _NICENESS)
    if preload:
        threading.Thread(target=warming.warm, daemon=True).start()
    reported = done = 0.0

    def check(share: float | None = None) -> None:
        nonlocal reported, done
        if share is not None:
            reported, done = 0.0, share
        if pipe.poll():
            raise CancelledError
        if (now := time.monotonic()) > reported + _REPORT_SECONDS:
            reported = now
            try:
                pipe.send_bytes(b"%s%f" % (_ADVANCED, done))
            except OSError:
                raise CancelledError from None

    with contextlib.suppress(EOFError, OSError):
        while True:
            if (message := pipe.recv_bytes()) != _STOP:
                done = 0.0
                pipe.send_bytes(answer(message, check))


def _end_with_parent() -> None:
    """Even if the parent is killed, and even in a task that never checks whether it is wanted."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def prepare_process() -> None:
    """For work on small arrays, where idle BLAS threads would only spin."""
    threadpool_limits(1)
    keep_freed_arrays()
