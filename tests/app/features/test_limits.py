"""A workshop's own zones, and the agencies' statistics on every page. Real server, no browser."""

import csv
import json

import pytest

from mse_app.compute.jobs.advice import RebuildingJob
from mse_app.compute.jobs.simulation import Simulation
from mse_app.workshop.file import read_file
from mse_core import evaluate
from mse_core.stock.zones import Zones
from tests.core.importing.test_additions import CATCH, GROWTH, LENGTHS, SURVEY, table
from tests.support.client import Client

OWN = Zones(limit=40_000, limit_basis="biomass", target=0.4, target_basis="b0")
CHOICES = {"zones.limit_basis": "biomass", "zones.limit.biomass": 40_000}
CHOICES |= {"zones.target_basis": "b0", "zones.target.b0": 0.4}
NEW = ["p_green", "p_overfishing", "p_overfished", "risk_1", "risk_2", "risk_3", "largest_cut_pct"]


@pytest.fixture
def client(server):
    client = Client(server.url).keep_only("p0", "p1")
    client.view = {"replicates": "25", "advice.replicates": "25"}
    return client


def test_other_zones_reuse_the_stored_runs(stock):
    futures = {"scenarios": stock.scenarios[:1], "seed": 1, "replicates": 25}
    stocks = stock, stock.with_parts(zones=OWN)
    usual, own = (Simulation(stock=s, procedure="index", years=5, **futures) for s in stocks)
    stored = dict(zip(usual.keys, usual.compute(lambda: None), strict=True))
    before, after = usual.runs(stored)["S1"], own.runs(stored)["S1"]
    assert (after.under_limit == (before.spawning_biomass < 40_000)).all()
    assert (after.under_limit != before.under_limit).any()
    assert len({RebuildingJob(stock=s, **futures).keys for s in stocks}) == 1


def test_zones_are_stored_with_the_workshop_and_can_be_undone(client, stock):
    client.view |= CHOICES
    saved = client.do("save-zones").saved()
    assert read_file("w.json", saved)[0].stock.zones == OWN
    client.open("/scenarios").settle()
    assert "under 40,000" in client.text("reference-points")
    client.view["zones.limit.biomass"] = 0
    assert "above 0" in client.act("save-zones").text
    assert read_file("w.json", client.do("use-zones", "canada").saved())[0].stock == stock
    assert json.loads(client.saved())["workshop"]["stock"]["format"] == 1


@pytest.mark.parametrize("path", ["/kite", "/ranges", "/scorecard", "/stress", "/tune", "/"])
def test_every_page_draws_the_new_statistics_and_doubts_risk_3(client, path):
    client.do("use-objectives", "ices").view |= {
        "spokes": NEW,
        "up": "risk_3",
        "scenarios": ["S1", "S3"],
    }
    client.open(path).settle()
    assert "With 25 futures, risk 3 tends to be too high" in client.text("doubts")


def test_the_usual_first_screen_says_nothing_of_it(client):
    client.open("/").settle()
    assert "risk 3" not in client.text("doubts")


def test_tune_and_run_give_risk_3_over_all_scenarios(command, stock):
    common = [
        "--years",
        "21-40",
        "--replicates",
        50,
        "--jobs",
        1,
        "--scenario",
        "S1",
        "--scenario",
        "S3",
    ]
    aim = ["--parameter", "lambda2", "--statistic", "risk_3", "--target", 0.2]
    [row], said = command("tune", "--procedure", "index", *aim, *common)
    tuned = f"index:lambda2={row['value']}"
    runs = evaluate(stock, tuned, scenarios=["S1", "S3"], replicates=50).runs.values()
    yearly = [(run.spawning_biomass < 0.4 * run.bmsy)[20:].mean(axis=1) for run in runs]
    assert (
        float(row["achieved"])
        == pytest.approx((sum(yearly) / 2).max())
        == pytest.approx(0.19, abs=0.011)
    )
    assert "tends to be too high" in said and "Monte Carlo error" in said
    rows, said = command("run", "--procedure", tuned, "--errors", *common)
    found = [row for row in rows if row["statistic"] == "risk_3"]
    assert [float(row["mean"]) for row in found] == pytest.approx([one.max() for one in yearly])
    assert float(found[0]["mc_error"]) > 0.05 and "tends to be too high" in said


def test_the_report_and_the_spreadsheets_carry_the_zones_and_the_doubts(client, stock):
    client.do("use-zones", "ices").do("use-objectives", "ices").view["scenarios"] = ["S1"]
    report = client.call("/api/file/report", "report.html").text
    assert "Critical under 20% of unfished" in report and "unchecked" in report
    assert "risk 3 tends to be too high" in report
    text = client.call("/api/file/table", "statistics.csv").content.decode("utf-8-sig")
    rows = [row for row in csv.reader(text.splitlines()) if "(risk 3)" in "".join(row[3:4])]
    [run] = evaluate(stock, stock.procedures[0], scenarios="S1", replicates=25).runs.values()
    mean, *_, error = map(float, next(row for row in rows if row[2] == "2027–2046")[4:9])
    assert mean == pytest.approx(100 * (run.depletion[20:] < 0.2).mean(axis=1).max())
    assert 0 < error < 20


def test_an_upload_with_mean_lengths_asks_for_their_scale_and_keeps_them(client):
    files = {"fish.csv": table({"catch": CATCH, "survey": SURVEY, "mean length": LENGTHS})}
    client.do("upload-stock", files=files)
    client.view |= {f"own.field.{name}": value for name, value in GROWTH.items()}
    client.open("/fishery").settle()
    assert "Needed with a column of mean lengths" in client.text("own-form")
    lengths = read_file("w.json", client.do("use-own-stock").saved())[0].stock.lengths
    assert (lengths.first_capture, lengths.values[:3]) == (30, (44.1, 43.8, None))
