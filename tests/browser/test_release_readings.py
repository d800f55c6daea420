"""Both readings of the release mortalities, on the dashboard and in its report."""

import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import FEW

SWITCH = "More released fish survive"


def test_both_readings_are_shown_and_either_can_be_used(board):
    board.open("/glossary").act("use-stock", "sablefish-2015")
    for serial in (5, 6, 7):
        board.act("remove", f"p{serial}")
    board.open("/fleets", **FEW, scenarios=["D2"])
    scenarios, procedures = ["D2", "D2:release-rates=1"], ["index", "index:retention=full"]
    found = evaluate("sablefish-2015", procedures, scenarios=scenarios, replicates=25)
    medians = found.summary("21-40").set_index(["statistic", "scenario", "procedure"])["median"]
    wanted = [
        scale * (medians[name, s, procedures[1]] - medians[name, s, procedures[0]])
        for name, scale in (("avg_depletion", 100), ("avg_catch", 1))
        for s in scenarios
    ]
    both = board.rows("release-readings")
    name, *cells = both[0]
    assert "full retention" in name
    assert [float(cell.split()[0]) for cell in cells] == pytest.approx(wanted, rel=0.01)
    for page in ("/", "/decide", "/scorecard"):
        assert board.open(page).rows("release-readings") == both
    report = board.open("/export", **FEW, scenarios=["D2"], **{"report.charts": []})
    text = report.download("Report as a web page")[1].decode()
    assert "if 80% die" in text and all(cell.strip() in text for cell in cells)

    board.open("/stress", **FEW, scenarios=["D2"], highlighted=["p0", "p3"])
    board.toggle(SWITCH).toggle("Years of failed").toggle("A noisier survey")
    expect(board.slot("stress-reading")).to_contain_text("In the others 80% of released fish die")
    board.toggle("Apply these on every tab").open("/fleets")
    expect(board.slot("fleet-outcomes")).to_contain_text("here 80% of released fish die")
    dead = float(board.rows("fleet-outcomes")[1][-1].split()[0])
    assert dead == pytest.approx(medians["dead_releases", scenarios[1], "index"], rel=0.01)
    assert board.rows("release-readings") == both
    expect(board.open("/scorecard").slot("reading-note")).to_contain_text("here 80%")
    board.act("open-poll", view={"highlighted": ["p0", "p3"]})
    expect(board.open("/poll").slot("poll-reading")).to_contain_text("here 80%")


def test_a_stock_without_releases_has_neither(board):
    board.keep_only("p0").open("/fleets", **FEW, scenarios=["S1"])
    expect(board.slot("release-readings")).to_be_hidden()
    expect(board.open("/stress").slot("stress-form")).not_to_contain_text(SWITCH)
