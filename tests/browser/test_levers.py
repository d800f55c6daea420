from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import FEW, PHONE, PROJECTOR


def test_moving_the_size_limit_changes_the_releases(board):
    board.open("/glossary").act("use-stock", "sablefish-2015")
    board.keep_only("p1").open("/", **FEW, scenarios=["D2"])
    (before,) = board.own_medians("draft-releases")
    board.drag("draft.index.size_limit", 0.8)
    limit = board.box("draft.index.size_limit").input_value()
    (after,) = board.own_medians("draft-releases")
    assert float(limit) > 58 and all(
        new > old for new, old in zip(after[1:], before[1:], strict=True)
    )
    found = evaluate("sablefish-2015", f"index:size_limit={limit}", scenarios="D2", replicates=25)
    (run,) = found.runs.values()
    assert after[1:] == pytest.approx(np.median(run.releases.sum(axis=1), axis=1), rel=2e-3)
    expect(board.slot("draft-trouble")).to_contain_text("1.6 fish for each one released")

    board.pick("Small fish", "Full retention")
    assert not any(board.own_medians("draft-releases")[0][1:])
    board.toggle("Trawl: set its share").type("draft.index.share_trawl", 20)
    shares = [row[1] for row in board.rows("draft-fleets")]
    # Under each fleet's row is that of the rule that it is compared with.
    assert shares[::2] == ["34.6", "45.4", "20", "100"] and shares[5] == "5.45"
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
    board.show("Landings")
    assert board.traces("fleet-landings")[0]["y"][-1] == pytest.approx(121.5, rel=0.01)


@pytest.mark.parametrize("size", [PROJECTOR, PHONE], ids=["projector", "phone"])
def test_the_effect_of_a_lever_stays_in_sight(visit, size):
    board = visit(size)
    board.open("/glossary").act("use-stock", "sablefish-2015")
    board.keep_only("p1").open("/", **FEW, scenarios=["D2"])
    expect(board.unfold("More settings").slot("draft-levers")).to_contain_text("Small fish and")
    expect(board.box("draft.index.size_limit")).to_be_visible()
    board.drag("draft.index.cut_trawl", 0.5)
    gist, cut = board.slot("draft-releases-now"), board.box("draft.index.cut_trawl").input_value()
    expect(gist).to_be_in_viewport(ratio=1)
    procedure = f"index:cut_trawl={float(cut) / 100}"
    found = evaluate("sablefish-2015", procedure, scenarios="D2", replicates=25).summary("21-40")
    medians = found.set_index("statistic")["median"]
    catch = board.slot("draft-card").locator(".amount b").nth(1).inner_text().split()[0]
    releases = gist.locator("b").inner_text().split()[0]
    assert [catch, releases] == [f"{medians[name]:,.0f}" for name in ("avg_catch", "releases")]


@pytest.fixture
def survey_rules(board):
    """The 2015 sablefish, without its slow procedures."""
    board.open("/glossary").act("use-stock", "sablefish-2015")
    for serial in (5, 6, 7):
        board.act("remove", f"p{serial}")
    return board


def test_seven_scenarios_fit_a_projector(survey_rules):
    board = survey_rules.open("/", **FEW, each=True)
    chart = board.slot("tradeoff").bounding_box()
    assert len(board.heights("p0")) == 7
    assert chart["y"] + chart["height"] <= PROJECTOR["height"]
    assert board.page.locator(".bar").bounding_box()["height"] < 50
    board.open("/zones", **FEW, highlighted=["p0", "p1"])
    assert board.page.locator(".bar").bounding_box()["height"] < 50
    titles = board.slot("zones").locator(".annotation-text").all_text_contents()
    assert titles[:7] == [f"D{number}" for number in range(1, 8)]
    assert titles[-2:] == ["▼ Survey rule 2.7%", "■ Survey rule 4.0%"]


@pytest.mark.parametrize(
    ("path", "chart", "choices"),
    [
        ("/kite", "kite", {}),
        ("/projections", "stock-projection", {}),
        ("/ranges", "ranges", {}),
        ("/zones", "zones", {}),
        ("/zones", "kobe", {"status": "kobe"}),
        ("/fleets", "fleet-releases", {"fleet.part": "releases"}),
    ],
)
def test_comparing_seven_scenarios_needs_no_scrolling(survey_rules, path, chart, choices):
    board = survey_rules.open(path, **FEW, highlighted=["p0", "p1", "p3"], **choices)
    expect(board.slot(f"finding-{chart}")).to_contain_text("2055")
    for name in ("Survey rule 2.7%", "Survey rule 4.0%", "retention"):
        expect(board.slot(chart)).to_contain_text(name)
    board.page.wait_for_function("document.documentElement.scrollHeight <= innerHeight")


def test_the_fleets_table_neither_wraps_nor_overlaps(survey_rules):
    board = survey_rules.open("/fleets", **FEW, scenarios=["D2"])
    pills = board.show("Landings").slot("fleet-procedures").locator(".mantine-Pill-label")
    expect(pills).to_have_text(["■ Survey rule 4.0%"])
    board.show("Table")
    table = board.slot("fleet-outcomes")
    assert table.locator(".entry").evaluate_all(
        "names => names.every(name => name.offsetHeight < 25)"
    )
    board.page.set_viewport_size(PHONE)
    assert table.locator("td").evaluate_all(
        "cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)"
    )


def test_one_fleet_is_not_offered_as_a_choice(board):
    board.open("/glossary").act("use-stock", "pop-us-2005")
    board.open("/fleets", replicates="1")
    expect(board.slot("fleet-choice")).to_contain_text("One fleet takes the whole quota")
    assert {len(row) for row in board.rows("fleet-outcomes")} == {2}


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_labels_of_many_kites_keep_apart(survey_rules, language):
    board = survey_rules
    board.context.add_cookies([{"name": "mse_language", "value": language, "url": board.url}])
    board.open("/kite", **FEW, scenarios=["D1", "D2", "D3", "D4", "D5"])
    boxes = (
        board.slot("kite")
        .locator(".annotation-text")
        .evaluate_all("texts => texts.map(text => text.getBoundingClientRect().toJSON())")
    )
    assert len(boxes) == 5 * 7
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) < 3
