"""Remote work through a real Redis that stops, and through a worker with very many places."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import numpy as np
import pytest

from mse_app.compute import queue as queue_module
from mse_app.compute import remote
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.order import Order
from mse_app.compute.queue import JobQueue
from mse_app.compute.remote import RemoteWorkers
from mse_app.compute.store import ResultStore
from mse_app.limits import UnavailableError
from mse_core import evaluate
from tests.support.processes import (
    COMMAND,
    Process,
    Redis,
    ended,
    pool_workers,
    program_after,
    until,
)

PLACES = 150
# In place of 150 processes. No task ends until all have begun.
CROWDED = f"""
import threading, time
import mse_app.compute.worker
begun = set()
class Pool:
    def __init__(self, *_, **__): pass
    warm = close = __init__
    def run(self, task, quick, wanted, advanced):
        begun.add(task)
        while len(begun) < {PLACES} and wanted():
            time.sleep(0.1)
        return task[::-1] if wanted() else b"dropped"
mse_app.compute.worker.ProcessPool = Pool
"""


class Rig:
    def __init__(self, store, worker, stock):
        self.store, self.worker, self.stock, self.seed = store, worker, stock, 0
        self.workers = RemoteWorkers(store.url)
        self.queue = JobQueue(ResultStore(None, 0), self.workers)

    def fill(self):
        """Hold a task in each of the worker's places, with more of them queued."""
        until(lambda: capacity(self.workers))
        self.seed += 1
        usual = {"stock": self.stock, "scenarios": self.stock.scenarios[:1], "seed": self.seed}
        self.jobs = {
            name: Simulation.parse({"procedure": name, "years": 4, "replicates": 3, **usual})
            for name in ("production", "production:u_ref=0.1", "index", "index:lambda1=0.6")
        }
        for process in pool_workers(self.worker.family()):
            process.suspend()
        self.order = Order("a")
        self.queue.add(self.order, list(self.jobs.values()))
        until(lambda: [sent.taken for sent in self.workers._sent.copy().values()] == [True, True])

    def thaw(self):
        for process in pool_workers(self.worker.family()):
            process.resume()

    def hindrance(self):
        return str(self.queue.hindrance(self.order) or "")

    def assert_finishes(self):
        until(lambda: self.queue.wait(self.order, 0.2) or self.order.settled)
        assert self.order.error is None
        settings = {"scenarios": "S1", "replicates": 3, "years": 4, "seed": self.seed}
        direct = evaluate(self.stock, list(self.jobs), **settings).runs
        for name, job in self.jobs.items():
            found = job.runs(self.order.results)["S1"]
            np.testing.assert_allclose(found.catch, direct["S1", name].catch, 1e-9)

    def tasks_in_hand(self):
        log = self.worker.log.read_text()
        return log.count("] received") - log.count("] succeeded")


def capacity(workers):
    with suppress(UnavailableError):
        return workers.capacity()


def worker(url, home, jobs=1, program=COMMAND):
    return Process([*program, "worker", "--redis", url, "--jobs", jobs], home)


@pytest.fixture(scope="module")
def rig(tmp_path_factory, stock):
    home = tmp_path_factory.mktemp("outages")
    with Redis(home / "redis") as store, worker(store.url, home) as working:
        made = Rig(store, working, stock)
        with closing(made.queue):
            yield made


def test_work_resumes_when_every_task_ended_while_redis_was_down(rig):
    for _ in range(2):
        rig.fill()
        rig.store.kill()
        until(lambda: "Cannot reach Redis" in rig.hindrance())
        rig.thaw()
        until(lambda: not rig.tasks_in_hand())
        rig.store.start()
        rig.assert_finishes()


def test_restarts_in_the_middle_of_a_task_are_not_blamed_on_the_task(rig):
    rig.fill()
    for _ in range(4):
        rig.store.kill()
        rig.store.start()
        until(rig.store.workers)
    rig.thaw()
    rig.assert_finishes()


def test_a_worker_that_announces_itself_but_does_nothing_is_noticed(rig, monkeypatch):
    monkeypatch.setattr(queue_module, "STALL_SECONDS", 1)
    rig.fill()
    until(lambda: "no progress" in rig.hindrance())
    rig.thaw()
    rig.assert_finishes()
    assert not rig.hindrance()


def test_a_long_outage_ends_the_request_and_the_next_one_works(rig, monkeypatch):
    monkeypatch.setattr(remote, "OUTAGE_SECONDS", 1)
    rig.fill()
    rig.store.kill()
    assert "Cannot reach Redis" in str(until(lambda: rig.order.error))
    rig.thaw()
    until(lambda: rig.queue.load() == (0, 0) and not rig.tasks_in_hand())
    rig.store.start()
    rig.fill()
    rig.thaw()
    rig.assert_finishes()


def test_over_a_hundred_places_work_at_once(tmp_path):
    tasks = [b"task %d" % number for number in range(PLACES)]
    deadline = time.monotonic() + 90

    def run(task):
        return workers.run(task, False, lambda: time.monotonic() < deadline, lambda *_: None)

    with (
        Redis(tmp_path / "redis") as store,
        worker(store.url, tmp_path, PLACES, program_after(CROWDED)) as working,
        closing(RemoteWorkers(store.url)) as workers,
        ThreadPoolExecutor(PLACES) as pool,
    ):
        assert until(lambda: capacity(workers)) == PLACES
        assert list(pool.map(run, tasks)) == [task[::-1] for task in tasks]
        assert len(store.process.net_connections()) < 40
        assert working.log.read_text().count("] received") == PLACES


def test_a_hangup_ends_a_worker_and_its_processes(rig):
    family = rig.worker.family()
    rig.worker.process.send_signal(signal.SIGHUP)
    until(lambda: ended(family))
    rig.worker.process.wait()
    rig.worker.start()
