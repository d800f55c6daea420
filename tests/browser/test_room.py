"""A facilitator and several participants at once."""

import json
import re
import time
from types import SimpleNamespace

import numpy as np
import pytest
import segno
from playwright.sync_api import expect

from mse_app.server.news import HOLD_SECONDS
from mse_core import evaluate
from tests.support import chromium
from tests.support.client import Client
from tests.support.dashboard import FEW, PHONE, PROJECTOR

SMALL = FEW | {"scenarios": ["S1"]}


@pytest.fixture
def room(visit):
    lead = visit().open("/room", **SMALL).press("Start and show the code")
    code, people = "".join(lead.page.inner_text("#room-code").split()), []
    for name, size in (("Ann <b>", PHONE), ("Bo", PROJECTOR)):
        person = visit(size).open(f"/room?code={code.lower()}", **SMALL)
        person.page.get_by_label("Your name").fill(name)
        person.after(lambda: person.page.keyboard.press("Enter"))  # noqa: B023
        expect(person.slot("room")).to_contain_text(f"Welcome, {name}")
        people.append(person)
    return lead, *people


def test_join_propose_accept_and_follow(room):
    lead, ann, bo = room
    expect(lead.slot("room")).to_contain_text("2 people have joined")
    expect(lead.slot("room")).to_contain_text("--host 0.0.0.0")
    lead.keep_only("p1").tab("Explore")
    for person, tab, value in ((ann, "Try", 99), (bo, "Explore", 133)):
        person.tab(tab).type("draft.index.lambda2", value).press("Propose")
        assert person.page.get_by_role("button", name=re.compile("Remove|Keep")).count() == 0
    for name, share in (("Ann <b>", "3.2%"), ("Bo", "4.2%")):
        expect(lead.slot("tradeoff")).to_contain_text(name)
        expect(lead.slot("proposals")).to_contain_text(f"{name}: Survey rule {share}")
    [run] = evaluate(
        "sablefish-2006", "index:lambda2=99", scenarios="S1", replicates=25
    ).runs.values()
    assert lead.heights("q12") == pytest.approx([np.median(run.catch[20:].mean(axis=0))])

    lead.settled().press("Hide: Bo: Survey rule 4.2%").press("Accept: Ann <b>: Survey rule 3.2%")
    expect(lead.slot("tradeoff")).not_to_contain_text("Bo")
    expect(bo.settled().tab("Kept rules").slot("kept")).to_contain_text("Ann <b>: Survey rule 3.2%")

    ann.press("Follow")
    lead.pick("Vertical", "Final stock size, 2027–2046")
    expect(ann.slot("tradeoff")).to_contain_text("Final stock size")
    lead.after(lead.reveal(lead.page.locator("a[href$='chart=tradeoff']")).click)
    expect(ann.page).to_have_url(re.compile(r"/present\?chart=tradeoff"))
    assert lead.page.locator("header").is_hidden()
    lead.after(lambda: lead.page.keyboard.press("Escape"))
    expect(ann.page).to_have_url(f"{ann.url}/")
    ann.settled().pick("Vertical", "Years closed, 2027–2046")
    expect(ann.named("button", "Follow")).to_have_attribute("aria-pressed", "false")
    assert (
        bo.page.url.endswith("/procedures")
        and "Years closed" not in lead.slot("tradeoff").text_content()
    )


def test_a_participant_neither_polls_nor_redraws_for_what_their_screen_does_not_show(room):
    lead, ann, bo = room
    lead.keep_only("p1").tab("Explore")
    for person in (ann, bo):
        person.open("/", **SMALL)
    bo.requests.clear()
    began = time.monotonic()
    ann.type("draft.index.lambda2", 99).press("Propose")
    expect(lead.slot("tradeoff")).to_contain_text("Ann <b>")
    bo.page.wait_for_timeout(4500)
    assert all("/api/news?" in url for url in bo.requests)
    assert len(bo.requests) <= 2 + (time.monotonic() - began) / HOLD_SECONDS

    bo.toggle("Everyone's proposals")
    expect(bo.slot("tradeoff")).to_contain_text("Ann <b>")
    ann.press("Withdraw", exact=False)
    expect(bo.slot("tradeoff")).not_to_contain_text("Ann <b>")


