"""The home page: a slider moves the point, and nothing else moves."""

import json
import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from mse_core import evaluate
from tests.support.client import Client
from tests.support.dashboard import FEW, PROJECTOR
from tests.support.processes import until
from tests.support.tiers import slow

LEVEL = "draft.index.lambda2"
SCENARIOS = ("S1", "S2", "S3", "S4")


@pytest.fixture
def home(board):
    """With the five survey rules alone, which are quick."""
    board.open("/glossary")
    for serial in range(5, 12):
        board.act("remove", f"p{serial}")
    return board.open("/", **FEW)


def point_of(rule, scenarios=SCENARIOS):
    runs = evaluate("sablefish-2006", rule, replicates=25).runs
    own = [runs[name, rule] for name in scenarios]
    size = np.median([run.depletion[20:].mean(axis=0) for run in own])
    return pytest.approx([100 * size, np.median([run.catch[20:].mean(axis=0) for run in own])])


def marked(board, meta, chart="tradeoff"):
    return [trace for trace in board.traces(chart) if trace.get("meta") == meta]


def yours(board):
    [trace] = marked(board, "subject")
    return [*trace["x"], *trace["y"]]


def axes(board, chart="tradeoff"):
    layout = board.slot(chart).locator(".js-plotly-plot").evaluate("plot => plot.layout")
    return {name: (a["range"], a["domain"]) for name, a in layout.items() if "axis" in name}


def test_the_first_screen_is_whole_without_a_click(home):
    assert home.page.locator("nav.tabs a").all_inner_texts() == [
        *("Scenarios", "Explore", "Compare", "Decide", "Room", "Export")
    ]
    for name in ("rule", "draft-sliders", "draft-keep", "draft-card", "tradeoff", "explore-views"):
        expect(home.slot(name)).to_be_in_viewport(ratio=1)
    assert home.page.get_by_role("slider").count() == 3
    assert home.page.get_by_role("dialog").count() == 0
    expect(home.slot("finding-tradeoff")).to_have_text(
        "Raising the top slider: more catch now and later, but a smaller stock"
    )
    assert yours(home) == point_of("index")
    [worst] = marked(home, "worst")
    assert [worst["x"][1], worst["y"][1]] == point_of("index", ["S1"])


@pytest.mark.parametrize(
    ("kind", "name", "scale"), [("index", "lambda2", 1), slow("production", "u_ref", 100)]
)
def test_the_point_moves_while_the_slider_is_held_and_the_axes_do_not(home, kind, name, scale):
    choice, seen = f"draft.{kind}.{name}", []
    home.open("/", **FEW, **{"draft.kind": kind})
    before = axes(home)
    home.hold(choice, 0.5)
    track = home.page.locator(
        f"[data-choice='{choice}'] .mantine-Slider-trackContainer"
    ).bounding_box()
    for share in (0.5, 0.7, 0.25, 1):
        home.page.mouse.move(track["x"] + share * track["width"], track["y"] + 8, steps=3)
        home.page.wait_for_timeout(100)
        rule = f"{kind}:{name}={float(home.box(choice).input_value()) / scale}"
        seen.append(point_of(rule))
        until(lambda: yours(home.settled()) == seen[-1])
        assert axes(home) == before
    home.after(home.page.mouse.up)
    [trail] = marked(home, "trail")
    places = [list(place) for place in zip(trail["x"], trail["y"], strict=True)]
    assert all(place in places for place in [point_of(kind), *seen])
    # Once the slider is let go, a warning may take some of the chart's height.
    assert [limits for limits, _domain in axes(home).values()] == [
        limits for limits, _domain in before.values()
    ]


def test_the_axes_grow_only_for_a_point_that_would_leave_them(home):
    (left, right), _domain = axes(home)["xaxis"]
    home.type(LEVEL, 5)
    grown = axes(home)
    assert grown["xaxis"][0][0] == left and grown["xaxis"][0][1] > yours(home)[0] > right
    assert axes(home.type(LEVEL, 150)) == grown
    low, high = axes(home.toggle("Zoom in on the rules"))["xaxis"][0]
    assert left < low < high < right


