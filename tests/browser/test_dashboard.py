import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.dashboard import AHEAD, FEW
from tests.support.tiers import slow


@pytest.mark.parametrize(
    ("kind", "slider", "place", "scale"),
    [
        ("index", "lambda2", 0.6, 1),
        slow("production", "u_ref", 0.55, 100),
        slow("production", "d_high", 0.8, 100),
        ("catch-age", "d_low", 0.4, 100),
    ],
)
def test_a_slider_redraws_the_right_numbers(board, kind, slider, place, scale):
    board.keep_only("p1").open("/", scenarios=["S1"], **FEW, **AHEAD, **{"draft.kind": kind})
    (before, _stock), choice = board.own_medians(), f"draft.{kind}.{slider}"
    board.drag(choice, place)
    text = f"{kind}:{slider}={float(board.box(choice).input_value()) / scale}"
    run = evaluate("sablefish-2006", text, scenarios="S1", replicates=25).runs["S1", text]
    catch, stock = board.own_medians()
    assert catch != before
    np.testing.assert_allclose(catch[1:], np.median(run.catch, axis=1), atol=0.06)
    np.testing.assert_allclose(stock[1:], 100 * np.median(run.depletion, axis=1), atol=0.001)


def test_a_typed_value_may_lie_between_steps_or_past_the_slider(board):
    board.keep_only("p1").open("/", **FEW, scenarios=["S1"])
    for value in (152.5, 900):
        board.type("draft.index.lambda2", value)
        assert max(board.traces("rule")[0]["y"]) == value


def test_crossed_control_points_get_a_message_and_dim_the_figures(board):
    board.keep_only("p1").open("/", replicates="1", scenarios=["S1"]).pick(
        "Kind", "Production model"
    )
    board.type("draft.production.d_low", 40)
    expect(board.alert).to_contain_text("must be below")
    for slot in ("tradeoff", "draft-card"):
        assert "stale" in board.slot(slot).get_attribute("class")
    board.type("draft.production.d_low", 20)
    assert board.alert.inner_text() == "" and board.page.locator(".stale:visible").count() == 0


@pytest.mark.slow
def test_keep_edit_copy_remove_and_bring_back(board):
    name = '<a href="x">Mine</a> %{y} & $co$'
    board.keep_only("p0", "p1").open("/", **FEW).type("draft.index.lambda2", 99)
    board.page.get_by_label("Name").fill(name)
    board.press("Keep this rule").tab("Kept rules").press(f"Edit: {name}")
    board.type("draft.index.lambda2", 77).press("Save changes")
    board.tab("Kept rules").press(f"Copy: {name}").tab("Kept rules").press(f"Remove: {name}")
    board.press("Remove: Survey rule 3.8%").press("Bring back: Survey rule 3.8%")
    board.page.reload()
    expect(board.slot("kept").locator("ul").first.locator("li").last).to_contain_text("77")
    expect(board.settled().tab("Explore").slot("tradeoff")).to_contain_text('<a href="x">Mine</a')
    assert board.slot("tradeoff").locator("a").count() == 0
    assert [mark["legendgroup"] for mark in board.marks()] == ["p0", "p1", "p13"]
    board.open("/kite", **FEW, highlighted=["p13"])
    legend = " ".join(board.page.locator(".legendtext tspan, .legendtext").all_text_contents())
    assert '<a href="x">Mine</a>' in legend and "%{y}" in legend and "copy" in legend
    assert board.slot("kite").locator("a").count() == 0


def test_choices_carry_across_tabs_and_a_reload(board):
    board.keep_only("p0").open("/scenarios", **FEW).press("Use scenario S2").toggle("S3")
    board.tab("Explore").toggle("Each scenario").pick("Years", "2017–2026")
    board.pick("Vertical", "Yearly change in catch, 2017–2026")
    board.page.reload()
    board.settled()
    text = board.slot("tradeoff").text_content()
    assert "S1:" in text and "S2:" not in text and "S3:" not in text
    run = evaluate("sablefish-2006", "index:lambda2=120", scenarios="S1", replicates=25)
    expected = run.summary("11-20").set_index("statistic")["median"]["aav_pct"]
    in_s1, _in_s4 = board.heights("p0")
    assert in_s1 == pytest.approx(expected)


def test_moving_to_a_page_needs_no_reload_and_back_returns(board):
    board.open("/files", **FEW)
    board.page.evaluate("window.loadedOnce = true")
    for _again in range(2):
        board.page.evaluate("mse.go('/glossary')")
        expect(board.page.locator("[data-page=glossary]")).to_be_visible()
        board.page.go_back()
        expect(board.page.locator("[data-page=files]")).to_be_visible()
    assert board.page.evaluate("window.loadedOnce")


def test_the_kite_has_a_choice_of_spokes_and_a_dot_plot(board):
    board.open("/kite", **FEW)
    board.toggle("Safe years")
    assert {len(t["x"]) for t in board.traces("kite") if t.get("fill")} == {6}
    board.toggle("As dots")
    assert sum("error_y" in trace for trace in board.traces("kite")) == 5 * 3


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"draft.kind": "no-fishing"}, "Quota for 2007: 0"),
        slow({"draft.kind": "perfect"}, "Quota for 2007"),
        slow(
            {"draft.kind": "constant-catch", "draft.constant-catch.catch": 51_000},
            "could not supply",
        ),
        slow(
            {"draft.kind": "catch-age", "draft.catch-age.floor": 30_000, "scenarios": ["S1"]},
            "assessment failed",
        ),
    ],
)
def test_one_future_of_one_extreme_procedure_draws_everywhere(board, choices, words):
    board.keep_only().open("/", replicates="1", ahead="catch-projection", **choices).unfold()
    expect(board.page.locator("main")).to_contain_text(words)
    board.press("Keep this rule")
    for tab, chart in (
        ("Compare", "two-rules"),
        ("Kite", "kite"),
        ("Through time", "catch-projection"),
        ("Explore", "tradeoff"),
    ):
        drawn = [trace for trace in board.tab(tab).traces(chart) if not trace.get("name")]
        assert board.alert.inner_text() == "" and any(t.get("legendgroup") == "p12" for t in drawn)
        assert all(np.isfinite(np.array(trace["y"], dtype=float)).all() for trace in drawn)
