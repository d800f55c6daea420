"""Who may do what in a shared workshop, and that nothing is lost. Real server, no browser."""

import contextlib
import json
import re
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from mse_app.workshop.database import Database
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Poll, Proposal
from tests.support.client import Client
from tests.support.processes import ROOT, Server, command, until

SOURCE = "\n".join(
    path.read_text("utf-8") for top in ("pages", "mse_app") for path in (ROOT / top).rglob("*.py")
)
ACTIONS = sorted(set(re.findall(r'\baction\("([\w-]+)"', SOURCE)))


@pytest.fixture
def room(server):
    lead = Client(server.url)
    code = lead.share()
    return lead, Client(server.url).join(code, "Ann"), Client(server.url).join(code, "Bo"), code


def document(client):
    return json.loads(client.saved())["workshop"]


def test_no_action_lets_a_participant_change_what_is_not_theirs(room):
    lead, ann, bo, code = room
    ann.do("propose", draft_name="Hers")
    lead.do("open-poll").do("start-game").do("save-note", "new", note_text="Kept")
    ann.do("rank", "v0 1").do("play", "g0 0")
    before, refused = document(lead), set()
    hers = before["proposals"][0]["member"]
    forms = {"note.text": "x", "copy.of": "S1", "copy.name": "x", "own.way": "sketch"}
    assert len(ACTIONS) > 30
    for name in ACTIONS:
        for target in (
            "",
            "new",
            "p0",
            "o0",
            "n0",
            "q12",
            "q12 0",
            "v0 0",
            "g0 0",
            hers,
            "rock-sole",
        ):
            bo.join(code, "Bo").view = dict(forms)
            answer = bo.act(name, target)
            assert answer.status_code in (200, 400, 403), (name, target)
            refused |= {name} if answer.status_code == 403 else set()
    assert {"keep", "upload-stock", "close-poll", "delete-workshop", "accept", "new-key"} <= refused
    after = document(lead)
    after["proposals"] = [one for one in after["proposals"] if one["member"] == hers]
    for item, field in ((after["polls"][0], "ballots"), (after["games"][0], "plays")):
        item[field] = {hers: item[field][hers]}
    assert after == before
    assert bo.join(code, "Bo").call("/api/file/workshop").status_code == 403


def test_a_stranger_sees_nothing(room, server):
    lead, ann, _bo, _code = room
    lead.do("save-note", "new", note_text="Confidential")
    lead.open("/export").draw(path="/export")
    stranger = Client(server.url).open("/export")
    stranger.draw()
    assert "Confidential" not in stranger.text("notes")
    assert stranger.act("switch-workshop", str(lead.news()["workshop"])).status_code == 403
    assert stranger.news("?followed=")["screen"] is None
    screen = ann.news("?followed=")["screen"]
    assert screen["path"] == "/export" and not any(k.startswith("note") for k in screen["view"])
    ann.open("/kite").draw(path="/kite")
    assert ann.news(f"?followed={screen['stamp']}")["screen"] is None


def test_the_tally_and_the_truth_stay_hidden_until_shown(room):
    lead, ann, _bo, _code = room
    lead.do("open-poll").do("start-game")
    for route, target in (("table", "poll.csv"), ("chart", "game-truth.svg")):
        assert ann.call(f"/api/pictures/{route}", target).status_code == 400
    charts = {"game-truth", "game-outcomes"}
    assert set(ann.open("/game").draw()["absent"]) == charts | {f"finding-{c}" for c in charts}
    assert "game-truth" in ann.open("/present?chart=game-truth").draw()["absent"]
    ann.do("play", "g0 0").do("play", "g0 0")
    assert [len(play["quotas"]) for play in document(lead)["games"][0]["plays"].values()] == [1]
    lead.do("close-poll").do("reveal")
    assert ann.act("rank", "v0 0").status_code == ann.act("play", "g0 1").status_code == 400


def test_a_key_makes_a_facilitator_and_a_new_one_unmakes_them(room, server):
    lead, ann, _bo, code = room
    [(key, _words)] = lead.act("new-key").json()["dialog"]
    ann.do("join", my_code=code, my_key=key.lower()).do("remove", "p0")
    assert key not in lead.saved().decode()
    assert all(key.encode() not in file.read_bytes() for file in server.home.glob("*.sqlite3*"))
    new = command(server.home, "key", code).stdout.strip()
    assert ann.act("restore", "p0").status_code == lead.act("restore", "p0").status_code == 403
    lead.do("join", my_code=code, my_key=new).do("restore", "p0")


def test_only_the_proposal_that_was_seen_is_accepted(room):
    lead, ann, _bo, _code = room
    ann.do("propose", draft_name="First").do("propose", draft_name="Second")
    assert lead.act("accept", "q12 0").status_code == 400
    kept = document(lead.do("accept", "q12 1"))["procedures"][-1]
    assert (kept["name"], kept["proposer"], kept["serial"]) == ("Second", "Ann", 12)


