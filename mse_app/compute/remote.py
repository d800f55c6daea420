"""Sends tasks to workers on other machines. `link.py` says how; `worker.py` is the other end."""

import contextlib
import threading
import time
import uuid
from dataclasses import dataclass, field

from mse_app.compute.link import (
    BEAT_SECONDS,
    SILENCE_SECONDS,
    TASK,
    WORKERS,
    Link,
    News,
    read_letter,
    wanted_key,
)
from mse_app.compute.wire import CancelledError, IsWanted, OnProgress, WorkerLostError
from mse_app.limits import UnavailableError

# How long a task that has begun waits for Redis, or for a worker, to come back
OUTAGE_SECONDS = 30
_POLL_SECONDS = 0.1
_LETTERS_AT_ONCE = 500


@dataclass
class _Sent:
    advanced: OnProgress
    heard_at: float = field(default_factory=time.monotonic)
    taken: bool = False
    ended: threading.Event = field(default_factory=threading.Event)
    outcome: bytes | Exception = b""

    def end(self, outcome: bytes | Exception) -> None:
        if not self.ended.is_set():
            self.outcome = outcome
            self.ended.set()


class RemoteWorkers:
    """Sends out only as many tasks as workers can start, so the order stays the queue's to set.

    Two threads talk to Redis for all the tasks: one reads the inbox, and one keeps the beat.
    """

    def __init__(self, url: str) -> None:
        self.spare = 0
        self._link = Link(url)
        self._inbox = f"mse-workshop:inbox:{uuid.uuid4().hex}"
        self._sent: dict[str, _Sent] = {}
        self._capacity: int | UnavailableError = 0
        self._backlog_at = 0.0
        self._closed = threading.Event()
        self._beat()
        for work in (self._keep_beating, self._keep_reading):
            threading.Thread(target=work, daemon=True).start()

    def capacity(self) -> int:
        if isinstance(capacity := self._capacity, UnavailableError):
            raise capacity.with_traceback(None)
        return capacity

    def run(self, task: bytes, quick: bool, wanted: IsWanted, advanced: OnProgress) -> bytes:
        """After an outage the task is sent again, since Redis may have lost it or its answer."""
        deadline = None
        while wanted():
            sent = _Sent(advanced)
            try:
                return self._attempt(task, quick, wanted, sent)
            except UnavailableError:
                if deadline is None or sent.taken:
                    deadline = time.monotonic() + OUTAGE_SECONDS
                if time.monotonic() > deadline:
                    raise
                time.sleep(_POLL_SECONDS)
        raise CancelledError

    def close(self) -> None:
        self._closed.set()

    def _attempt(self, task: bytes, quick: bool, wanted: IsWanted, sent: _Sent) -> bytes:
        link, name = self._link, uuid.uuid4().hex
        self.capacity()
        self._sent[name] = sent
        try:
            with link.reaching():
                link.redis.set(wanted_key(name), 1, ex=SILENCE_SECONDS)
                link.celery.send_task(
                    TASK, (self._inbox, name, task.decode(), quick), argsrepr=name
                )
            sent.heard_at = time.monotonic()
            while not sent.ended.wait(_POLL_SECONDS):
                self.capacity()
                if not wanted():
                    with contextlib.suppress(UnavailableError), link.reaching():
                        link.redis.delete(wanted_key(name))
                    raise CancelledError
        finally:
            del self._sent[name]
        if isinstance(sent.outcome, Exception):
            raise sent.outcome
        return sent.outcome

    def _keep_reading(self) -> None:
        while not self._closed.is_set():
            try:
                self._read()
            except UnavailableError as error:
                for sent in self._sent.copy().values():
                    sent.end(error)
                time.sleep(_POLL_SECONDS)

    def _read(self) -> None:
        link, began = self._link, time.monotonic()
        with link.reaching():
            letters = link.redis.lpop(self._inbox, _LETTERS_AT_ONCE)
            if not letters:
                letters = (link.redis.blpop([self._inbox], timeout=BEAT_SECONDS) or ())[1:]
        for name, news, answer in map(read_letter, letters):
            if sent := self._sent.get(name):
                sent.heard_at, sent.taken = time.monotonic(), True
                if news is News.ADVANCED:
                    sent.advanced(float(answer))
                elif news is not News.HELD:
                    sent.end(answer if news is News.ANSWER else WorkerLostError())
        # Silence is judged only with the inbox emptied, so a slow reader blames no worker.
        if len(letters) < _LETTERS_AT_ONCE:
            for sent in self._sent.copy().values():
                heard_at = max(sent.heard_at, 0 if sent.taken else self._backlog_at)
                if began - heard_at > SILENCE_SECONDS:
                    sent.end(WorkerLostError())

    def _keep_beating(self) -> None:
        while not self._closed.wait(BEAT_SECONDS):
            self._beat()

    def _beat(self) -> None:
        """Say which tasks are still wanted, and count the workers."""
        link = self._link
        try:
            with link.reaching():
                now = link.redis.time()[0]
                batch = link.redis.pipeline(transaction=False)
                for name in self._sent.copy():
                    batch.expire(wanted_key(name), SILENCE_SECONDS)
                batch.zremrangebyscore(WORKERS, 0, now - SILENCE_SECONDS)
                *_, backlog, names = batch.llen(link.queue).zrange(WORKERS, 0, -1).execute()
        except UnavailableError as error:
            self._capacity = error
            return
        if backlog:
            self._backlog_at = time.monotonic()
        alive = [name.decode().split() for name in names]
        sizes = [int(size) for queue, size, _ in alive if queue == link.queue]
        self.spare = len(sizes)
        if sizes:
            self._capacity = sum(sizes)
        elif alive:
            self._capacity = UnavailableError(
                "The workers run another version of MSE Workshop, NumPy, SciPy or numba. "
                "Install the same versions everywhere."
            )
        else:
            self._capacity = UnavailableError(
                "No worker is running. Start one with: mse-workshop worker --redis URL"
            )
