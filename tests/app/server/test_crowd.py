"""What keeps a full room cheap, and what it keeps when its server is killed."""

import re
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlencode

import pytest
import requests

from benchmarks.load import play
from benchmarks.room import Plan
from mse_app.server import news, turns
from mse_app.server.news import Newsroom
from mse_app.server.turns import Line, Turn
from mse_core.assessment.warming import kernels
from tests.support.client import Client
from tests.support.processes import Server, program_after, until

PATIENT = program_after("import mse_app.server.news as news; news.HOLD_SECONDS = 600")


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    """No held request ends merely because its time is up."""
    with Server(tmp_path_factory.mktemp("patient"), PATIENT, MSE_WORKSHOP_AHEAD="1") as server:
        yield server


@pytest.fixture
def threads():
    pool = ThreadPoolExecutor(4)
    yield pool
    pool.shutdown(wait=False)


def listening(threads, client, *counters, **more):
    known = {name: client.news()[name] for name in ("workshop", "revision", *counters)}
    heard = threads.submit(client.news, f"?{urlencode(known | more)}")
    time.sleep(0.2)
    assert not heard.done()
    return heard


def test_each_listener_is_answered_by_the_news_that_concerns_them(patient, threads):
    lead = Client(patient.url)
    code = lead.share()
    ann, bob, cy = (Client(patient.url).join(code, name) for name in ("Ann", "Bob", "Cy"))
    watcher, other = listening(threads, ann, "contributions"), listening(threads, bob)
    follower = listening(threads, cy, followed="")
    Client(patient.url).join(code, "Dee").do("propose")
    assert watcher.result(20)["crowd"] >= 1
    lead.open("/glossary").draw(path="/glossary")
    assert follower.result(20)["screen"]["path"] == "/glossary"
    assert not other.done()
    before = bob.news()["revision"]
    lead.do("remove", "p0")
    assert other.result(20)["revision"] == before + 1


def test_old_news_is_told_at_once_and_so_is_a_dismissal(patient, threads):
    lead = Client(patient.url)
    ann = Client(patient.url).join(lead.share(), "Ann")
    assert ann.news("?revision=0")["revision"] > 0
    heard = listening(threads, ann)
    lead.do("dismiss", ann.member)
    assert heard.result(20)["workshop"] is None


def test_listeners_beyond_the_places_are_answered_and_told_to_ask_again(threads, monkeypatch):
    monkeypatch.setattr(news, "HOLD_SECONDS", 600)
    room, known = Newsroom(), {"revision": 1}
    room.places = 1
    first = threads.submit(room.listen, "ann", [], known.copy, known)
    until(lambda: room._waiting)
    assert room.listen("bob", [], known.copy, known) == known | {"crowd": 2, "held": False}
    room.close()
    assert first.result(20)["held"]


def test_a_server_with_listeners_stops_cleanly(tmp_path, threads):
    with Server(tmp_path, PATIENT) as server:
        (lead := Client(server.url)).share()
        heard = listening(threads, lead)
        server.process.terminate()
        assert heard.result(20)["held"]
        assert server.process.wait(20) == 0
    assert "SIGKILL" not in server.log.read_text()


def test_the_next_steps_of_the_slider_in_hand_are_ready_before_they_are_asked_for(patient):
    def idle():
        """For longer than the gap between two guesses."""
        return all(time.sleep(0.1) or not patient.health()["running"] for _look in range(10))

    client = Client(patient.url, frugal=True).keep_only("p1").open("/")
    client.view |= {"replicates": "25", "scenarios": ["S1"], "draft.kind": "production"}
    for d_high in (0.5, 0.45):
        client.view["draft.production.d_high"] = d_high
        client.settle()
    until(idle)
    with patient.workers_suspended():
        client.view["draft.production.d_high"] = 0.44
        assert client.draw()["follow"] is None
        client.view["draft.production.d_high"] = 0.3
        assert client.draw()["follow"]


def test_the_first_page_and_an_index_rule_do_not_wait_for_the_compiler(tmp_path):
    """Here it never ends, since the test holds the lock of every kernel."""
    (folder := tmp_path / "mse-workshop").mkdir()
    with ExitStack() as held:
        for kernel in kernels():
            lock = held.enter_context(closing(sqlite3.connect(folder / f"{kernel.name}.lock")))
            lock.execute("BEGIN EXCLUSIVE")
        settings = {"NUMBA_CACHE_DIR": str(tmp_path), "MSE_WORKSHOP_AHEAD": "1"}
        client = Client(held.enter_context(Server(tmp_path, **settings)).url).open("/")
        for lambda2 in (150, 111):
            client.view["draft.index.lambda2"] = lambda2
            until(lambda: not {"tradeoff", "draft-card"} & {*client.draw()["stale"]})
        assert client.draw()["follow"] and not list(folder.glob("*.bin"))


def test_scripts_come_whole_with_and_without_compression(patient):
    page = requests.get(patient.url, timeout=30).text
    for path in re.findall(r'src="(/_dash-component-suites/[^"]+)"', page):
        plain, small = (
            requests.get(patient.url + path, headers={"Accept-Encoding": how}, timeout=30)
            for how in ("identity", "gzip")
        )
        assert "Content-Encoding" not in plain.headers and small.headers["Vary"]
        assert small.headers["Content-Encoding"] == "gzip" and small.content == plain.content


def test_drawings_go_one_at_a_time_but_none_holds_the_line_while_it_waits(threads, monkeypatch):
    monkeypatch.setattr(turns, "_TURN_SECONDS", 600)
    line, drawn = Line(), threading.Event()

    def draw():
        with Turn(line):
            drawn.set()

    with Turn(line) as turn:
        threads.submit(draw)
        assert not drawn.wait(0.2)
        with turn.given_up():
            assert drawn.wait(20)


def test_a_drawing_that_is_stuck_holds_nobody_up(threads):
    line = Line()
    with Turn(line):
        assert threads.submit(line.wait).result(20)


@pytest.mark.slow
def test_a_server_that_is_killed_loses_no_acknowledged_proposal_or_ballot(capsys):
    plan = Plan(clients=8, pause=0.5, joining=1, seconds=20, replicates=25, proposed=1, killed=True)
    assert play(plan) == []
    assert re.search(
        r"of [1-8] proposals and [1-8] ballots .* 0 were lost", capsys.readouterr().out
    )
