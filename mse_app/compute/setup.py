"""Builds the queue that the settings ask for."""

from mse_app import settings
from mse_app.compute.open_files import allow_open_files
from mse_app.compute.pool import ProcessPool
from mse_app.compute.queue import JobQueue, Workers
from mse_app.compute.store import ResultStore


def open_queue(*, live: bool, jobs: int | None = None, cache: bool = True) -> JobQueue:
    """A `live` queue serves a room: it starts its processes now, with a spare for quick tasks."""
    allow_open_files()
    store = ResultStore(settings.cache_folder() if cache else None, settings.store_bytes())
    workers: Workers
    if url := settings.redis_url():
        # Celery takes a while to import, and most people never need it.
        from mse_app.compute.remote import RemoteWorkers

        workers = RemoteWorkers(url)
    else:
        workers = ProcessPool(jobs or settings.jobs(), spare=int(live))
        if live:
            workers.warm()
    return JobQueue(store, workers)
