"""A real Redis and real Celery workers, each with a home folder of its own."""

import re
import subprocess
from contextlib import closing

import pytest

from mse_app.cli.output import compute
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.queue import JobQueue
from mse_app.compute.remote import RemoteWorkers
from mse_app.compute.store import ResultStore
from tests.support.client import Client
from tests.support.processes import (
    COMMAND,
    Process,
    Redis,
    Server,
    command,
    environment,
    free_port,
    until,
)

RUN = ("run", "--no-cache", "--procedure", "catch-age", "--procedure", "index", "--years", "1-15")


@pytest.fixture
def store(tmp_path):
    with Redis(tmp_path / "redis") as running:
        yield running


@pytest.fixture
def url(store):
    return store.url


def worker(url, home):
    return Process([*COMMAND, "worker", "--redis", url, "--jobs", 1], home)


def tasks(process, verb):
    return len(re.findall(rf"Task .* {verb}", process.log.read_text()))


@pytest.mark.slow
def test_two_workers_give_the_local_results_even_if_one_is_killed(store, url, tmp_path):
    local = command(tmp_path, *RUN)
    with worker(url, tmp_path / "one") as one, worker(url, tmp_path / "two") as two:
        until(lambda: store.workers() == 2)
        remote = command(tmp_path, *RUN, MSE_WORKSHOP_REDIS=url)
        assert (remote.returncode, remote.stdout) == (0, local.stdout)

        until(lambda: sum(tasks(w, "succeeded") for w in (one, two)) == 3)
        # Frozen processes make sure that the kill comes in the middle of a task.
        computing = {w: w.family()[1:] for w in (one, two)}
        for process in computing[one] + computing[two]:
            process.suspend()
        env = environment(tmp_path, MSE_WORKSHOP_REDIS=url)
        with subprocess.Popen([*COMMAND, *RUN], env=env, stdout=subprocess.PIPE, text=True) as run:
            busy = until(
                lambda: [w for w in (one, two) if tasks(w, "received") > tasks(w, "succeeded")]
            )
            busy[0].kill()
            for process in computing[two if busy[0] is one else one]:
                process.resume()
            assert run.communicate(timeout=120)[0] == local.stdout
        assert sum(tasks(w, "received") for w in (one, two)) > 6
    assert not list((tmp_path / "one").glob("cache")) and not list((tmp_path / "two").glob("cache"))


def test_a_worker_gives_the_very_bytes_of_each_compiled_assessment(store, url, tmp_path, stock):
    asked = {"stock": stock, "scenarios": stock.scenarios[:2], "years": 4, "seed": 1}
    kinds = ("production", "catch-age", "msy")
    jobs = [Simulation.parse(asked | {"procedure": kind, "replicates": 50}) for kind in kinds]
    with worker(url, tmp_path):
        until(store.workers)
        with closing(JobQueue(ResultStore(None, 0), RemoteWorkers(url))) as queue:
            remote = compute(queue, jobs, quiet=True)
    local = [task for job in jobs for task in job.tasks(job.keys)]
    assert remote == {k: v for t in local for k, v in zip(t.keys, t.compute(int), strict=True)}


def test_the_dashboard_says_when_there_is_no_worker_and_then_uses_one(url, tmp_path, server):
    ran = command(tmp_path, *RUN, MSE_WORKSHOP_REDIS=url)
    assert ran.returncode == 2 and "No worker is running" in ran.stderr
    with Server(tmp_path / "web", MSE_WORKSHOP_REDIS=url) as remote:
        client = Client(remote.url).keep_only("p1").open("/")
        report = client.settle()
        assert "mse-workshop worker" in report["error"] and report["retry"]
        with worker(url, tmp_path / "worker"):
            until(lambda: not client.settle()["error"])
        assert len(remote.family()) == 2
    local = Client(server.url).keep_only("p1").open("/")
    local.settle()
    assert client.shown["draft-ahead"] == local.shown["draft-ahead"]


def test_an_absent_redis_is_named(tmp_path):
    port = free_port()
    ran = command(tmp_path, *RUN, MSE_WORKSHOP_REDIS=f"redis://:secret@127.0.0.1:{port}/0")
    assert ran.returncode == 2 and f"Cannot reach Redis at 127.0.0.1:{port}" in ran.stderr
    assert "secret" not in ran.stderr