def test_the_last_figure_stays_dimmed_and_only_what_changed_is_sent(home):
    home.type(LEVEL, 200)
    before, held = yours(home), []
    home.page.route("**/_dash-update-component*", lambda route: held.append(route), times=1)
    home.box(LEVEL).fill("210")
    expect(home.slot("tradeoff")).to_have_class(re.compile("stale"))
    expect(home.slot("draft-card")).to_have_class(re.compile("stale"))
    assert yours(home) == before
    answers = []
    home.page.on("response", lambda answer: "_dash-update" in answer.url and answers.append(answer))
    until(lambda: home.page.wait_for_timeout(20) or held)
    held[0].continue_()
    until(lambda: yours(home.settled()) == point_of("index:lambda2=210"))
    sent = "".join(answer.text() for answer in answers if answer.status == 200)
    assert "Your rule" in sent
    assert not any(word in sent for word in ("customdata", "RangeSlider", "Quota for 2007"))


def test_a_box_that_reports_late_does_not_undo_a_step_of_its_slider(home):
    home.page.locator(f"[data-choice='{LEVEL}']").get_by_role("slider").focus()
    for _step in range(2):
        home.after(lambda: home.page.keyboard.press("ArrowLeft"))
    late = "id => dash_clientside.set_props(id, {value: 145})"
    home.page.evaluate(late, {"choice": LEVEL, "via": "box", "scale": 1})
    expect(home.settled().box(LEVEL)).to_have_value("140")
    assert home.page.evaluate("choice => mse.view[choice]", LEVEL) == 140
    assert home.type(LEVEL, 133).page.evaluate("choice => mse.view[choice]", LEVEL) == 133


def test_a_figure_that_was_patched_wrongly_is_drawn_again(home):
    right = yours(home)
    home.slot("tradeoff").locator(".js-plotly-plot").evaluate(
        "p => { p.layout.meta[1] = 'other'; p.data.find(t => t.meta === 'subject').x = [0] }"
    )
    until(lambda: home.page.wait_for_timeout(100) or yours(home) == right)


def test_the_card_measures_from_the_pinned_rule(home):
    home.type(LEVEL, 240).pick("Against", "Survey rule 3.8%")
    runs = evaluate(
        "sablefish-2006", ["index:lambda2=240", "index:lambda2=120"], replicates=25
    ).runs
    now, before = (
        round(
            np.median(
                [runs[name, f"index:lambda2={level}"].catch[:5].mean(0) for name in SCENARIOS]
            )
        )
        for level in (240, 120)
    )
    tile = home.slot("draft-card").locator(".tile").first
    expect(tile.locator("b")).to_have_text(f"{now:,} t")
    expect(tile.locator(".change")).to_have_text(f"▲ {now - before:,}")
    expect(home.slot("draft-card").locator(".tick.missed")).to_have_text(
        "✗ Years above limit ≥ 90%"
    )


def test_green_holds_the_rules_that_meet_the_objectives(home):
    layout = home.slot("tradeoff").locator(".js-plotly-plot").evaluate("plot => plot.layout")
    [band] = [shape for shape in layout["shapes"] if shape["type"] == "rect"]
    found = []
    for trace in (trace for trace in home.traces("tradeoff") if "customdata" in trace):
        rule = trace["customdata"][0][1]
        [run] = evaluate("sablefish-2006", rule, scenarios="S1", replicates=25).runs.values()
        safe = np.median((run.depletion[20:] > 0.2).mean(axis=0)) >= 0.9
        assert (band["x0"] < trace["x"][0] < band["x1"]) == safe
        [label] = [
            a["text"]
            for a in layout["annotations"]
            if a["x"] == trace["x"][0] and "Survey" in a["text"]
        ]
        found.append((label[0], safe))
    assert set(found) == {("✓", True), ("✗", False)}


def pixel(board, chart, x, y):
    (across, wide), (up, tall) = (axes(board, chart)[name] for name in ("xaxis", "yaxis"))
    box = board.slot(chart).locator(".js-plotly-plot").bounding_box()
    left = box["x"] + box["width"] * np.interp(x, across, wide)
    return left, box["y"] + box["height"] * (1 - np.interp(y, up, tall))


def test_a_click_loads_a_rule_into_the_sliders(home):
    *_others, last = [trace for trace in home.traces("tradeoff") if "customdata" in trace]
    place = pixel(home, "tradeoff", *last["x"], *last["y"])
    home.page.mouse.move(*place, steps=3)
    expect(home.page.locator(".hovertext")).to_contain_text("Survey rule 7.7%")
    home.after(lambda: home.page.mouse.click(*place))
    expect(home.box(LEVEL)).to_have_value("240")
    assert yours(home) == point_of("index:lambda2=240")