def test_a_browser_has_one_ballot_however_it_comes_back(room, server):
    lead, ann, bo, code = room
    lead.do("open-poll").do("start-game")
    ann.do("rank", "v0 1").do("propose").do("play", "g0 0")
    bo.do("rank", "v0 2")
    hers = document(lead)["proposals"][0]["member"]

    def ballots():
        return sorted(document(lead)["polls"][0]["ballots"].values())

    ann.do("switch-workshop").join(code, "Anna").do("rank", "v0 0")
    assert ballots() == [[1, 0], [2]]
    lead.do("dismiss", hers)
    assert ballots() == [[2]]
    ann.join(code, "Annie").do("rank", "v0 0").do("propose").do("play", "g0 1")
    assert ballots() == [[0], [2]]
    assert len(document(lead)["proposals"]) == len(document(lead)["games"][0]["plays"]) == 1

    lead.do("open-workshop", files={"w.json": lead.saved()})
    ann.join(lead.share(), "Ann").do("rank", "v0 1")
    assert ballots() == [[0, 1], [2]]
    lead.do("close-poll").do("dismiss", hers)
    assert ballots() == [[0, 1], [2]]


def test_a_member_stored_with_a_random_id_has_one_ballot_too(tmp_path, stock):
    with contextlib.closing(Database(tmp_path, Workshop.start(stock))) as database:
        database.share("lead")
        code = database.seat("lead").code
        database.join("ann", code, "Ann")
        with contextlib.closing(sqlite3.connect(tmp_path / "workshops.sqlite3")) as other, other:
            other.execute("UPDATE members SET id = 'random' WHERE person = 'ann'")
        poll = Poll(serial=0, options=[Kept(serial=i, procedure="index") for i in range(2)])
        poll = poll.replace(ballots={"random": (1,)}, closed=True)
        database.change("lead", lambda w, _seat: w.put(poll))
        database.join("ann", code, "Ann")
        assert database.seat("ann").member == "random"
        database.dismiss("lead", "random")
        database.join("ann", code, "Ann")
        seat = database.seat("ann")
        assert database.document(seat).polls[0].ballots == {seat.member: (1,)}


def test_a_borda_count():
    options = [Kept(serial=i, procedure="index") for i in range(3)]
    poll = Poll(
        serial=0, options=options, ballots={"a": (0, 1, 2), "b": (1,), "c": (2, 1), "d": ()}
    )
    assert [(o.serial, *counts) for o, *counts in poll.tally()] == [(1, 7, 1), (2, 4, 1), (0, 3, 1)]
    assert poll.voters == 3


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://elsewhere.invalid"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_requests_from_other_sites_are_refused(room, headers):
    lead = room[0]
    lead.session.headers.update(headers)
    assert lead.act("remove", "p0").status_code == 403
    with pytest.raises(requests.HTTPError, match="403"):
        lead.draw()


def test_guesses_are_limited_by_address_and_a_proxy_gives_a_secure_cookie(tmp_path):
    with Server(tmp_path, MSE_WORKSHOP_URL="https://hall.invalid") as server:
        lead, guesser = Client(server.url), Client(server.url)
        code = lead.share()
        assert "https://hall.invalid/room" in lead.text("room")
        guesser.session.headers["X-Forwarded-For"] = "127.0.0.2"
        guesser.view = {"my.code": "AAAAAA", "my.name": "X"}
        assert [guesser.act("join").status_code for _ in range(11)] == [400] * 10 + [429]
        guesser.view["my.code"] = code
        assert guesser.act("join").status_code == 429
        Client(server.url).join(code, "Honest")
        page = requests.get(server.url, headers={"X-Forwarded-Proto": "https"}, timeout=30)
        assert all(flag in page.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "Lax"))


def test_simultaneous_edits_all_count(room, server):
    lead, _ann, _bo, code = room
    people = [Client(server.url).join(code, f"P{i}") for i in range(10)]
    lead.do("open-poll")

    def contribute(person):
        # Drawing reads the database while others are writing to it.
        for _ in range(5):
            person.do("propose").open("/poll").draw()
        person.do("rank", "v0 2").do("rank", "v0 0")
        return lead.call("/api/action/save-note", "new", view={"note.text": "x"}).ok

    with ThreadPoolExecutor(10) as pool:
        assert all(pool.map(contribute, people))
    saved = document(lead)
    assert len(saved["proposals"]) == len(saved["notes"]) == 10
    assert list(saved["polls"][0]["ballots"].values()) == [[2, 0]] * 10

    stale = dict(lead.do("edit", "p0").view)
    lead.do("save", draft_name="First")
    answer = lead.call("/api/action/save", view=stale | {"draft.name": "Second"})
    assert "in the meantime" in answer.json()["error"]
    assert document(lead)["procedures"][0]["name"] == "First"


def test_every_acknowledged_change_survives_a_killed_server(tmp_path):
    with Server(tmp_path) as server:
        lead, acknowledged = Client(server.url), []
        ann = Client(server.url).join(lead.share(), "Ann").do("propose")

        def write():
            for number in range(190):
                try:
                    lead.do("save-note", "new", note_text=str(number))
                except requests.RequestException:
                    return
                acknowledged.append(str(number))

        writer = threading.Thread(target=write)
        writer.start()
        until(lambda: len(acknowledged) > 15)
        server.kill()
        writer.join()
        server.start()
        saved = document(lead)
        assert [note["text"] for note in saved["notes"]][: len(acknowledged)] == acknowledged
        assert len(saved["proposals"]) == 1 and ann.act("remove", "p0").status_code == 403


