import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from tests.support.dashboard import FEW


def statistic(name, procedure, scenarios, first, last, **more):
    runs = evaluate("sablefish-2006", procedure, scenarios=scenarios, replicates=25, **more).runs
    return np.array([STATISTICS[name](run, Period(first, last)) for run in runs.values()])


def leading_number(cell):
    return float(cell.split()[0].replace(",", ""))


def row_of(board, table, name):
    return next(row for row in board.rows(table) if row[0][1:].split("\n")[0].strip() == name)


@pytest.mark.slow
def test_build_order_and_remove_objectives(board):
    board.open("/decide", **FEW)
    catch = statistic("avg_catch", "index:lambda2=120", ["S1", "S2", "S3", "S4"], 21, 40)
    assert leading_number(row_of(board, "funnel", "Survey rule 3.8%")[3]) == round(np.median(catch))
    expect(board.slot("funnel-outcome")).to_contain_text("Best by these objectives")

    board.press("Add: Average catch rate: at least 14 kg per trap")
    board.press("Add an objective").pick("How surely", "In a share of futures")
    board.pick("Scenarios", "With these weights")
    for label, value in {"Threshold": 9000, "From": 2010, "S4": 3}.items():
        board.after(lambda: board.page.get_by_role("textbox", name=label).fill(str(value)))  # noqa: B023
    board.press("Save objective")
    name = "Average catch: at least 9,000 t"
    expect(board.slot("objectives")).to_contain_text("2010–2046 · in 90% of futures · S1 16.7%")
    for _ in range(3):
        board.press(f"Up: {name}")
    expect(board.slot("funnel-outcome")).to_contain_text("misses objective 1 by 90 points")
    board.press(f"Remove: {name}")
    assert board.slot("objectives").locator(".ordered li").count() == 4
    board.press("Use 50 futures")
    expect(board.named("combobox", "Futures")).to_have_value("50")


def test_the_scorecard_pools_by_weight_and_marks_the_beaten(board):
    board.open("/scorecard", **FEW, scenarios=["S1", "S4"], **{"weight.S1": 3})
    board.act(
        "keep", view={"draft.kind": "index", "draft.name": "Twin", "draft.index.lambda2": 120}
    )
    board.page.reload()
    board.settled()
    catch = statistic("avg_catch", "index:lambda2=120", ["S1", "S4"], 21, 40)
    weighted, twin = (row_of(board, "scorecard-weighted", n) for n in ("Survey rule 3.8%", "Twin"))
    assert leading_number(weighted[1]) == round(np.median(catch.repeat([3, 1], axis=0)))
    assert twin[1:] == weighted[1:] and "by Twin" not in weighted[0]
    worst = row_of(board, "scorecard-worst", "Survey rule 3.8%")[1]
    assert leading_number(worst) == round(np.median(catch[0])) and "S1" in worst
    board.open("/scorecard", **FEW, spokes=["avg_catch"])
    assert sum("beaten on everything" in row[0] for row in board.rows("scorecard-weighted")) == 12


def test_tune_then_load_the_sliders(board):
    board.keep_only("p1", "p4").open("/tune", **FEW)
    expect(board.slot("tune-outcome")).to_contain_text("on fresh futures")
    board.press("Put it on the sliders")
    value = float(board.box("draft.index.lambda2").input_value())
    safe = [
        np.median(statistic("p_cons", f"index:lambda2={x}", "S1", 21, 40))
        for x in (value, value + 0.5)
    ]
    assert safe[0] >= 0.9 > safe[1]
    board.open("/tune", **FEW, **{"tune.procedure": "p4", "tune.parameter": "window"})
    expect(board.slot("tune-outcome")).to_contain_text("No value from 1 to 10 meets it")


