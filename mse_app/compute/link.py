"""What a dashboard and its remote workers agree on. They share Redis, and no disk.

Celery carries the task. Short-lived Redis keys carry the rest, because Celery alone takes an
hour to notice a killed worker, and cannot stop a task that is running in a thread:

- `WORKERS` lists the workers that have lately announced themselves.
- `wanted_key` exists for as long as the sender wants a task.
- Each sender has one inbox, a list to which workers add `letter`s about its tasks.
"""

import contextlib
from collections.abc import Iterator
from enum import Enum
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import OperationalError

from mse_app.compute.job import code_digest
from mse_app.limits import UnavailableError
from mse_core.messages import InputError

TASK = "mse_workshop.compute"
WORKERS = "mse-workshop:workers"
BEAT_SECONDS = 0.5
SILENCE_SECONDS = 4
# However many tasks are running. No task holds one while it waits.
_CONNECTIONS = 8


class News(Enum):
    HELD = b"held"
    ADVANCED = b"advanced"
    LOST = b"lost"
    ANSWER = b"answer"


def wanted_key(name: str) -> str:
    return f"mse-workshop:wanted:{name}"


def letter(name: str, news: News, answer: bytes = b"") -> bytes:
    return b" ".join([name.encode(), news.value, answer])


def read_letter(text: bytes) -> tuple[str, News, bytes]:
    name, news, answer = text.split(b" ", 2)
    return name.decode(), News(news), answer


class Link:
    """The connections of either end."""

    def __init__(self, url: str) -> None:
        patience = {"socket_connect_timeout": 2, "socket_timeout": 10}
        try:
            # The usual pool does not wait for a free connection: it fails as if Redis were down.
            pool = redis.BlockingConnectionPool.from_url(
                url, max_connections=_CONNECTIONS, timeout=None, **patience
            )
        except ValueError:
            raise InputError("The Redis URL must look like redis://HOST:6379/0.") from None
        self.redis: Any = redis.Redis(connection_pool=pool)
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
            worker_enable_prefetch_count_reduction=False,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_pool_limit=_CONNECTIONS // 2,
            # kombu's Redis QoS.ack frees a worker's place only after a write to Redis, so a task
            # that ends in an outage keeps its place for ever. With none left, the worker stops
            # reading, and never learns that it should reconnect. Plain acks stay in the worker.
            broker_transport_options={"ack_emulation": False, **patience},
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