def test_a_corner_of_the_rule_can_be_dragged(home):
    mouse, end = home.page.mouse, pixel(home, "rule", 20, 250)
    mouse.move(*pixel(home, "rule", 15, 150))
    mouse.down()
    mouse.move(*end, steps=4)
    home.after(mouse.up)
    expect(home.box(LEVEL)).to_have_value("250")
    expect(home.page.get_by_role("slider", name="Ihigh")).to_have_attribute("aria-valuenow", "20")
    until(lambda: yours(home.settled()) == point_of("index:lambda2=250,i_high=20"))


def test_the_handles_of_the_range_cannot_cross(home):
    low, high = (home.page.get_by_role("slider", name=name) for name in ("Ilow", "Ihigh"))
    beyond = high.bounding_box()
    low.hover()
    home.page.mouse.down()
    home.page.mouse.move(beyond["x"] + 60, beyond["y"] + 10, steps=4)
    home.after(home.page.mouse.up)
    ends = [home.box(f"draft.index.{name}").input_value() for name in ("i_low", "i_high")]
    assert ends == ["14.5", "15"] and home.alert.inner_text() == ""


def test_each_scenario_has_a_panel_on_one_scale(home):
    home.toggle("Each scenario")
    points = [[*trace["x"], *trace["y"]] for trace in marked(home, "subject")]
    assert points == [point_of("index", [name]) for name in SCENARIOS]
    assert len({json.dumps(limits) for limits, _domain in axes(home).values()}) == 2


def test_weights_pool_the_scenarios(home):
    home.open("/", **FEW, scenarios=["S1", "S4"], **{"weight.S1": 3})
    assert yours(home) == point_of("index", ["S1", "S1", "S1", "S4"])
    expect(home.slot("period-bar-summary")).to_contain_text("weighted")


def test_the_years_ahead_and_the_kite_keep_a_ghost_of_the_last_state(home):
    home.toggle("Through time").type(LEVEL, 200)
    last, before = home.medians("draft-ahead")[-1], axes(home, "draft-ahead")
    home.drag(LEVEL, 0.8)
    lines = {t["legendgroup"]: t["y"] for t in marked(home, "median", "draft-ahead")}
    assert lines["ghost"] == last != lines["draft"] and axes(home, "draft-ahead") == before
    kites = {t["legendgroup"] for t in home.toggle("Kite").traces("draft-kite") if t.get("fill")}
    assert kites == {"draft", "ghost", "p1"}


def test_an_export_holds_your_rule_and_states_its_finding(home):
    svg = home.type(LEVEL, 240).download("Download Trade-offs as SVG")[1]
    words = " ".join(ElementTree.fromstring(svg).itertext())
    assert "✗ Your rule" in words and "4.8%: more catch now and later, but a smaller stock" in words


def test_proposals_stand_out_with_their_buttons_in_view(home, server):
    home.open("/room").press("Start and show the code")
    code = "".join(home.page.inner_text("#room-code").split())
    names = ("Ann", "Bo", "Cy", "Dee", "Eli")
    for name in names:
        # All on one spot, which is the hardest case for their labels
        Client(server.url).join(code, name).do("propose", **{LEVEL: 185})
    home.open("/", **FEW)
    for button in home.slot("proposals").get_by_role("button").all():
        expect(button).to_be_in_viewport(ratio=1)
    labels = (
        home.slot("tradeoff")
        .locator(".annotation-text")
        .evaluate_all(
            "texts => texts.map(text => [text.textContent, text.getBoundingClientRect().toJSON()])"
        )
    )
    assert set(names) <= {text[2:] for text, _box in labels}
    for (one, a), (other, b) in combinations(labels, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) < 2, (
            one,
            other,
        )
    assert all(box["bottom"] <= PROJECTOR["height"] for _text, box in labels)


def test_the_tour_opens_on_request_from_any_page(home):
    home.open("/glossary").page.get_by_role("button", name="Tour").click()
    tour = home.page.get_by_role("dialog")
    for words in ("drag its corners", "Drag a slider", "large dot", "sum up your rule"):
        expect(tour).to_contain_text(words)
        tour.get_by_role("button", name="Next").click()
    expect(tour).to_contain_text("room's list")
    tour.get_by_role("button", name="Close").click()
    expect(home.page.locator("dialog, .visited")).to_have_count(0)