def test_a_file_opens_on_another_server_with_the_same_numbers(room, tmp_path):
    lead, ann, _bo, code = room
    ann.do("propose", draft_name="Écho")
    for serial in range(1, 12):
        lead.do("remove", f"p{serial}")
    lead.do("fit-copy", copy_of="S4", copy_name="Mine", copy_steepness=0.6)
    lead.view |= {"seed": 7, "replicates": "25"}
    lead.open("/").settle()
    content = lead.saved()
    secrets = ("".join(code.split()), lead.session.cookies["mse_workshop"])
    assert not any(secret.encode() in content for secret in secrets) and "Écho".encode() in content
    with Server(tmp_path) as other:
        for saved in (content, content.decode().replace("\n", "\r\n").encode("utf-16")):
            there = Client(other.url).do("open-workshop", files={"w.json": saved}).open("/")
            there.settle()
            assert there.shown["tradeoff"]["data"] == lead.shown["tradeoff"]["data"]


def unchecked(text):
    return re.sub(r' "checksum".*\n', "", text)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:5000], "damaged at line"),
        (lambda text: "[1]", "not a workshop file"),
        (lambda text: "[" * 100_000, "more than 16 deep"),
        (lambda text: text.replace('"version": 1', '"version": 3', 1), "newer version"),
        (lambda text: text.replace("151288", "151289"), "has changed since"),
        (lambda text: unchecked(text).replace('"index:lambda2', '"index:x'), "Unknown"),
        (lambda text: unchecked(text).replace("151288", "-1"), "b0"),
    ],
)
def test_a_damaged_file_changes_nothing(server, spoil, words):
    client = Client(server.url).do("remove", "p0")
    before = client.saved()
    answer = client.act("open-workshop", files={"w.json": spoil(before.decode()).encode()})
    assert "w.json" in answer.json()["error"] and words in answer.json()["error"]
    assert client.saved() == before


def test_changing_the_stock_keeps_the_room_and_the_old_work(room):
    lead, ann, _bo, _code = room
    lead.do("save-note", "new", note_text="Old").do("use-stock", "rock-sole")
    ann.open("/files").draw()
    assert "Rock Sole" in ann.shown["stock-title"]
    lead.open("/files").draw()
    targets = set(re.findall(r"'data-target': '(\d+)'", str(lead.shown["files"])))
    [old] = targets - {str(lead.news()["workshop"])}
    assert document(lead.do("switch-workshop", old))["notes"][0]["text"] == "Old"
    assert lead.act("use-stock", "/").status_code == 400


def test_deleting_sends_everyone_back_to_their_own(room):
    lead, ann, _bo, code = room
    assert lead.act("delete-workshop", "0").status_code == 400
    lead.do("delete-workshop", str(lead.news()["workshop"]))
    assert ann.news()["workshop"] is None
    ann.view = {"my.code": code, "my.name": "Ann"}
    assert "No workshop" in ann.act("join").json()["error"]


def test_a_newer_or_broken_database_is_left_alone(tmp_path):
    file = tmp_path / "workshops.sqlite3"
    connection = sqlite3.connect(file)
    connection.execute("PRAGMA user_version = 99")
    connection.close()
    for content, words in ((file.read_bytes(), "newer version"), (b"garbage" * 99, "Cannot open")):
        file.write_bytes(content)
        ran = command(tmp_path, "key", "X")
        assert ran.returncode == 2 and words in ran.stderr and file.read_bytes() == content


def test_a_participant_sees_other_proposals_only_on_request(server):
    lead = Client(server.url)
    code = lead.share()
    for serial in range(1, 12):
        lead.do("remove", f"p{serial}")
    ann, _bo = (Client(server.url).join(code, name).do("propose") for name in ("Ann", "Bo"))

    def proposals(client, **choices):
        client.view = {"replicates": "1", "scenarios": ["S1"]} | choices
        assert client.open("/").settle()["error"] == ""
        groups = {trace.get("legendgroup", "") for trace in client.shown["tradeoff"]["data"]}
        return sorted(group for group in groups if group.startswith("q"))

    assert proposals(ann) == ["q12"]
    assert proposals(lead) == proposals(ann, **{"my.proposals": True}) == ["q12", "q13"]


def test_whoever_finds_the_chart_full_is_told_whom_to_ask(room, server):
    lead, ann, bo, code = room
    ann.do("propose")
    for number in range(Proposal.most - 1):
        Client(server.url).join(code, f"Person {number}").do("propose")
    assert "Ask the facilitator to accept or hide" in bo.act("propose").json()["error"]
    ann.do("propose", draft_name="Changed")
    lead.do("hide", "q13")
    bo.do("propose")
    assert "chart is full" in Client(server.url).join(code, "Cy").act("propose").json()["error"]
