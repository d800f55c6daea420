"""Workers on other machines, reached through Celery and Redis. They share no disk.

Celery carries the task. Short-lived Redis keys carry the rest, because Celery alone takes an
hour to notice a killed worker, and cannot stop a task that is running in a thread.
"""

import contextlib
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import redis
from celery import Celery
from celery.signals import worker_ready
from kombu.exceptions import OperationalError

from mse_app.compute.job import code_digest
from mse_app.compute.pool import ProcessPool
from mse_app.compute.wire import CancelledError, WorkerLostError
from mse_app.limits import UnavailableError
from mse_core.messages import InputError

_TASK = "mse_workshop.compute"
_WORKERS = "mse-workshop:workers"
_BEAT_SECONDS = 0.5
_SILENCE_SECONDS = 4
_LOST = b"lost"


class _Link:
    """The connection and the names that both ends use."""

    def __init__(self, url: str) -> None:
        try:
            self.redis: Any = redis.Redis.from_url(url, socket_connect_timeout=2, socket_timeout=10)
        except ValueError:
            raise InputError("The Redis URL must look like redis://HOST:6379/0.") from None
        # Workers with other code would give other results, so they listen on another queue.
        self.queue = f"mse-workshop-{code_digest()[:16]}"
        self.celery = Celery("mse_workshop", broker=url, set_as_current=False)
        self.celery.conf.update(
            task_default_queue=self.queue,
            task_ignore_result=True,
            task_acks_late=True,
            task_publish_retry=False,
            accept_content=["json"],
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
        )

    @contextlib.contextmanager
    def reaching(self) -> Iterator[None]:
        try:
            yield
        except (redis.RedisError, OperationalError) as error:
            settings = self.redis.connection_pool.connection_kwargs
            raise UnavailableError(
                "Cannot reach Redis at {address} ({error}). Check that it is running.",
                address=settings.get("path") or f"{settings.get('host')}:{settings.get('port')}",
                error=type(error).__name__,
            ) from None


class RemoteWorkers:
    """Sends out only as many tasks as workers can start, so the order stays the queue's to set."""

    def __init__(self, url: str) -> None:
        self.spare = 0
        self._link = _Link(url)
        self._capacity: int | UnavailableError = 0
        self._closed = threading.Event()
        self._count_workers()
        threading.Thread(target=self._keep_counting, daemon=True).start()

    def capacity(self) -> int:
        if isinstance(self._capacity, UnavailableError):
            raise self._capacity.with_traceback(None)
        return self._capacity

    def run(self, task: bytes, wanted: Callable[[], bool], quick: bool) -> bytes:
        link, name = self._link, f"mse-workshop:task:{uuid.uuid4().hex}"
        with link.reaching():
            link.redis.set(f"{name}:wanted", 1, ex=_SILENCE_SECONDS)
            link.celery.send_task(_TASK, (name, task.decode(), quick), argsrepr=name)
            try:
                return self._await(name, wanted)
            finally:
                link.redis.delete(f"{name}:wanted")

    def close(self) -> None:
        self._closed.set()

    def _await(self, name: str, wanted: Callable[[], bool]) -> bytes:
        link, heard = self._link, time.monotonic()
        while wanted():
            link.redis.set(f"{name}:wanted", 1, ex=_SILENCE_SECONDS)
            if popped := link.redis.blpop([f"{name}:answer"], timeout=0.2):
                if popped[1] == _LOST:
                    raise WorkerLostError
                return bytes(popped[1])
            self.capacity()
            if link.redis.getdel(f"{name}:running") or link.redis.llen(link.queue):
                heard = time.monotonic()
            elif time.monotonic() - heard > _SILENCE_SECONDS:
                raise WorkerLostError
        raise CancelledError

    def _keep_counting(self) -> None:
        while not self._closed.wait(_BEAT_SECONDS):
            self._count_workers()

    def _count_workers(self) -> None:
        link = self._link
        try:
            with link.reaching():
                now = link.redis.time()[0]
                link.redis.zremrangebyscore(_WORKERS, 0, now - _SILENCE_SECONDS)
                alive = [name.decode().split() for name in link.redis.zrange(_WORKERS, 0, -1)]
        except UnavailableError as error:
            self._capacity = error
            return
        sizes = [int(size) for queue, size, _ in alive if queue == link.queue]
        self.spare = len(sizes)
        if sizes:
            self._capacity = sum(sizes)
        elif alive:
            self._capacity = UnavailableError(
                "The workers run another version of MSE Workshop, NumPy or SciPy. "
                "Install the same versions everywhere."
            )
        else:
            self._capacity = UnavailableError(
                "No worker is running. Start one with: mse-workshop worker --redis URL"
            )


def serve_as_worker(url: str, jobs: int) -> None:
    """Run a Celery worker whose threads hand tasks to the same warm processes as a local run."""
    link = _Link(url)
    with link.reaching():
        link.redis.ping()
    pool = ProcessPool(jobs, spare=1)
    pool.warm()
    identity = uuid.uuid4().hex

    def compute(name: str, task: str, quick: bool) -> None:
        def wanted() -> bool:
            with contextlib.suppress(redis.RedisError):
                link.redis.set(f"{name}:running", 1, ex=_SILENCE_SECONDS)
                return bool(link.redis.exists(f"{name}:wanted"))
            return False

        if wanted():
            try:
                message = pool.run(task.encode(), wanted, quick)
            except (WorkerLostError, CancelledError):
                message = _LOST
            link.redis.pipeline().rpush(f"{name}:answer", message).expire(
                f"{name}:answer", 30
            ).execute()

    def announce() -> None:
        while True:
            with contextlib.suppress(redis.RedisError):
                link.redis.zadd(_WORKERS, {f"{link.queue} {jobs} {identity}": link.redis.time()[0]})
            time.sleep(_BEAT_SECONDS)

    link.celery.task(name=_TASK)(compute)
    worker_ready.connect(
        lambda **_: threading.Thread(target=announce, daemon=True).start(), weak=False
    )
    try:
        link.celery.worker_main(
            [
                *("--quiet", "worker", "--pool=threads", f"--concurrency={jobs + 1}"),
                *("--loglevel=INFO", f"--hostname={identity[:8]}@%h"),
                *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            ]
        )
    finally:
        pool.close()
