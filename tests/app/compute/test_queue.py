"""The queue, with real worker processes."""

import os
import signal
from contextlib import closing

import numpy as np
import psutil
import pytest

from mse_app import limits
from mse_app.compute import job as job_module
from mse_app.compute.ahead import FEW_SCREENS, Prefetcher
from mse_app.compute.jobs.fitting import Building
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.order import Order
from mse_app.compute.pool import ProcessPool
from mse_app.compute.queue import JobQueue
from mse_app.compute.store import ResultStore
from mse_core import InputError, evaluate
from mse_core.importing.build import StockRequest
from tests.support.processes import pool_workers, until


@pytest.fixture
def queue():
    with closing(JobQueue(ResultStore(None, 0), ProcessPool(1, spare=1))) as opened:
        yield opened


@pytest.fixture
def job(stock):
    def make(procedure="index", **changes):
        usual = {"scenarios": stock.scenarios[:1], "years": 10, "seed": 1, "replicates": 25}
        return Simulation.parse({"stock": stock, "procedure": procedure, **usual, **changes})

    return make


@pytest.fixture
def endless(job):
    """A job whose first task alone would take minutes."""
    return job("catch-age", years=500, replicates=400)


def place(queue, *jobs, client="a"):
    queue.add(order := Order(client), jobs)
    return order


def finish(queue, order):
    queue.wait(order, 120)
    assert order.error is None and not order.waiting
    return order.results


def own_workers():
    return pool_workers(psutil.Process().children())


def test_identical_requests_share_one_computation(queue, job):
    first = place(queue, job("production:u_ref=0.1"))
    second = place(queue, job("production:rho=0.8,u_ref=0.10"), client="b")
    queue.release(first)
    assert len(finish(queue, second)) == 1
    assert queue.started == {"slow": 1}


@pytest.mark.skipif(not hasattr(os, "nice"), reason="Windows has no niceness")
def test_model_fits_yield_the_cores_to_quick_tasks(job):
    def busiest(task):
        before = {worker: worker.cpu_times().user for worker in own_workers()}
        finish(queue, place(queue, task))
        return max(before, key=lambda worker: worker.cpu_times().user - before[worker])

    pool = ProcessPool(1, spare=1)
    pool.warm()
    with closing(JobQueue(ResultStore(None, 0), pool)) as queue:
        until(lambda: all(worker.nice() > os.nice(0) for worker in own_workers()))
        slow, quick = busiest(job("production", years=60)), busiest(job(years=500))
        assert quick.nice() < slow.nice()


def test_more_replicates_reuse_the_first_ones(queue, job, stock):
    early = finish(queue, place(queue, job(replicates=50)))
    more = job(replicates=90)
    assert more.runs(early)["S1"].replicates == 50
    order = Order("a")
    with queue._changed:
        queue.add(order, [more])
        assert order.progress == (2, 4)
    direct = evaluate(stock, "index", scenarios="S1", replicates=90, years=10).runs["S1", "index"]
    np.testing.assert_allclose(more.runs(finish(queue, order))["S1"].catch, direct.catch, 1e-12)


def test_a_superseded_request_stops(queue, job, endless):
    order = place(queue, endless)
    assert queue.load() == (1, 15)
    queue.release(order)
    until(lambda: queue.load() == (0, 0), seconds=30)
    assert finish(queue, place(queue, job("production")))
    assert queue.started == {"slow": 2}


def test_a_quick_job_does_not_wait_behind_slow_ones(queue, job, endless):
    slow = place(queue, endless)
    assert finish(queue, place(queue, job()))
    assert not slow.results


def test_one_browser_cannot_starve_another(queue, job):
    greedy = place(queue, *(job("production", seed=seed, years=40) for seed in range(40)))
    finish(queue, place(queue, job("production:u_ref=0.1"), client="b"))
    assert len(greedy.results) < 10


def test_a_killed_workers_task_is_run_again(queue, job, stock):
    finish(queue, place(queue, job()))
    [worker] = own_workers()
    worker.suspend()
    order = place(queue, slow := job("catch-age"))
    queue.wait(order, 0.3)
    os.kill(worker.pid, signal.SIGKILL)
    direct = evaluate(stock, "catch-age", scenarios="S1", replicates=25, years=10)
    found = slow.runs(finish(queue, order))["S1"]
    np.testing.assert_allclose(found.catch, direct.runs["S1", "catch-age"].catch, 1e-9)
    assert queue.started["slow"] == 2


