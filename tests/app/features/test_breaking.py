"""Breaking points on the page, in words and in the report. Real server, no browser."""

import csv
import io
import json
import re

import numpy as np
import pytest

from mse_app.figures.breaking import breaking_figure
from mse_app.figures.parts.limits import Reading
from mse_app.figures.parts.sheet import Canvas
from mse_app.findings import breaking as findings
from mse_app.i18n import speaking
from mse_core import evaluate
from mse_core.advice.breaking.analysis import Breaking
from mse_core.advice.breaking.probes import Subject
from mse_core.api.breaking import breaking_points
from mse_core.procedure.procedure import parse_procedure
from tests.core.advice.test_breaking import aim, made_up, searching
from tests.support.client import Client
from tests.support.made_up_stocks import quietly

SHIFT = "recruitment-shift"


def reading_of(stock, margins, stresses=(SHIFT,), chosen=""):
    """Each statistic meets its objective until recruitment has fallen by its margin."""
    measure = made_up(lambda x, _scenario, name: np.full(25, 1 + margins[name] + x), SHIFT)
    objectives = [aim(name, 1) for name in margins]
    found = searching(stock, objectives, stresses).solve(measure)
    return Reading(stock, found, {i: i + 1 for i in range(len(margins))}, chosen)


@pytest.mark.parametrize(
    ("margins", "headline"),
    [
        (
            {"avg_depletion": 0.229},
            "This rule still meets the conservation objective if the number of young fish falls "
            "by up to 22%",
        ),
        (
            {"avg_depletion": 0.229, "avg_catch": 0.105},
            "Little margin: this rule meets all its objectives if the number of young fish falls "
            "by up to 10%, but no more",
        ),
        (
            {"avg_depletion": -0.1, "final_depletion": 0.305},
            "This rule misses objective 1 even with no stress. This rule still meets objective 2 "
            "if the number of young fish falls by up to 30%",
        ),
        (
            {"avg_depletion": -0.1, "avg_catch": -0.1},
            "This rule misses the conservation objective and the catch objective even with no "
            "stress",
        ),
        (
            {"avg_catch": 0.9},
            "This rule still meets the catch objective under each stress, as far as it was tried",
        ),
        (
            {"avg_catch": 0.001},
            "This rule has no margin: it misses the catch objective at the first step of "
            "“Fewer young fish, for good”",
        ),
    ],
)
def test_the_title_says_what_was_found(stock, margins, headline):
    reading = reading_of(stock, margins)
    assert findings.headline(reading) == headline
    assert breaking_figure(reading, Canvas(360, 400))["layout"]["annotations"]


def test_a_bar_is_green_as_far_as_its_limit_and_a_stress_with_no_effect_is_named(stock):
    reading = reading_of(stock, {"avg_depletion": 0.305}, ("overage", SHIFT))
    with speaking("en"):
        layout = breaking_figure(reading, Canvas())["layout"]
    assert [shape["x1"] for shape in layout["shapes"]] == pytest.approx([0.4, 1])
    assert {"up to 30%", "75%"} <= {one["text"] for one in layout["annotations"]}
    assert findings.remarks(reading)[-1].endswith("are not drawn: Catch goes over the quota.")


@pytest.mark.parametrize(
    ("procedure", "carried", "headline"),
    [
        ("msy:assessment=shortcut", {}, "Surveys are missed: needs the full assessment"),
        ("index", {"missed-surveys": 1}, "Surveys are missed: already in the scenarios"),
        ("index", {}, "No stress that was tried changes anything for this rule"),
    ],
)
def test_a_stress_that_was_not_searched_is_not_called_harmless(stock, procedure, carried, headline):
    scenarios = (stock.scenarios[0].replace(stresses=carried),)
    subject = Subject(stock, parse_procedure(stock, procedure), scenarios)
    found = Breaking(subject, [aim()], {"missed-surveys": None}).solve(made_up(lambda *_: 1))
    assert findings.headline(Reading(stock, found, {0: 1})) == headline


@pytest.fixture
def client(server):
    client = Client(server.url).keep_only("p0", "p1")
    client.view = {"replicates": "25", "scenarios": ["S1"]}
    return client


