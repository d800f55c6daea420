"""The report's first page names the right rule, and shows that rule's own figures."""

from itertools import compress

import numpy as np
import pytest

from mse_core import evaluate
from tests.support.client import Client


@pytest.fixture
def client(server):
    client = Client(server.url)
    for serial in range(5, 12):
        client.do("remove", f"p{serial}")
    client.view = {"replicates": "25", "scenarios": ["S1"], "report.bundle": "brief"}
    return client


def first_page(client):
    return client.call("/api/file/report", "report.html").text


def test_a_rule_edited_after_the_vote_keeps_the_figures_that_were_voted_on(client):
    client.do("open-poll", highlighted=["p0", "p1"]).do("rank", "v0 0").do("close-poll")
    client.do("edit", "p0").do("save", **{"draft.index.lambda2": 400})
    [run] = evaluate(
        "sablefish-2006", "index:lambda2=120", scenarios="S1", replicates=25
    ).runs.values()
    page = first_page(client)
    assert "first choice: Survey rule 3.8%" in page and "Methods" not in page
    assert f">{np.median(run.catch[20:].mean(axis=0)):,.0f}\N{NO-BREAK SPACE}t<" in page


def test_a_rule_that_passes_is_named_though_the_most_catch_comes_first(client):
    client.view["scenarios"] = ["S4"]
    client.do("raise-objective", "o2").do("raise-objective", "o2")
    names = {120: "3.8%", 150: "4.8%", 180: "5.7%", 210: "6.7%", 240: "7.7%"}
    rules = [f"index:lambda2={level}" for level in names]
    runs = evaluate("sablefish-2006", rules, scenarios="S1", replicates=25).runs.values()
    safe = [np.median((run.depletion[20:] > 0.2).mean(axis=0)) >= 0.9 for run in runs]
    *_gentler, hardest = compress(names.values(), safe)
    assert not safe[-1]
    assert f"One that meets the objectives: Survey rule {hardest}" in first_page(client)
    client.open("/decide").settle()
    assert f"reach every threshold: Survey rule {hardest}" in client.text("funnel-outcome")


def test_the_card_needs_no_weight_for_one_scenario_and_repeats_no_figure(client):
    client.view |= {"weight.S1": 0, "period": "1-5"}
    assert client.open("/").settle()["error"] == ""
    assert client.text("draft-card").count("Yearly catch, next 5 years") == 1


def test_later_years_that_left_the_simulations_are_a_caution(client):
    question = "Did the world stay inside the simulations?"
    client.view["advice.replicates"] = "100"
    assert question not in first_page(client)
    client.do(
        "upload-later", files={"later.csv": "year,catch,survey\n2007,3000,2\n2008,3000,1.5\n"}
    )
    assert f"{question} No: observations fell below" in first_page(client)


def test_the_report_holds_what_the_workshop_opened(client):
    client.view["report.bundle"] = "used"
    scorecard = "The worst scenario for each figure"
    assert scorecard not in first_page(client)
    client.view["opened"] = ["/scorecard"]
    page = first_page(client)
    assert page.index("Cautions") < page.index(scorecard) < page.index(">Methods<")
