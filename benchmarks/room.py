"""The people of the load test, who ask of the server what their browsers would."""

import json
import random
import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import requests

from mse_app.workshop.items import Proposal
from mse_core.parameter import split_settings
from tests.support.client import Client

# Each class of rule: its share of the changes, its slider, and that slider's range
MIX = {
    "index": (0.8, "lambda2", (60, 300)),
    "production": (0.12, "u_ref", (0.03, 0.12)),
    "catch-age": (0.08, "u_ref", (0.03, 0.12)),
}
GIVE_UP_SECONDS = 60
# What Dash fetches once a page has a chart
_LATER_SCRIPTS = ("dash/dcc/async-graph.js", "plotly/package_data/plotly.min.js")


@dataclass(frozen=True)
class Plan:
    """All join within `joining` seconds, and change a slider about every `pause`, or never."""

    clients: int
    pause: float
    joining: float = 5
    seconds: int = 120
    replicates: int = 100
    proposed: float = 0.1
    killed: bool = False
    celery: bool = False


class Room:
    """The facilitator has opened Explore, and a poll if the server is to be killed."""

    def __init__(self, url: str, plan: Plan) -> None:
        self.url, self.plan = url, plan
        self.lead = Client(url, frugal=True)
        self.code, self.lead.view["replicates"] = self.lead.share(), str(plan.replicates)
        if plan.killed:
            self.lead.do("open-poll")
        self.lead.open("/").settle()
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.faults: list[str] = []
        # When each proposal was sent, and a count of contributions that includes it
        self.proposed: list[tuple[float, int]] = []
        # When the projector had drawn so many
        self.projected: list[tuple[float, int]] = []
        self.up = threading.Event()
        self.up.set()
        self.began = time.monotonic()

    @property
    def left(self) -> float:
        return max(self.began + self.plan.seconds - time.monotonic(), 0)

    def time_proposals(self) -> None:
        for sent, count in self.proposed:
            if drawn := next((at for at, seen in self.projected if seen >= count), None):
                self.waits["proposal to projector"].append(drawn - sent)

    def stored(self) -> dict[str, Any]:
        return json.loads(self.lead.saved())["workshop"]


class _Person:
    counters: tuple[str, ...] = ("workshop", "revision")
    client: Client

    def __init__(self, room: Room) -> None:
        self.room, self.seated, self.drawing = room, threading.Event(), threading.Lock()

    def attempt(self, what: str, work: Callable[[], object]) -> None:
        """Only a server that was killed on purpose may leave a request unanswered."""
        self.room.up.wait()
        try:
            work()
        except (requests.RequestException, AssertionError) as error:
            if self.room.up.is_set():
                self.room.faults.append(f"{what}: {error}")
            self.room.up.wait()
            self.client.reload()

    def draw(self) -> float:
        """Until all is final. Returns when the trade-off first showed the rule on the sliders."""
        shown: list[float] = []

        def note(report: dict[str, Any]) -> None:
            if "tradeoff" not in report["stale"]:
                shown.append(time.monotonic())

        with self.drawing:
            report = self.client.settle(time.monotonic() + GIVE_UP_SECONDS, note)
        stale = {*report["stale"]} - {*report["folded"]}
        assert not (report["error"] or report["follow"] or stale), report["error"] or "too late"
        return shown[0]

    def listen(self) -> None:
        """As `assets/room.js` does."""

        def hear() -> None:
            known = {name: self.client.seat[name] for name in self.counters}
            news = self.client.news(f"?{urlencode(known)}")
            if any(news[name] > self.client.seat[name] for name in known):
                self.redraw()
            time.sleep(0.1 if news["held"] else 0.4)

        self.seated.wait(self.room.left)
        while self.room.left:
            self.attempt("news", hear)

    def redraw(self) -> None:
        self.draw()


class Projector(_Person):
    counters = (*_Person.counters, "contributions")

    def play(self) -> None:
        self.client = self.room.lead
        self.seated.set()

    def redraw(self) -> None:
        self.draw()
        self.room.projected.append((time.monotonic(), self.client.seat["contributions"]))


@dataclass
class _Written:
    """What the server last said that it had stored, and what it may have stored unheard since."""

    acknowledged: Any = None
    unheard: list[Any] = field(default_factory=list)

    def write(self, value: object, send: Callable[[], object]) -> None:
        self.unheard.append(value)
        send()
        self.acknowledged, self.unheard = value, []

    def allows(self, stored: object) -> bool:
        return stored in (self.acknowledged, *self.unheard)


class Participant(_Person):
    def __init__(self, room: Room, number: int) -> None:
        super().__init__(room)
        self.name, self._chance = f"Person {number}", random.Random(number)
        self._may_propose = number < Proposal.most
        self.proposal, self.ballot = _Written(), _Written(())

    def play(self) -> None:
        """The next change never comes before the last one's answer is drawn."""
        room, plan, chance = self.room, self.room.plan, self._chance
        time.sleep(chance.uniform(0, plan.joining))
        self.attempt("joining", self._join)
        due = time.monotonic() + chance.uniform(0, plan.pause)
        while plan.pause and (rest := max(due - time.monotonic(), 0)) < room.left:
            time.sleep(rest)
            due = time.monotonic() + plan.pause * chance.uniform(0.6, 1.4)
            self.attempt("a change", self._change)

    def finds_own_in(self, stored: dict[str, Any]) -> bool:
        proposal = next((p for p in stored["proposals"] if p["proposer"] == self.name), None)
        value = None
        if proposal:
            kind, settings = split_settings(proposal["procedure"])
            value = kind, float(settings[MIX[kind][1]])
        ballot = tuple(stored["polls"][0]["ballots"].get(self.client.member, ()))
        return self.proposal.allows(value) and self.ballot.allows(ballot)

    def _join(self) -> None:
        """With an empty browser cache, up to the home page's final figures."""
        began = time.monotonic()
        self.client = client = Client(self.room.url, frugal=True)
        files = re.findall(r'(?:src|href)="(/[^"]+)"', client.page)
        for path in (*files, *(f"/_dash-component-suites/{name}" for name in _LATER_SCRIPTS)):
            with client.session.get(client.url + path, timeout=60, stream=True) as answer:
                answer.raise_for_status()
                answer.raw.read()
        client.join(self.room.code, self.name).open("/")
        client.view["replicates"] = str(self.room.plan.replicates)
        self.draw()
        self.room.waits["joining"].append(time.monotonic() - began)
        client.received = 0
        self.seated.set()

    def _change(self) -> None:
        room, chance, client = self.room, self._chance, self.client
        kind = chance.choices(list(MIX), [share for share, *_ in MIX.values()])[0]
        _, slider, limits = MIX[kind]
        # Values never repeat, and lie between the slider's steps, so the store cannot answer.
        value = float(f"{chance.uniform(*limits):.10g}")
        client.view |= {"draft.kind": kind, f"draft.{kind}.{slider}": value}
        began = time.monotonic()
        first = self.draw()
        room.waits[kind].append(time.monotonic() - began)
        room.waits["first figure, of any rule"].append(first - began)
        room.waits[f"first figure, {kind}"].append(first - began)
        if chance.random() < room.plan.proposed and self._may_propose:
            sent = time.monotonic()
            self.proposal.write((kind, value), lambda: client.do("propose"))
            room.proposed.append((sent, client.news()["contributions"]))
        if room.plan.killed and not self.ballot.unheard:
            old, place = self.ballot.acknowledged, chance.randrange(2)
            new = tuple(one for one in old if one != place) if place in old else (*old, place)
            self.ballot.write(new, lambda: client.do("rank", f"v0 {place}"))
