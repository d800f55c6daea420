from xml.etree import ElementTree

from playwright.sync_api import expect

from mse_core import check
from tests.browser.test_everyone import serious
from tests.browser.test_export import FAULTS
from tests.support.dashboard import FEW


def flagged(board):
    return [trace["x"] for trace in board.traces("check") if trace.get("meta") == "below"]


def test_the_example_then_a_typed_year_then_an_upload(board, tmp_path):
    board.open("/scenarios", replicates="25", highlighted=["p0"]).tab("Reality check")
    verdict = board.slot("check-verdict")
    expect(verdict).to_contain_text("luck could explain")
    direct = check("sablefish-2006")
    expect(board.slot("check-chances")).to_contain_text(f"4 is {direct.false_alarm_any[0]:.0%}")
    assert flagged(board) == [[2009]]
    assert board.rows("check-values")[2][:4] == [
        "2009",
        "▼ Below the range",
        "7.09",
        f"{direct.low[2]:.2f}",
    ]
    chart = board.slot("check").bounding_box()
    assert chart["y"] + chart["height"] <= 720
    board.pick("Range", "99%")
    expect(verdict).to_contain_text("Yes")

    board.pick("Range", "90%").press("Edit years")
    assert serious(board) == {}
    box = board.page.get_by_label("One line for each year")
    example = box.input_value()
    box.fill(example + "2012, 2000, 2")
    board.page.get_by_role("button", name="Save and check").click()
    expect(board.notice).to_contain_text("no row for 2011")
    assert box.input_value().endswith("2012, 2000, 2")
    box.fill(example + "2011, 2073,\n2012, , 2")
    board.page.get_by_label("Where they come from").fill("<b>Ours</b>")
    board.press("Save and check")
    expect(verdict).to_contain_text("No: observations fell below")
    assert flagged(board) == [[2009, 2012]] and box.count() == 0

    svg = ElementTree.fromstring(board.download("Download Later observations as SVG")[1])
    words = "".join("".join(svg.itertext()).split())
    assert "<b>Ours</b>" in words and "Years:2007–2012.Futures:1,000" in words
    for target in ("check.svg", "check-each.svg"):
        for size in ("slide", "page"):
            [order] = board.call("/api/pictures/chart", target, {"export.size": size}).json()[
                "pictures"
            ]
            assert board.page.evaluate(FAULTS, order["figure"]) == []

    (tmp_path / "new.csv").write_text("Année;Prises;Relevé\n2007;3419,9;12,5\n", "cp1252")
    board.upload("Upload a table", tmp_path / "new.csv")
    expect(verdict).to_contain_text("none of 1")
    board.settled().press("Bring back: Version 1: 2007–2010")
    assert flagged(board.open("/reality-check")) == [[2009]]


def test_doubt_is_said_to_rest_on_survey_noise_and_more_can_be_tried(board):
    chances = board.open("/reality-check").slot("check-chances")
    expect(chances).to_contain_text("in doubt: S4. That doubt rests on the survey noise")
    board.press("Try a noisier survey")
    expect(board.slot("check-verdict")).to_contain_text("Yes")
    expect(chances).not_to_contain_text("doubt")
    assert flagged(board.press("Under stress ✕")) == [[2009]]


def test_a_chart_that_starts_hidden_is_first_asked_for_at_its_full_width(board):
    with board.page.expect_request(lambda r: '"id":"wanted"' in (r.post_data or "")) as first:
        board.open("/reality-check", **FEW)
    width, _height = first.value.post_data_json["inputs"][0]["value"]["sizes"]["check-each"]
    assert width == board.slot("check-each").bounding_box()["width"]