def test_a_click_on_the_frontier_loads_its_sliders(board):
    board.keep_only("p1").open("/", **FEW, scenarios=["S4"]).toggle("Show the frontier")
    [frontier] = [
        trace for trace in board.traces("tradeoff") if len(trace.get("customdata", ())) > 1
    ]
    assert np.all(np.diff(frontier["x"]) >= 0) and np.all(np.diff(frontier["y"]) <= 0)
    text = frontier["customdata"][-2][1]
    assert frontier["y"][-2] == pytest.approx(np.median(statistic("avg_catch", text, "S4", 21, 40)))
    point = board.slot("tradeoff").locator(".scatterlayer .trace").first.locator(".point").nth(-2)
    box = point.bounding_box()
    board.page.mouse.move(box["x"] + 3, box["y"] + 3, steps=3)
    board.page.wait_for_timeout(200)
    board.after(lambda: board.page.mouse.click(box["x"] + 3, box["y"] + 3))
    assert f"lambda2={board.box('draft.index.lambda2').input_value()}," in text
    assert board.unfold().slot("frontier-list").locator("li").count() == len(frontier["x"]) > 4


@pytest.mark.slow
def test_stress_stays_on_its_tab_until_asked(board):
    choices = {"scenarios": ["S1"], "highlighted": ["p1"], "stress.noisy-survey.on": False}
    board.keep_only("p1").open("/stress", **FEW, **choices).toggle("Catch goes over the quota")
    assert [row[0] for row in board.rows("stress-objectives")][::3] == [
        "No stress",
        "All of these together",
    ]
    both = "S1:failed-recruitment=5,overage=0.1"
    expected = [np.median(statistic("avg_catch", "index", s, 21, 40)) for s in ("S1", both)]
    assert board.traces("stress")[1]["x"][::3] == pytest.approx(expected)

    def plotted():
        [height] = board.tab("Explore").heights("p1")
        return height

    assert plotted() == pytest.approx(expected[0])
    board.tab("Decide").tab("Stress").toggle("Apply these on every tab")
    assert plotted() == pytest.approx(expected[1])
    expect(board.slot("tradeoff")).to_contain_text("(stress test)")
    board.press("Under stress ✕")
    expect(board.slot("tradeoff")).not_to_contain_text("(stress test)")


def test_copy_a_scenario_and_change_it(board):
    board.open("/scenarios", **FEW).press("Copy and change: S2").type("copy.depletion", 24)
    board.press("Fit it to the history")
    assert board.traces("stock-history")[4]["y"][-1] == pytest.approx(24, abs=0.01)
    board.press("Remove: S2b")
    assert len(board.traces("stock-history")) == 4 + 3
    board.press("Bring back: S2b").press("Copy and change: S2")
    board.page.get_by_label("Name").fill("S1")
    board.page.get_by_role("button", name="Fit it to the history").click()
    expect(board.notice).to_contain_text("already a scenario called 'S1'")


def test_step_through_one_future(board):
    board.open("/why", **{"why.procedure": "p9", "why.future": 28, "why.year": 2008})
    [run] = evaluate("sablefish-2006", "catch-age", scenarios="S1", replicates=28).runs.values()
    steps = board.slot("why-steps")
    expect(steps).to_contain_text("may not fall so fast")
    board.press("Later ▶")
    for value in (run.limit[2, 27], run.advice[2, 27], run.estimated_biomass[2, 27]):
        expect(steps).to_contain_text(f"{value:,.0f}\N{NO-BREAK SPACE}t")
    traces = board.traces("why")
    assert [t["x"][-1] for t in traces if t.get("meta") in ("earlier", "latest")] == [
        2006,
        2007,
        2008,
    ]


def test_zones_and_kobe_show_the_runs(board):
    board.open("/zones", **FEW, scenarios=["S1"], highlighted=["p4"])
    [run] = evaluate(
        "sablefish-2006", "index:lambda2=240", scenarios="S1", replicates=25
    ).runs.values()
    critical, cautious, healthy = (np.array(t["y"]) for t in board.traces("zones")[:3])
    np.testing.assert_allclose(critical, 100 * (run.spawning_biomass < 0.4 * run.bmsy).mean(axis=1))
    np.testing.assert_allclose(critical + cautious + healthy, 100)
    rate = np.median(run.f_fmsy, axis=1)
    np.testing.assert_allclose(board.show("Kobe plot").traces("kobe")[1]["y"], rate, atol=1e-4)
