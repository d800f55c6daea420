"""Plays a room of clients against a server that it starts on loopback, and stops by itself."""

import argparse
import random
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import requests

from tests.support.client import Client
from tests.support.processes import Server

# Each class of rule: its share of the changes, its slider, and that slider's range
MIX = {
    "index": (0.8, "lambda2", (60, 300)),
    "production": (0.12, "u_ref", (0.03, 0.12)),
    "catch-age": (0.08, "u_ref", (0.03, 0.12)),
}
PAUSE_SECONDS = 5
GIVE_UP_SECONDS = 60

waits: dict[str, list[float]] = defaultdict(list)
unanswered: list[str] = []


def play(url: str, number: int, end: float, replicates: int) -> int:
    """Change a slider about every five seconds, but never before the last answer is drawn."""
    chance = random.Random(number)
    client = Client(url).open("/procedures")
    due = time.monotonic() + chance.uniform(0, PAUSE_SECONDS)
    while due < end:
        time.sleep(max(due - time.monotonic(), 0))
        kind = chance.choices(list(MIX), [share for share, *_ in MIX.values()])[0]
        _, slider, limits = MIX[kind]
        # Values never repeat, so that the store cannot answer.
        value = chance.uniform(*limits)
        client.view |= {"draft.kind": kind, f"draft.{kind}.{slider}": value}
        client.view["replicates"] = str(replicates)
        began = time.monotonic()
        try:
            report = client.settle(deadline=began + GIVE_UP_SECONDS)
            if report["error"] or report["follow"] or report["stale"]:
                unanswered.append(f"{kind}: {report['error'] or 'no answer in time'}")
            else:
                waits[kind].append(time.monotonic() - began)
        except requests.RequestException as error:
            unanswered.append(f"{kind}: {error}")
        due = max(began + PAUSE_SECONDS * chance.uniform(0.6, 1.4), time.monotonic())
    return client.received


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=30, choices=range(1, 101), metavar="1-100")
    parser.add_argument("--seconds", type=int, default=120, choices=range(1, 601), metavar="1-600")
    parser.add_argument("--replicates", type=int, default=100, choices=(50, 100))
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        Client(server.url).open("/").settle()
        end, memory = time.monotonic() + asked.seconds, []
        with ThreadPoolExecutor(asked.clients) as room:
            players = [
                room.submit(play, server.url, n, end, asked.replicates)
                for n in range(asked.clients)
            ]
            for _ in range(8):
                time.sleep(asked.seconds / 8)
                memory.append(sum(p.memory_info().rss for p in server.family()) / 1e6)
        received = sum(player.result() for player in players)
    for kind, times in waits.items():
        median, p95 = np.quantile(times, [0.5, 0.95])
        print(f"{kind}: {len(times)} changes, median {median:.2f} s, 95th percentile {p95:.2f} s")
    print(f"unanswered: {len(unanswered)}", *unanswered[:10], sep="\n    ")
    print(f"received: {received / 1000 / sum(map(len, waits.values())):.0f} kB per change")
    print("memory of all processes, through the run (MB):", *(f"{m:.0f}" for m in memory))
    return bool(unanswered)


if __name__ == "__main__":
    sys.exit(main())
