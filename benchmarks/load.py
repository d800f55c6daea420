"""Plays rooms of clients against a server that it starts on loopback, and stops by itself."""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from benchmarks.room import MIX, Participant, Plan, Projector, Room
from tests.support.processes import COMMAND, Process, Redis, Server, until

PLANS = {
    "usual": Plan(clients=30, pause=5),
    "celery": Plan(clients=30, pause=5, seconds=60, celery=True),
    "full": Plan(clients=100, pause=20, joining=20),
    "watching": Plan(clients=100, pause=0, joining=20, seconds=50),
    "killed": Plan(clients=100, pause=20, joining=20, seconds=80, proposed=0.5, killed=True),
}
# After the last has joined, before processor time is counted
SETTLING_SECONDS = 5


@contextmanager
def serving(plan: Plan) -> Iterator[list[Process]]:
    """The server and, for Celery, a Redis and one worker with the same two places."""
    with ExitStack() as stack:
        home, settings = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        others: list[Process] = []
        if plan.celery:
            redis = stack.enter_context(Redis(home / "redis"))
            command = [*COMMAND, "worker", "--redis", redis.url]
            others = [redis, stack.enter_context(Process(command, home, MSE_WORKSHOP_AHEAD="1"))]
            until(redis.workers)
            settings = {"MSE_WORKSHOP_REDIS": redis.url}
        yield [stack.enter_context(Server(home, MSE_WORKSHOP_AHEAD="1", **settings)), *others]


def everything(programs: list[Process]) -> list[psutil.Process]:
    return [process for program in programs for process in program.family()]


def processor_seconds(programs: list[Process]) -> np.ndarray:
    """Of the web process, of all the server's processes, and of this script."""
    used = [sum(process.cpu_times()[:2]) for process in everything(programs)]
    return np.array([used[1], sum(used), time.process_time()])


def megabytes(programs: list[Process]) -> float:
    """Libraries that processes share are counted for each."""
    return sum(process.memory_info().rss for process in everything(programs)) / 1e6


def kill_and_check(server: Server, room: Room, people: list[Participant]) -> None:
    """Nobody may write again until what was stored has been compared with what they were told."""
    room.up.clear()
    server.kill()
    began = time.monotonic()
    server.start()
    stored = room.stored()
    lost = [one.name for one in people if not one.finds_own_in(stored)]
    proposals = sum(one.proposal.acknowledged is not None for one in people)
    ballots = sum(bool(one.ballot.acknowledged) for one in people)
    print(
        f"killed, and back in {time.monotonic() - began:.1f} s: of {proposals} proposals and "
        f"{ballots} ballots that were acknowledged, {len(lost)} were lost"
    )
    room.faults += [f"lost the work of {name}" for name in lost]
    room.up.set()


def play(plan: Plan) -> list[str]:
    with serving(plan) as programs, ThreadPoolExecutor(2 * plan.clients + 2) as threads:
        server = programs[0]
        room = Room(server.url, plan)
        people = [Participant(room, number) for number in range(plan.clients)]
        everyone = [Projector(room), *people]
        running = [threads.submit(job) for one in everyone for job in (one.play, one.listen)]
        time.sleep(min(plan.joining + SETTLING_SECONDS, plan.seconds / 2))
        memory = [megabytes(programs)]
        if plan.killed:
            time.sleep(room.left / 2)
            kill_and_check(server, room, people)
        before, began = processor_seconds(programs), time.monotonic()
        while room.left > 0:
            time.sleep(min(2, room.left))
            memory.append(megabytes(programs))
        cores = (processor_seconds(programs) - before) / (time.monotonic() - began)
        for job in running:
            job.result()
        if plan.killed:
            stored = room.stored()
            room.faults += [f"at the end: {p.name}" for p in people if not p.finds_own_in(stored)]
    room.time_proposals()
    for what, times in sorted(room.waits.items()):
        median, p95 = np.quantile(times, [0.5, 0.95])
        print(f"{what}: {len(times)} times, median {median:.2f} s, 95th percentile {p95:.2f} s")
    if changes := sum(len(room.waits.get(kind, ())) for kind in MIX):
        received = sum(one.client.received for one in people)
        print(f"received: {received / 1000 / changes:.0f} kB per change")
    print("cores in use: web process {:.3f}, server {:.3f}, this script {:.3f}".format(*cores))
    print(f"memory of the server's processes: at most {max(memory):.0f} MB, last {memory[-1]:.0f}")
    print(f"unanswered or lost: {len(room.faults)}", *room.faults[:10], sep="\n    ", flush=True)
    return room.faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--room", action="append", choices=PLANS, help="by default, each in turn")
    parser.add_argument("--clients", type=int, choices=range(1, 200), metavar="1-199")
    parser.add_argument("--seconds", type=int, choices=range(1, 601), metavar="1-600")
    parser.add_argument("--replicates", type=int, choices=(50, 100))
    asked = {name: value for name, value in vars(parser.parse_args()).items() if value}
    faults = []
    for name in asked.pop("room", PLANS):
        print(f"\n{name}: {(plan := replace(PLANS[name], **asked))}", flush=True)
        faults += play(plan)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
