"""Whatever goes wrong, the page recovers or says what to do, and old figures look old."""

import resource
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import AHEAD, Dashboard
from tests.support.processes import Server, pool_workers, until

SLIDER = "draft.production.u_ref"


@pytest.fixture(scope="module")
def fragile(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("fragile")) as server:
        yield server


@pytest.fixture
def board(browser, fragile):
    opened = Dashboard(browser, fragile.url)
    yield opened.keep_only("p1").open(
        "/", replicates="50", scenarios=["S1"], **AHEAD, **{"draft.kind": "production"}
    )
    opened.context.close()


def assert_old_figures_look_old(board):
    for slot in ("draft-ahead", "draft-card"):
        expect(board.slot(slot)).to_contain_class("stale")
    assert board.page.evaluate("document.body.dataset.state") != "ready"


def assert_recovers(board, percent):
    board.state("ready")
    text = f"production:u_ref={percent / 100}"
    run = evaluate("sablefish-2006", text, scenarios="S1", replicates=50).runs["S1", text]
    np.testing.assert_allclose(board.own_medians()[0][1:], np.median(run.catch, axis=1), atol=0.06)
    assert board.page.locator(".stale:visible").count() == 0


def freeze_a_job(board, server, percent):
    """Move the slider while the workers are frozen, so that its job is surely in mid-flight."""
    workers = pool_workers(server.family())
    for worker in workers:
        worker.suspend()
    board.box(SLIDER).fill(str(percent))
    board.state("working")
    assert_old_figures_look_old(board)
    return workers


def test_a_worker_is_killed_in_mid_job(board, fragile):
    for worker in freeze_a_job(board, fragile, 7):
        worker.kill()
    assert_recovers(board, 7)


@pytest.mark.slow
def test_the_server_restarts_with_a_page_open(board, fragile):
    freeze_a_job(board, fragile, 8)
    fragile.kill()
    expect(board.alert).to_contain_text("not answering")
    assert_old_figures_look_old(board)
    fragile.start()
    assert_recovers(board, 8)
    assert board.alert.inner_text() == ""


def test_the_network_drops_before_a_change(board):
    board.context.set_offline(True)
    board.box(SLIDER).fill("9")
    expect(board.alert).to_contain_text("check the network")
    assert_old_figures_look_old(board)
    board.page.get_by_role("button", name="Keep this rule").click()
    expect(board.notice).to_contain_text("try again")
    board.context.set_offline(False)
    assert_recovers(board, 9)


@pytest.mark.slow
def test_the_network_drops_while_a_result_is_awaited(board, fragile):
    workers = freeze_a_job(board, fragile, 10)
    board.page.route("**/_dash-update-component*", lambda route: route.abort())
    board.page.wait_for_timeout(1500)
    for worker in workers:
        worker.resume()
    expect(board.alert).to_contain_text("not answering")
    board.page.unroute("**/_dash-update-component*")
    assert_recovers(board, 10)


@pytest.mark.slow
def test_stored_results_are_corrupt(board, fragile):
    board.type(SLIDER, 11).type(SLIDER, 6)
    fragile.kill()
    stored = list(fragile.home.rglob("*.val"))
    for path in stored:
        path.write_bytes(path.read_bytes()[:-8000] + bytes(8000))
    fragile.start()
    board.type(SLIDER, 11)
    assert stored
    assert_recovers(board, 11)


@pytest.mark.slow
def test_the_cache_folder_is_deleted(board, fragile):
    shutil.rmtree(fragile.home / "cache")
    board.type(SLIDER, 12)
    assert_recovers(board, 12)
    until(lambda: list(fragile.home.rglob("*.val")))


@pytest.mark.slow
def test_the_disk_is_full(board, fragile):
    web = fragile.family()[1]
    usual = web.rlimit(resource.RLIMIT_FSIZE)
    web.rlimit(resource.RLIMIT_FSIZE, (50_000, usual[1]))
    try:
        board.type(SLIDER, 13).type(SLIDER, 14)
        assert_recovers(board, 14)
        expect(board.alert).to_contain_text("Free some disk space")
    finally:
        web.rlimit(resource.RLIMIT_FSIZE, usual)
