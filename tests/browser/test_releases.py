import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import FEW


def test_moving_the_size_limit_changes_the_releases(board):
    board.open("/glossary").act("use-stock", "sablefish-2015")
    board.open("/procedures", **FEW, scenarios=["D2"])
    (before,) = board.medians("draft-releases")
    board.drag("draft.index.size_limit", 0.8)
    limit = board.box("draft.index.size_limit").input_value()
    (after,) = board.medians("draft-releases")
    assert float(limit) > 58 and all(
        new > old for new, old in zip(after[1:], before[1:], strict=True)
    )
    found = evaluate("sablefish-2015", f"index:size_limit={limit}", scenarios="D2", replicates=25)
    (run,) = found.runs.values()
    assert after[1:] == pytest.approx(np.median(run.releases.sum(axis=1), axis=1), rel=2e-3)
    expect(board.slot("draft-trouble")).to_contain_text("1.6 fish for each one released")

    board.pick("Small fish", "Full retention")
    assert not any(board.medians("draft-releases")[0][1:])
    board.toggle("Trawl: set its share").type("draft.index.share_trawl", 20)
    assert [row[1] for row in board.rows("draft-fleets")] == ["34.6", "45.4", "20", "100"]
    board.toggle("Trap: set its share").type("draft.index.share_trap", 90)
    expect(board.page.locator("main")).to_contain_text("add up to 110%")


def test_a_fleet_sees_its_own_outcome(board):
    board.open("/glossary").act("use-stock", "sablefish-2015")
    board.open("/fleets", **FEW, scenarios=["D2"]).pick("Your fleet", "Trawl")
    found = evaluate("sablefish-2015", "index", scenarios="D2", replicates=25).summary("21-40")
    wanted = found.set_index("statistic")["median"].filter(like="trawl")
    _name, share, *amounts = board.rows("fleet-outcomes")[1]
    assert share == "5.45"
    assert [float(cell.split()[0]) for cell in amounts] == pytest.approx(list(wanted), rel=0.01)
    assert board.traces("fleet-landings")[0]["y"][-1] == pytest.approx(121.5, rel=0.01)
