"""Controls never wait for results, and a late or failed drawing is called what it is."""

import json

import pytest
from playwright.sync_api import expect

from mse_core import assess
from tests.support.client import PAGES, Client, still_panels
from tests.support.dashboard import Dashboard
from tests.support.processes import Server, pool_workers, until

DRAWING = "**/_dash-update-component*"


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("busy"), MSE_WORKSHOP_JOBS="1") as server:
        until(lambda: len(pool_workers(server.family())) == 2)
        yield server


@pytest.fixture
def board(browser, busy):
    opened = Dashboard(browser, busy.url)
    yield opened
    opened.context.close()


@pytest.mark.parametrize("stock", ["pacific-cod", "pop-us-2005"])
def test_every_control_of_every_page_comes_without_results(busy, stock):
    client = Client(busy.url).do("use-stock", stock)
    with busy.workers_suspended():
        for path in PAGES:
            controls = list(still_panels(client.open(path).layout))
            first = client.draw(controls=controls)
            assert first["more"] and set(client.shown) <= set(controls), path
            assert "more" not in client.draw(controls=controls), path
            assert set(controls) <= set(client.shown), path


def test_no_assessment_is_fitted_while_drawing(busy):
    client = Client(busy.url).do("use-stock", "rock-sole")
    client.view |= {"corners": "fitted"}
    with busy.workers_suspended():
        assert "draft-quota" in client.open("/").draw()["stale"]
        assert client.text("draft-quota").strip() == "Assessing the stock…"
        assert "control-points" in client.open("/rules").draw()["stale"]


def test_sliders_work_before_the_assessment_has_ended(board, busy):
    board.open("/files").act("use-stock", "sablefish-2006")
    board.keep_only("p1").open(
        "/files", replicates="1", scenarios=["S1"], **{"draft.kind": "production"}
    )
    with busy.workers_suspended():
        board.page.goto(busy.url)
        board.page.get_by_text("Show the detail").click()
        expect(board.slot("draft-quota")).to_have_text("Assessing the stock…")
        board.box("draft.production.u_ref").fill("7")
        board.page.wait_for_function("mse.view['draft.production.u_ref'] === 0.07")
        assert board.alert.inner_text() == ""
    board.state("ready")
    quota = assess("sablefish-2006", "production:u_ref=0.07")["catch_limit"]
    expect(board.slot("draft-quota")).to_contain_text(f"{quota:,.0f} t")


def test_a_slow_drawing_is_busy_and_is_not_asked_for_twice(board):
    board.open("/glossary")
    held = []
    board.page.route(DRAWING, lambda route: held.append(route))
    board.page.route("**/api/drawing*", lambda route: route.fulfill(json={"drawing": True}))
    board.page.evaluate("mse.redraw()")
    expect(board.page.locator("#status-text")).to_have_text("Server busy…")
    assert board.alert.inner_text() == ""
    [route] = held
    route.continue_()
    expect(board.page.locator("#status-text")).to_have_text("Up to date")


@pytest.mark.slow
def test_a_request_that_is_lost_is_made_again(board):
    board.open("/glossary")
    held = []
    board.page.route(DRAWING, lambda route: held.append(route), times=1)
    board.page.evaluate("mse.redraw()")
    board.state("updating")
    board.state("ready")
    assert len(held) == 1


@pytest.mark.parametrize(
    ("body", "said"),
    [("<h1>Oops</h1>", "(HTTP 500)"), (json.dumps({"error": "Its own words."}), "Its own words.")],
)
def test_an_error_of_the_server_is_not_blamed_on_the_network(board, body, said):
    board.open("/room")
    for address in (DRAWING, "**/api/action/*"):
        board.page.route(address, lambda route: route.fulfill(status=500, body=body))
    board.page.get_by_role("button", name="Start and show the code").click()
    board.page.evaluate("mse.redraw()")
    for line in (board.notice, board.alert):
        expect(line).to_contain_text(said)
        assert "network" not in line.inner_text()
    board.page.unroute(DRAWING)
    board.state("ready")