@pytest.mark.slow
def test_a_poll_goes_into_the_report(room):
    lead, ann, bo = room
    lead.tab("Vote").press("Open the poll")
    for person, order in ((ann, ("Catch-age", "Survey")), (bo, ("Survey", "Catch-age", "Survey"))):
        person.tab("A poll is open: vote now")
        for name in order:
            option = person.page.locator(".ballot button", has_text=name)
            person.after(option.tap if person is ann else option.click)
    expect(lead.slot("ballot")).to_contain_text("2 people have voted")
    lead.press("Close the poll")
    expect(ann.slot("poll")).to_contain_text("2 people voted")
    tally = [[cell.strip() for cell in row[1:]] for row in lead.rows("poll")]
    assert tally == [["6", "2"], ["2", "0"], ["0", "0"]] and "Catch-age" in lead.rows("poll")[0][0]
    report = lead.call("/api/file/report", "report.html", SMALL).text()
    assert "Result of the poll" in report and "2 people voted" in report


@pytest.mark.slow
def test_be_the_manager(room):
    lead, ann, bo = room
    lead.tab("Be the manager").press("Start a round")
    ann.tab("A round has started: be the manager").type("my.quota", 2500)
    seen = len(ann.traces("game")[0]["x"])
    ann.press("Fish this year").press("Fish this year")
    assert len(ann.traces("game")[0]["x"]) == seen + 2 and ann.slot("game-truth").is_hidden()
    for year in range(20):
        bo.act("play", f"g0 {year}", {"my.quota": 0})
        ann.act("play", f"g0 {year}", {"my.quota": 2000})
    expect(lead.slot("game-controls")).to_contain_text("Finished: 2 of 2")
    lead.press("Reveal the truth")
    for name in ("Ann <b>", "Bo", "Survey rule 4.8%"):
        expect(lead.slot("game-outcomes")).to_contain_text(name)
    expect(ann.slot("game-truth")).to_contain_text("You")

    game = json.loads(lead.call("/api/file/workshop").body())["workshop"]["games"][0]
    future = {"scenarios": game["scenario"], "seed": game["seed"], "replicates": 1, "years": 20}
    idle, rule = evaluate(
        "sablefish-2006", ["no-fishing", "index:lambda2=150"], **future
    ).runs.values()
    lines = ann.settled().traces("game-truth")
    assert lines[1]["y"] == [2500] * 2 + [2000] * 18
    for line, run in ((lines[2], idle), (lines[4], rule)):
        np.testing.assert_allclose(line["y"], 100 * run.depletion[:, 0], atol=0.01)


@pytest.mark.slow
def test_save_a_file_and_open_it_elsewhere(visit, tmp_path):
    one = visit().keep_only("p1").open("/", **SMALL).type("draft.index.lambda2", 77)
    one.press("Keep this rule")
    name, content = one.tab("Export").tab("Files").download("Save as a file")
    (tmp_path / name).write_bytes(content)
    other = visit().open("/files").upload("Open a file", tmp_path / name)
    expect(other.slot("tradeoff")).to_contain_text("Survey 2.5%")
    assert other.settled().marks() == one.tab("Explore").marks()


def test_an_open_server_shows_a_qr_code_of_its_address(browser, server):
    playwright = SimpleNamespace(chromium=browser.browser_type)
    named = chromium.launch(playwright, "--host-resolver-rules=MAP hall.test 127.0.0.1")
    page = named.new_page()
    # Any name other than localhost is one that the room can use too.
    url = server.url.replace("127.0.0.1", "hall.test")
    page.goto(f"{url}/room")
    page.get_by_role("button", name="Start and show the code").click()
    expect(page.locator(".address")).to_have_text(f"{url.removeprefix('http://')}/room")
    code = "".join(page.inner_text("#room-code").split())
    expected = segno.make(f"{url}/room?code={code}", error="m").svg_data_uri(
        border=2, light="white", omitsize=True
    )
    assert page.get_by_alt_text("QR code").get_attribute("src") == expected
    named.close()


def test_a_second_tap_on_join_does_not_leave(visit, server):
    code = Client(server.url).share()
    phone, asked = visit(PHONE).open(f"/room?code={code}"), []
    phone.page.get_by_label("Your name").fill("Ann")
    join = phone.page.get_by_role("button", name="Join").bounding_box()
    leave = phone.press("Join").page.get_by_role("button", name="Leave")
    assert leave.bounding_box()["y"] > join["y"] + 3 * join["height"]
    phone.page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    # The second half of a double tap, and then a tap by itself
    leave.dispatch_event("click", {"detail": 2})
    assert not asked
    leave.tap()
    assert len(asked) == 1 and not any("switch-workshop" in url for url in phone.requests)
    phone.page.once("dialog", lambda dialog: dialog.accept())
    phone.press("Leave")
    expect(phone.slot("room")).to_contain_text("Start a shared workshop")