def said(client, panel):
    return " ".join(client.text(panel).split())


def pressed(client, label):
    """The button of the panel that starts and stops the search."""
    button = rf'"children": "{label}".*?"data-target": "([^"]+)"'
    return client.do("long-work", re.search(button, json.dumps(client.shown["breaking-work"]))[1])


def test_a_search_can_be_stopped_and_ends_on_the_limits_of_the_function(client):
    client.view |= {"breaking.stress": SHIFT, "breaking.procedure": "p0", "seed": 7}
    assert client.open("/breaking-points").draw()["follow"]
    assert said(client, "finding-breaking").startswith("Provisional")
    report = pressed(client, "Stop").draw()
    assert not report["follow"] and report["progress"] == [0, 0]
    assert "not finished" in json.dumps(client.shown["breaking"])
    assert pressed(client, "Go on").settle()["error"] == ""

    asked = {"scenarios": "S1", "replicates": 25, "seed": 7, "stresses": SHIFT}
    limit = quietly(breaking_points, "sablefish-2006", "index:lambda2=120", **asked).limit.max()
    assert f"falls by up to {-limit:.0%}" in said(client, "finding-breaking")
    assert "moves stock size most" in said(client, "finding-stress-effects")
    table = client.call("/api/file/table", "breaking-table.csv").content.decode("utf-8-sig")
    [row] = [
        row for row in csv.reader(io.StringIO(table)) if "young fish, for good" in "".join(row[:1])
    ]
    assert str(round(-100 * limit)) in " ".join(row)

    assert "Breaking points by objective" not in client.call("/api/file/report", "report.html").text
    client.view["opened"] = ["/breaking-points"]
    assert "Breaking points by objective" in client.call("/api/file/report", "report.html").text


def test_a_slow_rule_waits_to_be_started_and_offers_its_preview(client):
    client.view |= {"breaking.procedure": "draft", "draft.kind": "msy", "replicates": "1000"}
    report = client.open("/breaking-points").draw()
    assert not report["follow"] and {"breaking", "breaking-table"} <= set(report["absent"])
    assert re.search("This takes about .* quick preview", said(client, "breaking-work"))
    client.do("breaking-preview")
    assert client.view["draft.msy.assessment"] == "shortcut"


def test_the_stress_page_groups_its_tests_and_tells_the_sea_from_the_fishery(client):
    client.view |= {"highlighted": ["p1"], "stress.failed-recruitment.on": False}
    assert "sea-or-fishery" in client.open("/stress").settle()["absent"]
    assert re.findall("The (sea|fishery|survey)(?! [a-z'])", said(client, "stress-form"))[:2] == [
        "sea",
        "fishery",
    ]

    client.view[f"stress.{SHIFT}.on"] = True
    assert client.settle()["error"] == ""
    scenarios = ["S1", f"S1:{SHIFT}=-0.25"]
    rules = ["no-fishing", "index:lambda2=150"]
    runs = evaluate("sablefish-2006", rules, scenarios=scenarios, replicates=25).runs.values()
    calm, _fished, unfished, both = (run.spawning_biomass[20:] for run in runs)
    sea, fishery = np.mean(1 - unfished / calm), np.mean((unfished - both) / calm)
    assert said(client, "finding-sea-or-fishery") == (
        f"In 2027–2046, the sea takes {sea:.0%} of the stock and fishing takes {fishery:.0%}"
    )


def test_the_command_prints_the_functions_table(command):
    asked = {"scenarios": "S1", "replicates": 30, "stresses": SHIFT}
    expected = quietly(breaking_points, "sablefish-2006", "index", **asked)
    arguments = f"--procedure index --scenario S1 --replicates 30 --stress {SHIFT} --jobs 1"
    rows, told = command("breaking-points", *arguments.split())
    for column in ("limit", "limit_mild", "limit_strong"):
        assert [float(row[column]) for row in rows] == expected[column].tolist()
    assert "Searched: 100%" in told and f"falls by up to {-expected.limit.max():.0%}" in told
