"""The page and the command give the function's figures, and say what they cannot do."""

import re

import pytest

import mse_core
from mse_app.compute.jobs.measuring import job_for
from mse_app.workshop.document import Workshop
from mse_app.workshop.file import write_file
from mse_app.workshop.items import Aim, Kept
from mse_core.advice.measuring import Batch
from mse_core.advice.survey.question import parse_question
from mse_core.performance.livelihoods import with_prices
from mse_core.performance.objective import Objective
from tests.support.client import Client

NOISIER = "error=3,every=3,ages=yes"
NO_AGES = "error=1,every=1,ages=no"


@pytest.fixture(scope="module")
def expected():
    return mse_core.survey_worth(
        "sablefish-2006", "index", NOISIER, scenarios="S1", replicates=25
    ).iloc[1]


@pytest.fixture
def client(server):
    client = Client(server.url).keep_only("p1", "p9").open("/survey")
    client.view = {"replicates": "25", "scenarios": ["S1"], "survey.plans": [NOISIER, NO_AGES]}
    return client


def press(client):
    client.do(
        "long-work", re.search(r"'data-target': '(.*?)'", str(client.shown["survey-work"]))[1]
    )
    return client.draw()


def test_the_page_and_the_report_give_the_functions_loss_against_its_cost(client, expected):
    assert not client.settle()["error"]
    name = "A survey every third year, 3 times the survey error"
    lost = f"{float(f'{-expected.gain:.2g}'):,.0f}\N{NO-BREAK SPACE}t"
    assert client.text("finding-survey-worth").startswith(f"{name} loses {lost} a year")
    chart = client.shown["survey-worth"]
    assert [trace["x"] for trace in chart["data"]] == [[0], [pytest.approx(expected.gain)]]
    assert chart["data"][1]["error_x"]["array"] == [pytest.approx(expected.mc_error)]
    assert "This rule reads no ages." in str(chart["layout"]["annotations"])

    client.view |= {"survey.cost.today": 500_000, f"survey.cost.{NOISIER}": 100_000}
    assert not client.draw()["follow"]
    price = f"{float(f'{-400_000 / expected.gain:.2g}'):,.0f}"
    payoff = f"Pays if 1\N{NO-BREAK SPACE}t is worth under about {price}"
    assert payoff in client.text("survey-plans-table")

    client.view |= {"opened": ["/survey"], "report.charts": []}
    report = client.call("/api/file/report", "report.html").text
    assert payoff in report and "Only one setting is tuned" in report


def test_dropping_data_that_the_rule_never_reads_is_not_called_good_value(client, stock):
    file = write_file(Workshop.start(with_prices(stock, price=2000)), {})
    view = client.view | {"survey.plans": [NO_AGES], "survey.cost.today": 500_000}
    client.do("open-workshop", files={"priced.json": file}).open("/survey")
    client.view = view | {f"survey.cost.{NO_AGES}": 400_000}
    assert not client.settle()["error"]
    assert "saves 100,000 a year, but only because" in client.text("finding-survey-worth")


def test_a_slow_rule_waits_to_be_started_and_can_be_stopped(client):
    client.view |= {"survey.procedure": "p9", "replicates": "1000"}
    report = client.draw()
    assert "This takes about" in client.text("survey-work")
    assert not report["follow"] and "survey-worth" in report["absent"]
    assert press(client)["follow"] and "% done" in client.text("survey-work")
    report = press(client)
    assert "Stopped" in client.text("survey-work") and report["progress"] == [0, 0]


def test_a_rule_that_sees_the_truth_is_explained_and_not_simulated(client):
    client.view |= {"survey.procedure": "draft", "draft.kind": "perfect"}
    report = client.draw()
    assert "told the true stock" in client.text("survey-work")
    assert not report["error"] and report["progress"] == [0, 0]


def test_plans_are_added_once_and_dropped(client):
    client.view |= {"survey.new.every": "3", "survey.new.error": "0.5", "survey.new.ages": False}
    client.do("add-plan").do("add-plan").do("drop-plan", NOISIER)
    assert client.view["survey.plans"] == [NO_AGES, "error=0.5,every=3,ages=no"]


def test_the_command_prints_the_functions_figures(command, expected):
    asked = "--plan", NOISIER, "--scenario", "S1", "--replicates", 25, "--jobs", 1
    (today, plan), said = command("survey-worth", *asked)
    assert (today["finding"], plan["finding"]) == ("today", "loss")
    assert float(plan["gain"]) == pytest.approx(expected.gain)
    assert float(plan["mc_error"]) == pytest.approx(expected.mc_error)
    assert "lambda2 is tuned to p_cons:threshold=0.9,years=21-40,mean=1,scenario=S1" in said


def test_a_grid_is_pooled_by_its_weights_and_priced(server):
    stock = mse_core.load_stock("pop-us-2005")
    stock = stock.replace(scenarios=[stock.scenarios[0].replace(recruitment="curve")])
    aim = Objective(statistic="avg_depletion", first=1, last=10, threshold=0.27)
    kept, aims = [Kept(serial=0, procedure="index")], [Aim(serial=0, objective=aim)]
    saved = write_file(Workshop(stock=stock, procedures=kept, objectives=aims), {})
    client = Client(server.url).do("open-workshop", files={"mine.json": saved})
    client.view |= {"replicates": "25", "survey.plans": [NOISIER], "survey.period": "1-10"}
    client.view |= {"grid.step": "form", "grid.factors": ["steepness"]}
    client.view |= {f"grid.steepness.{i}.Base": h for i, h in enumerate((0.4, 0.9, 0.3))}
    client.view |= {"grid.steepness.1.Base.weight": 3, "grid.steepness.2.Base.apart": True}
    client.do("fit-grid").open("/grid").settle()
    client.do("use-grid").open("/survey").settle()
    gain = mse_core.survey_worth(
        stock,
        "index",
        NOISIER,
        objective="avg_depletion:threshold=0.27,years=1-10",
        years="1-10",
        factors={"steepness": {0.4: 1, 0.9: 3, 0.3: "robustness"}},
        replicates=25,
    ).gain[1]
    assert client.shown["survey-worth"]["data"][0]["x"] == [pytest.approx(gain)]

    client.view["prices._all.price"] = 2
    client.do("save-prices").settle()
    assert client.shown["survey-worth"]["data"][0]["x"] == [pytest.approx(2000 * gain)]


def test_a_price_asks_for_no_other_runs(stock):
    def keys(own):
        question = parse_question(own, "index", own.scenarios[:1], {"S1": 1})
        batch = Batch("index", question.scenarios, question.quantities)
        return job_for(own, 25, 1, batch).keys

    assert keys(stock) == keys(with_prices(stock, price=2000)) == keys(with_prices(stock, price=9))
