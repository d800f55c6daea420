"""A Celery worker, whose threads hand tasks to the same warm processes as a local run."""

import contextlib
import logging
import signal
import threading
import time
import uuid
from typing import Any

import redis
from celery.signals import worker_ready
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from mse_app.compute.link import BEAT_SECONDS, TASK, WORKERS, Link, News, letter, wanted_key
from mse_app.compute.open_files import allow_open_files
from mse_app.compute.pool import ProcessPool
from mse_app.compute.wire import CancelledError, WorkerLostError

logger = logging.getLogger(__name__)

_ASKING_SECONDS = 0.2
_INBOX_SECONDS = 30


class _Errand:
    """One task, and what its sender is told of it."""

    def __init__(self, link: Link, inbox: str, name: str) -> None:
        self._link, self._inbox, self._name = link, inbox, name
        self._news, self._wanted, self._ask_at = News.HELD, True, 0.0
        self._share = 0.0

    def advanced(self, share: float) -> None:
        self._news, self._share = News.ADVANCED, share

    def wanted(self) -> bool:
        if self._wanted and time.monotonic() > self._ask_at:
            self._wanted = self.tell(self._news, b"%f" % self._share)
            self._news, self._ask_at = News.HELD, time.monotonic() + _ASKING_SECONDS
        return self._wanted

    def tell(self, news: News, answer: bytes = b"") -> bool:
        """Whether the task is still wanted. After an outage it is not, as it is sent again."""
        batch = self._link.redis.pipeline()
        batch.rpush(self._inbox, letter(self._name, news, answer))
        batch.expire(self._inbox, _INBOX_SECONDS).exists(wanted_key(self._name))
        try:
            return bool(batch.execute()[-1])
        except redis.RedisError:
            return False


def _consumer() -> type:
    hangup = getattr(signal, "SIGHUP", None)
    usual = signal.getsignal(hangup) if hangup else None

    class PatientConsumer(Consumer):  # type: ignore[misc]
        def start(self) -> None:
            # Celery has just made SIGHUP mean "restart". It must end us, unless under nohup.
            if hangup:
                signal.signal(hangup, usual)
            super().start()

        def ensure_connected(self, conn: Any) -> Any:
            """Celery would wait up to 30 seconds between tries, and exit after 100."""

            def failed(error: Exception, wait: float) -> None:
                if not wait:
                    logger.warning("Waiting for Redis: %s", error)

            pace = {"interval_start": 0, "interval_step": 1, "interval_max": 1}
            conn.ensure_connection(failed, max_retries=None, callback=maybe_shutdown, **pace)
            return super().ensure_connected(conn)

    return PatientConsumer


def serve_as_worker(url: str, jobs: int) -> None:
    link = Link(url)
    with link.reaching():
        link.redis.ping()
    allow_open_files()
    pool = ProcessPool(jobs, spare=1)
    pool.warm()
    identity = uuid.uuid4().hex

    def compute(inbox: str, name: str, task: str, quick: bool) -> None:
        errand = _Errand(link, inbox, name)
        if errand.wanted():
            try:
                answer = pool.run(task.encode(), quick, errand.wanted, errand.advanced)
            except (WorkerLostError, CancelledError):
                errand.tell(News.LOST)
            else:
                errand.tell(News.ANSWER, answer)

    def announce() -> None:
        while True:
            with contextlib.suppress(redis.RedisError):
                link.redis.zadd(WORKERS, {f"{link.queue} {jobs} {identity}": link.redis.time()[0]})
            time.sleep(BEAT_SECONDS)

    link.celery.task(name=TASK)(compute)
    link.celery.conf.worker_consumer = _consumer()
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
