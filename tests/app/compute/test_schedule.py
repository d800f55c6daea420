"""The order of work, on a pretend clock and with jobs that only say what they cost."""

import random

import pytest

from mse_app.compute.job import Job
from mse_app.compute.order import Order, Urgency
from mse_app.compute.schedule import Schedule


class Work(Job):
    name: str
    cost: float
    plain: bool = False
    seconds = property(lambda self: self.cost)
    quick = property(lambda self: self.plain)
    family = property(lambda self: self.name)

    def compute(self, check):
        raise AssertionError


class Bench:
    def __init__(self):
        self.now = 0.0
        self.schedule = Schedule(lambda: self.now)

    def ask(self, name, count, cost=0.1, urgency=Urgency.USUAL, order=None, plain=False):
        order = order or Order(name, urgency)
        jobs = [Work(name=name, cost=cost, plain=plain) for _ in range(count)]
        tasks = self.schedule.enter(jobs, lambda job: job is jobs[0])
        order.waiting |= set(tasks)
        self.schedule.request(order, set(tasks))
        return order

    def start(self, capacity=1, spare=0):
        return (task := self.schedule.take(capacity, spare)) and task.job.name

    def run(self, count):
        """So many tasks on one core, by name."""
        names = ""
        while len(names) < count and (task := self.schedule.take(1, 0)):
            self.now += task.seconds
            self.schedule.running.remove(task)
            for order in task.orders:
                order.waiting.remove(task)
            names += task.job.name
        return names


@pytest.fixture
def bench():
    return Bench()


def test_first_blocks_come_first_and_then_the_least_remaining_work(bench):
    for name, count in (("a", 5), ("b", 2), ("c", 3)):
        bench.ask(name, count)
    assert bench.run(99) == "bca" + "b" + "cc" + "aaaa"


def test_work_that_is_nearly_done_is_not_overtaken_by_a_shorter_job(bench):
    bench.ask("a", 6)
    assert bench.run(5) == "aaaaa"
    bench.ask("b", 3)
    assert bench.run(99) == "babb"


def test_the_projector_goes_first_but_nobody_waits_for_its_second_block(bench):
    bench.ask("a", 2)
    bench.ask("p", 6, urgency=Urgency.PROJECTOR)
    assert bench.run(99) == "pa" + "ppppp" + "a"


def test_a_screens_first_request_is_finished_before_its_older_background(bench):
    background = bench.ask("b", 4)
    bench.run(1)
    redrawn = bench.ask("s", 5)
    redrawn.waiting |= background.waiting
    bench.schedule.request(redrawn, set(background.waiting))
    background.released = True
    assert bench.run(99) == "sssssbbb"


@pytest.mark.parametrize("urgency", [Urgency.USUAL, Urgency.PROJECTOR])
def test_a_flood_of_small_work_leaves_a_fifth_of_the_time_to_large_jobs(bench, urgency):
    for name in "ABCDEFGHIJ":
        bench.ask(name, 100, cost=0.3)
    chance, served = random.Random(1), ""
    while bench.now < 200:
        if served[-1:] in "s":
            bench.ask("s", 1, chance.uniform(0.05, 0.2), urgency)
        served += bench.run(1)
    counts = [served.count(name) for name in "ABCDEFGHIJ"]
    assert max(counts) - min(counts) <= 2
    assert 0.3 * sum(counts) / bench.now == pytest.approx(0.2, abs=0.02)


def test_slow_work_leaves_the_spare_place_to_quick_work(bench):
    bench.ask("a", 5)
    assert [bench.start(2, 1) for _ in range(3)] == ["a", "a", None]
    bench.ask("q", 2, plain=True)
    assert [bench.start(2, 1) for _ in range(2)] == ["q", None]


def test_short_fits_take_the_spare_place_while_long_work_holds_the_others(bench):
    bench.ask("L", 3, cost=20)
    assert [bench.start(2, 1) for _ in range(3)] == ["L", "L", None]
    bench.ask("a", 1)
    assert bench.start(2, 1) == "a"


def test_a_guess_runs_only_while_nobody_waits_and_never_in_the_spare_place(bench):
    bench.ask("g", 3, cost=0.01, urgency=Urgency.GUESS, plain=True)
    real = bench.ask("a", 1, cost=1)
    assert [bench.start(2, 1) for _ in range(2)] == ["a", None]
    bench.schedule.running.clear()
    real.waiting.clear()
    assert [bench.start(2, 1) for _ in range(3)] == ["g", "g", None]


def test_costs_are_learnt_but_not_from_one_slow_start(bench):
    job = Work(name="mine", cost=0.1, plain=True)
    bench.schedule.learn(job, 8)
    assert bench.schedule.seconds(job) == 0.1
    bench.schedule.learn(job, 2)
    assert bench.schedule.seconds(job) == 2
    # It called itself quick, but no longer gets the spare place.
    bench.ask("a", 1)
    bench.start(1, 1)
    bench.ask("mine", 1, plain=True)
    assert bench.start(1, 1) is None