def test_a_task_that_keeps_killing_workers_ends_with_a_message(queue, endless):
    order = place(queue, endless)

    def kill():
        for worker in own_workers():
            worker.kill()
        queue.wait(order, 0.3)
        return order.error

    assert "died 3 times" in str(until(kill))


def test_a_workers_refusal_reaches_the_user_and_is_not_stored(queue, job, stock):
    unfitted = job(scenarios=[stock.scenarios[0].replace(deviations=None)])
    queue.wait(order := place(queue, unfitted), 60)
    assert "S1 has not been fitted" in str(order.error)
    assert queue.store.get(unfitted.keys[0]) is None


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MAX_QUEUED_TASKS", "queue is full"), ("MAX_TASKS_PER_BROWSER", "fewer replicates")],
)
def test_past_a_limit_it_refuses_at_once(queue, endless, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        place(queue, endless)
    assert queue.load() == (0, 0)


def test_keys_cover_all_that_decides_a_result(job, stock, monkeypatch):
    changed = [
        job(),
        job("index:lambda1=0.6"),
        job(seed=2),
        job(years=11),
        job(keep_assessments=True),
        job(scenarios=[stock.scenarios[0].replace(stresses={"overage": 0.1})]),
        job(stock=stock.replace(biology=stock.biology.replace(recruitment_sd=0.6))),
    ]
    keys = {one.keys for one in changed}
    monkeypatch.setattr(job_module, "code_digest", lambda: "other code")
    assert len(keys | {job().keys}) == len(changed) + 1


def test_the_codes_digest_follows_the_model(tmp_path, monkeypatch):
    monkeypatch.setattr(job_module.mse_core, "__file__", str(tmp_path / "__init__.py"))
    digests = set()
    for source in ("M = 0.08", "M = 0.09"):
        (tmp_path / "model.py").write_text(source)
        digests.add(job_module.code_digest.__wrapped__())
    assert len(digests) == 2


def test_an_import_tells_how_far_it_has_come(queue):
    order = place(queue, Building(request=StockRequest(values={"depletion": 0.3})))
    seen = set()
    until(lambda: seen.add(order.progress[0]) or order.settled)
    assert any(0 < share < 1 for share in seen)
    assert order.progress == (1, 1)


@pytest.mark.parametrize("procedure", ["index", "production", "catch-age", "msy"])
@pytest.mark.parametrize("replicates", [1, 60, 1000, 10_000])
def test_tasks_cover_each_part_once_and_open_with_a_small_one(job, stock, procedure, replicates):
    whole = job(procedure, scenarios=stock.scenarios, years=40, replicates=replicates)
    tasks = list(whole.tasks(whole.keys))
    assert sorted(key for task in tasks for key in task.keys) == sorted(whole.keys)
    assert tasks[0].opening and len(tasks) <= max(100, len(whole.keys) / 8)
    if replicates <= 60:
        assert tasks[0].seconds < 0.5 or len(tasks[0].keys) == 1


def test_a_guess_is_computed_ahead_and_then_costs_nothing(queue, job):
    guesses = [job("production:u_ref=0.1"), job("index")]
    Prefetcher(queue).expect("screen", guesses)
    until(lambda: all(queue.store.recall(key) for guess in guesses for key in guess.keys))
    assert place(queue, *guesses).settled
    assert queue.started == {"slow": 1, "quick": 1}


def test_a_guess_makes_way_for_real_work_however_often_and_then_goes_on(queue, job, endless):
    Prefetcher(queue).expect("screen", [endless])
    for turn in range(4):
        until(lambda turn=turn: queue.started["slow"] == 2 * turn + 1)
        assert finish(queue, place(queue, job("production", seed=turn)))
    until(lambda: queue.started["slow"] == 9)


def test_new_guesses_replace_a_screens_last(queue, job, endless):
    prefetcher = Prefetcher(queue)
    prefetcher.expect("screen", [endless])
    until(lambda: queue.started["slow"])
    prefetcher.expect("screen", [better := job("production")])
    until(lambda: queue.store.recall(better.keys[0]) and queue.load() == (0, 0))


def test_in_a_crowd_only_the_projector_is_guessed_for(queue, job, endless):
    busy, prefetcher = place(queue, endless), Prefetcher(queue)
    prefetcher.expect("projector", [shown := job(seed=99)], projector=True)
    for phone in range(FEW_SCREENS + 1):
        prefetcher.expect(phone, [job(seed=phone)])
    queue.release(busy)
    until(lambda: queue.store.recall(shown.keys[0]) and prefetcher._next_up() is None)
    assert queue.started["quick"] == 1
