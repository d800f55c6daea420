"""Plays a room of clients against a server that it starts on loopback, and stops by itself."""

import argparse
import random
import sys
import tempfile
import threading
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
NEWS_SECONDS = 0.4
PROPOSED_SHARE = 0.1
GIVE_UP_SECONDS = 60

waits: dict[str, list[float]] = defaultdict(list)
unanswered: list[str] = []
proposed: list[float] = []


def listen(client: Client, end: float) -> None:
    """Ask for news as a browser in a shared workshop does."""
    while time.monotonic() < end:
        try:
            client.news()
        except requests.RequestException as error:
            unanswered.append(f"news: {error}")
        time.sleep(NEWS_SECONDS)


def project(projector: Client, end: float) -> None:
    """Redraw the trade-off plot on each proposal, and time how long they took to appear."""
    seen = 0
    while time.monotonic() < end:
        if (count := projector.news()["contributions"]) > seen:
            seen, waiting = count, [proposed.pop() for _ in range(len(proposed))]
            projector.settle(deadline=time.monotonic() + GIVE_UP_SECONDS)
            waits["proposal to projector"] += [time.monotonic() - at for at in waiting]
        time.sleep(NEWS_SECONDS)


def play(url: str, code: str, number: int, end: float, replicates: int) -> int:
    """Change a slider about every five seconds, but never before the last answer is drawn."""
    chance = random.Random(number)
    client, began = Client(url, frugal=True), time.monotonic()
    client.join(code, f"Person {number}").open("/")
    waits["joining"].append(time.monotonic() - began)
    threading.Thread(target=listen, args=(client, end), daemon=True).start()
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
            if report["error"] or report["follow"] or {*report["stale"]} - {*report["folded"]}:
                unanswered.append(f"{kind}: {report['error'] or 'no answer in time'}")
            else:
                waits[kind].append(time.monotonic() - began)
                if chance.random() < PROPOSED_SHARE:
                    client.do("propose")
                    proposed.append(time.monotonic())
        except requests.RequestException as error:
            unanswered.append(f"{kind}: {error}")
        due = max(began + PAUSE_SECONDS * chance.uniform(0.6, 1.4), time.monotonic())
    return client.received


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=30, choices=range(1, 61), metavar="1-60")
    parser.add_argument("--seconds", type=int, default=120, choices=range(1, 601), metavar="1-600")
    parser.add_argument("--replicates", type=int, default=100, choices=(50, 100))
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        projector = Client(server.url, frugal=True)
        code, projector.view["replicates"] = projector.share(), str(asked.replicates)
        projector.open("/").settle()
        end, memory = time.monotonic() + asked.seconds, []
        with ThreadPoolExecutor(asked.clients + 1) as room:
            showing = room.submit(project, projector, end)
            players = [
                room.submit(play, server.url, code, n, end, asked.replicates)
                for n in range(asked.clients)
            ]
            for _ in range(8):
                time.sleep(asked.seconds / 8)
                memory.append(sum(p.memory_info().rss for p in server.family()) / 1e6)
        showing.result()
        received = sum(player.result() for player in players)
    for kind, times in waits.items():
        if not times:
            continue
        median, p95 = np.quantile(times, [0.5, 0.95])
        print(f"{kind}: {len(times)} times, median {median:.2f} s, 95th percentile {p95:.2f} s")
    print(f"unanswered: {len(unanswered)}", *unanswered[:10], sep="\n    ")
    print(f"received: {received / 1000 / sum(len(waits[kind]) for kind in MIX):.0f} kB per change")
    print("memory of all processes, through the run (MB):", *(f"{m:.0f}" for m in memory))
    return bool(unanswered)


if __name__ == "__main__":
    sys.exit(main())
