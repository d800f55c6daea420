"""A grid in a workshop: made, stored, pooled by its weights and drawn by level."""

import json
import re

import numpy as np
import pytest

import mse_core
from mse_app.wording import weights_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.file import read_file, write_file
from mse_app.workshop.items import Aim, Kept
from mse_core import InputError
from mse_core.fitting.sets import scenario_sets
from mse_core.performance.objective import Objective
from mse_core.stock.stress import STRESSES
from tests.support.client import Client

RULE = "constant-catch:catch=900"
FORM = {
    "grid.step": "form",
    "grid.factors": ["steepness", "depletion"],
    "grid.steepness.count": "2",
    "grid.steepness.0.Base": 0.4,
    "grid.steepness.1.Base": 0.7,
    "grid.steepness.1.Base.weight": 3,
    "grid.depletion.0.Base": 0.15,
    "grid.depletion.1.Base": 0.3,
    "grid.depletion.2.Base": 0.05,
    "grid.depletion.2.Base.apart": True,
}
VIEW = {"replicates": "25", "advice.replicates": "25", "period": "other"}


@pytest.fixture(scope="module")
def small():
    stock = mse_core.load_stock("pop-us-2005")
    stock = stock.replace(scenarios=[stock.scenarios[0].replace(recruitment="curve")])
    aims = [
        Objective(statistic="avg_depletion", first=1, last=12, threshold=0.12),
        Objective(statistic="avg_depletion", first=1, last=12, mean=True),
    ]
    return Workshop(
        stock=stock,
        procedures=[Kept(serial=0, procedure=RULE)],
        objectives=[Aim(serial=i, objective=aim) for i, aim in enumerate(aims)],
    )


def opened(server, workshop):
    client = Client(server.url).do("open-workshop", files={"mine.json": write_file(workshop, {})})
    first = workshop.stock.last_year + 1
    client.view |= VIEW | {"period.first": first, "period.last": first + 11}
    return client


def drawn(client, path):
    report = client.open(path).settle()
    assert report["error"] == "", path
    return client


@pytest.fixture(scope="module")
def client(server, small):
    client = opened(server, small)
    client.view |= FORM
    assert "6 of 6 scenarios are ready" in drawn(client.do("fit-grid"), "/grid").text(
        "grid-progress"
    )
    return client.do("use-grid")


def test_objectives_pool_the_reference_cells_by_weight_and_say_so(client, small):
    counts = {(0.4, 0.15): 1, (0.4, 0.3): 1, (0.7, 0.15): 3, (0.7, 0.3): 3}
    texts = {f"Base:steepness={h},depletion={d}": n for (h, d), n in counts.items()}
    runs = mse_core.evaluate(small.stock, RULE, scenarios=list(texts), replicates=25).runs
    sizes = np.array([runs[t, RULE].depletion[:12].mean(axis=0) for t in texts])
    pool = np.repeat(sizes, list(texts.values()), axis=0)
    assert f"{100 * pool.mean():.3g}" != f"{100 * sizes.mean():.3g}"
    drawn(client, "/decide")
    assert f"{100 * pool.mean():.3g}%" in client.text("verdicts")
    assert "G02 12.5%, G03 12.5%, G05 37.5%, G06 37.5%" in client.text("objectives")
    assert "misses no. 1 in 2 of 2" in client.text("robustness")
    assert "G01: slower to rebuild, stock size now 5%" in client.text("robustness")
    assert client.text("finding-robustness").startswith("No rule that meets the objectives still")
    chart = json.dumps(drawn(client, "/grid").shown["factor-effects"])
    assert f"Whole grid: {100 * np.median(pool):.3g}%" in chart
    assert "“Stock size now” moves it most" in client.text("finding-factor-effects")


def test_equal_cells_are_counted_and_other_scenarios_are_named(stock):
    assert weights_text(stock, {"G01": 1, "G03": 1}) == "2 scenarios, equally"
    assert weights_text(stock, {"G01": 1, "S2": 1}) == "G01 50%, S2 50%"


def test_the_tuning_chart_gives_the_grid_s_weights(client):
    titles = json.dumps(drawn(client, "/tune").shown["tuning"]["layout"])
    assert "37.5%" in titles and "equally" not in titles


def test_a_robustness_level_changes_nothing_that_is_pooled(server, client, small):
    factors = {"steepness": {0.4: 1, 0.7: 3}, "depletion": [0.15, 0.3]}
    without = opened(server, small.with_sets(grid=scenario_sets(small.stock, (), factors).grid))
    slots = {
        "/decide": "funnel",
        "/scorecard": "scorecard-worst",
        "/decision-table": "decision-table",
        "/tune": "tune-outcome",
    }
    for path, slot in slots.items():
        ours, theirs = (re.sub(r"G\d\d", "", drawn(c, path).text(slot)) for c in (client, without))
        assert ours == theirs and re.search(r"\d", ours), path


@pytest.mark.parametrize(
    ("path", "chart"),
    [("/scenarios", "stock-history"), ("/projections", "stock-projection"), ("/zones", "kobe")],
)
def test_charts_have_a_panel_for_each_level_of_the_chosen_factor(client, path, chart):
    for factor, title in (("steepness", "Slower to rebuild"), ("depletion", "Stock size now: 30%")):
        client.view["grid-by"] = factor
        layout = drawn(client, path).shown[chart]["layout"]
        assert sum(name.startswith("xaxis") for name in layout) == 2
        assert title in json.dumps(layout["annotations"])


