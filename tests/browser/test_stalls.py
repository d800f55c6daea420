"""A page whose simulations stand still says so, and takes it back when they move."""

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import Dashboard
from tests.support.processes import Server, pool_workers, program_after

IMPATIENT = program_after("import mse_app.compute.queue as queue; queue.STALL_SECONDS = 3")


@pytest.mark.slow
def test_a_page_and_its_download_say_that_there_is_no_progress(browser, tmp_path):
    with Server(tmp_path, IMPATIENT, MSE_WORKSHOP_JOBS="1") as server:
        board = Dashboard(browser, server.url)
        board.keep_only("p1").open("/", replicates="25", scenarios=["S1"])
        workers = pool_workers(server.family())
        for worker in workers:
            worker.suspend()
        board.box("draft.index.lambda2").fill("0.77")
        expect(board.alert).to_contain_text("no progress")
        expect(board.slot("tradeoff")).to_contain_class("stale")

        view = board.page.evaluate("mse.view")
        call = {"target": "tradeoff.png", "view": view, "tab": "other"}
        answer = board.page.request.post(f"{server.url}/api/pictures/chart", data=call)
        assert answer.status == 202 and "no progress" in answer.json()["wait"], answer.text()

        for worker in workers:
            worker.resume()
        board.state("ready")
        expect(board.alert).to_have_text("")
        board.context.close()
