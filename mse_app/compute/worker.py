"""A Celery worker, whose threads hand tasks to the same warm processes as a local run."""

import contextlib
import logging
import signal
import threading
import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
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


@dataclass(eq=False)
class _Errand:
    """One task, and what its sender is to be told of it."""

    inbox: str
    name: str
    wanted: bool = True
    news: News = News.HELD
    share: float = 0.0

    def advanced(self, share: float) -> None:
        self.news, self.share = News.ADVANCED, share

    def latest(self) -> bytes:
        news, self.news = self.news, News.HELD
        return letter(self.name, news, b"%f" % self.share)


def _tell(link: Link, letters: Mapping[_Errand, bytes]) -> None:
    """Also learns which tasks are still wanted. After an outage none is, as all are sent again."""
    batch = link.redis.pipeline()
    for errand, text in letters.items():
        batch.rpush(errand.inbox, text).expire(errand.inbox, _INBOX_SECONDS)
        batch.exists(wanted_key(errand.name))
    try:
        wanted = batch.execute()[2::3]
    except redis.RedisError:
        wanted = [False] * len(letters)
    for errand, still in zip(letters, wanted, strict=True):
        if not still:
            errand.wanted = False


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
    in_hand: set[_Errand] = set()

    def compute(inbox: str, name: str, task: str, quick: bool) -> None:
        in_hand.add(errand := _Errand(inbox, name))
        try:
            _tell(link, {errand: errand.latest()})
            if errand.wanted:
                answer = pool.run(task.encode(), quick, lambda: errand.wanted, errand.advanced)
                _tell(link, {errand: letter(name, News.ANSWER, answer)})
        except (WorkerLostError, CancelledError):
            _tell(link, {errand: letter(name, News.LOST)})
        finally:
            in_hand.remove(errand)

    def report() -> None:
        """For all tasks at once. Were each to queue for a connection, some would seem dead."""
        while True:
            _tell(link, {errand: errand.latest() for errand in in_hand.copy() if errand.wanted})
            time.sleep(_ASKING_SECONDS)

    def announce() -> None:
        while True:
            with contextlib.suppress(redis.RedisError):
                link.redis.zadd(WORKERS, {f"{link.queue} {jobs} {identity}": link.redis.time()[0]})
            time.sleep(BEAT_SECONDS)

    threading.Thread(target=report, daemon=True).start()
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
