"""The manual's own procedure gets its sliders, and outlives the loss of its file."""

import pytest
from playwright.sync_api import expect

from tests.app.compute.test_own_procedures import EXAMPLE, install
from tests.support.dashboard import AHEAD, FEW, Dashboard
from tests.support.processes import Server


@pytest.mark.slow
def test_a_function_gets_sliders_and_its_workshop_opens_without_it(browser, visit, tmp_path):
    install(tmp_path, EXAMPLE)
    with Server(tmp_path) as server:
        board = Dashboard(browser, server.url).keep_only("p1")
        board.open("/", **FEW, **AHEAD, scenarios=["S1"]).pick("Kind", "Survey trend")
        expect(board.slot("draft-sliders")).to_contain_text("How closely to follow the survey")
        before, _stock = board.own_medians()
        steady, _stock = board.drag("draft.trend.gain", 0).own_medians()
        assert len(set(steady[:8])) == 1 < len(set(before[:8]))
        board.press("Keep this rule").tab("Kept rules")
        expect(board.slot("kept")).to_contain_text("Survey trend 0")
        saved = tmp_path / "saved.json"
        saved.write_bytes(board.call("/api/file/workshop").body())
        assert not board.errors
        board.context.close()

    other = visit().open("/files", replicates="1")
    other.after(lambda: other.upload("Open a file", saved))
    expect(other.slot("banners")).to_contain_text("kind trend are left out")
    assert b"trend:gain=0" in other.call("/api/file/workshop").body()