def test_the_report_gives_the_design_the_robustness_and_a_command(client):
    client.view["report.bundle"] = "used"
    report = client.call("/api/file/report", "report.html").text
    assert "A grid of 4 reference scenarios and 2 robustness scenarios" in report
    assert "misses no. 1 in 2 of 2" in report and "misses an objective in 2 of 2" in report
    assert "steepness=0.4/0.7@3" in report and "depletion=0.05@robustness/0.15/0.3" in report


def test_new_weights_fit_nothing_and_removal_restores_format_1(server, client, small):
    saved = client.saved()
    workshop, _ = read_file("saved", saved)
    assert json.loads(saved)["version"] == 2
    other = opened(server, workshop).do("edit-grid")
    other.view["grid.steepness.1.Base.weight"] = 1
    other.do("fit-grid").do("mark-scenario", "G02")
    assert read_file("", other.saved())[0].grid.weights == dict.fromkeys(
        ["G03", "G05", "G06"], 1 / 3
    )
    assert "both set apart and pooled" in other.act("mark-scenario", "Base").text
    after = other.do("remove-grid").saved()
    assert "must stay in the reference set" in other.act("mark-scenario", "Base").text
    assert json.loads(after)["version"] == 1 and read_file("", after)[0] == small


def test_a_failed_fit_is_stored_and_shown(server, stock):
    client = opened(server, Workshop(stock=stock))
    client.view |= {"grid.step": "form", "grid.factors": ["depletion"], "grid.depletion.2.S1": 1.9}
    assert client.do("fit-grid").do("stop-grid").view["grid.step"] == "form"
    workshop, _ = read_file("saved", client.do("fit-grid").do("use-grid").saved())
    assert list(workshop.grid.failures) == ["G03"]
    assert [one.depletion for one in workshop.all_scenarios[4:]] == pytest.approx([0.15, 0.18])
    client.open("/grid").draw()
    assert "could not be fitted, and is left out. That is 33.3%" in client.text("grid-summary")


def test_a_scenario_that_an_objective_weighs_cannot_be_set_apart(stock):
    workshop = Workshop.start(stock)
    with pytest.raises(InputError, match="cannot be a robustness scenario"):
        workshop.with_sets(robustness=["S1"])
    assert read_file("", write_file(workshop.with_sets(robustness=["S4"]), {}))[0].robustness == (
        "S4",
    )


def test_a_stored_grid_that_is_not_whole_is_refused(client):
    whole = json.loads(client.saved())
    del whole["checksum"]
    grid = whole["workshop"]["grid"]
    for change in ({"fits": grid["fits"][1:]}, {"design": grid["design"] | {"base": "Other"}}):
        whole["workshop"]["grid"] = grid | change
        with pytest.raises(InputError, match="is damaged"):
            read_file("edited", json.dumps(whole).encode())


def test_a_grid_cannot_start_from_a_scenario_that_is_set_apart(server, stock):
    client = opened(server, Workshop(stock=stock, robustness=["S2"]))
    client.view |= {"grid.step": "form", "grid.factors": ["scenario"]}
    assert "'S2' cannot be both set apart and pooled" in client.act("fit-grid").text
    client.view["grid.scenario.1.S1.apart"] = True
    assert read_file("", client.do("use-grid").saved())[0].grid.weights == {"G01": 1}


def stressed(client, strength):
    client.view |= {f"stress.{name}.on": name == "recruitment-shift" for name in STRESSES}
    client.view |= {"stress.everywhere": True, "stress.recruitment-shift": strength}
    return client


@pytest.mark.parametrize(("test", "simulated"), [(-0.1, -0.5), (0.2, -0.5), (-0.7, -0.7)])
def test_a_stress_test_is_no_relief_to_a_harsher_cell(server, small, test, simulated):
    grid = scenario_sets(small.stock, (), "recruitment-shift=none/-0.5@robustness").grid
    client = drawn(stressed(opened(server, small.with_sets(grid=grid)), test), "/grid")
    name = f"Base:recruitment-shift={simulated}"
    [run] = mse_core.evaluate(small.stock, RULE, scenarios=name, replicates=25).runs.values()
    size = np.median(run.depletion[:12].mean(axis=0))
    heading, cell = client.text("robustness").split("Constant catch")
    assert f"young fish: {100 * simulated:.0f}%" in heading
    assert re.findall(r"stock (\d+)%", cell)[1] == f"{100 * size:.0f}"
    assert "No command pools this grid" in client.call("/api/file/report", "report.html").text


def test_the_reports_command_has_the_stress_tests_and_names_what_it_lacks(server, client):
    other = stressed(opened(server, read_file("", client.saved())[0]), -0.3)
    other.view["scenarios-with-grid"] = ["Base", ":grid"]
    report = other.call("/api/file/report", "report.html").text
    assert "--factor recruitment-shift=-0.3" in report
    assert "own figures, without Base, which this report pools too" in report


def test_many_scenarios_get_fewer_futures_each(server, small):
    factors = {"steepness": np.linspace(0.4, 0.9, 6), "depletion": np.linspace(0.15, 0.4, 6)}
    client = opened(server, small.with_sets(grid=scenario_sets(small.stock, (), factors).grid))
    for chosen, count in ((None, 25), ("1000", 100)):
        client.view["replicates"] = chosen
        client.open("/glossary").slots["panel"] = ["bar-summary"]
        client.draw()
        assert client.text("bar-summary") == f"36 scenarios × {count} futures"
