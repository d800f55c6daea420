"""A rule, a statistic, a stress test and a language, added to a copy of the source.

Each is one new file and at most one new line, and must then show wherever its like do.
"""

import csv
import io
import json
import shutil

import pytest

from tests.support.client import Client
from tests.support.processes import ROOT, Server, command

RULE = """
import numpy as np
from mse_core.parameter import Parameter
from mse_core.procedure.indicators import SURVEY_MEAN
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.rule import Rule, RuleShape

def quota(values, status):
    return np.where(status > 0, values["allowance"], 0)

ALLOWANCE = Parameter("allowance", "Allowance", "Given if any are seen.", 500, slider=(0, 900, 10))
SHAPE = RuleShape("Allowed", "stock", quota, "allowance")
RULE = Rule(lambda values, estimate, last: quota(values, estimate.status), (ALLOWANCE,), SHAPE)
TOY = Kind("sighting", "Sighting rule", "Fishes if any are seen.", SURVEY_MEAN, RULE)
"""
STATISTIC = """
from mse_core.performance.statistic import Statistic

TOY = Statistic(
    "peak_catch", "Peak catch", "High peak", "The best year's catch.", "stock",
    lambda run, rows: run.catch[rows].max(axis=0),
)
"""
STRESS = """
from mse_core.stock.stress.departure import Departure, Stress

TOY = Stress(
    "raid", "A raid", "Poachers come in the third year.", 1, slider=(0, 3, 0.1),
    effect=lambda extra, year: Departure(catch=1 + extra * (year == 3)),
)
"""
LANGUAGE = """
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\\n"

msgid "Objectives"
msgstr "Objetivos"

msgid "Sighting rule"
msgstr "Regla de avistamiento"
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    root = tmp_path_factory.mktemp("source")
    for folder in ("mse_core", "mse_app", "pages", "assets"):
        shutil.copytree(ROOT / folder, root / folder)
    for package, listing, text in (
        ("procedure/rules", "procedure/kinds.py", RULE),
        ("performance/statistics", "performance/statistics/__init__.py", STATISTIC),
        ("stock/stress", "stock/stress/__init__.py", STRESS),
    ):
        (root / "mse_core" / package / "toy.py").write_text(text, "utf-8")
        path, line = root / "mse_core" / listing, f'"mse_core.{package.replace("/", ".")}.toy",'
        path.write_text(path.read_text("utf-8").replace('",\n)', f'",\n{line}\n)', 1), "utf-8")
    spanish = root / "mse_app/locales/es/LC_MESSAGES/messages.po"
    spanish.parent.mkdir(parents=True)
    spanish.write_text(LANGUAGE, "utf-8")
    return str(root)


@pytest.fixture(scope="module")
def extended(source, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home"), PYTHONPATH=source) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def client(extended):
    client = Client(extended.url)
    client.view = {"replicates": "1", "scenarios": ["S1"], "draft.kind": "sighting"}
    return client.keep_only().do("keep")


def drawn(client, path):
    assert client.open(path).settle()["error"] == ""
    return json.dumps([client.layout, client.shown], ensure_ascii=False)


def report(client):
    return client.call("/api/file/report", "report.html").text


def test_the_command_line_runs_them(source, tmp_path):
    arguments = "run --procedure sighting:allowance=400,max_change=none --scenario S1:raid=0.5"
    arguments += " --replicates 1 --years 1-2 --years 1-4 --jobs 1"
    done = command(tmp_path, *arguments.split(), PYTHONPATH=source)
    rows = csv.DictReader(io.StringIO(done.stdout))
    peaks = {row["years"]: float(row["mean"]) for row in rows if row["statistic"] == "peak_catch"}
    assert peaks == pytest.approx({"1-2": 400, "1-4": 600}), done.stderr


def test_a_rule_has_its_sliders_and_shape_and_is_reported(client):
    page = drawn(client, "/")
    assert "Given if any are seen." in page and "Years of survey to average" in page
    assert "Allowed" in json.dumps(client.shown["rule"])
    assert "Allowed: 500" in drawn(client, "/why")
    assert "Sighting rule. Fishes if any are seen." in report(client)


def test_a_statistic_can_be_charted_and_is_reported(client):
    client.view |= {"up": "peak_catch", "spokes": ["avg_catch", "p_cons", "peak_catch"]}
    drawn(client, "/kite")
    assert "High peak" in json.dumps(client.shown["kite"])
    assert "Peak catch. The best year" in report(client)


def test_a_stress_test_has_its_switch_and_is_reported(client):
    client.view |= {"stress.raid.on": True, "stress.everywhere": True}
    assert "Poachers come in the third year." in drawn(client, "/stress")
    assert "raid=1" in report(client)


def test_a_stress_test_has_a_breaking_point(client):
    client.view["breaking.stress"] = "raid"
    drawn(client, "/breaking-points")
    assert "A raid" in json.dumps(client.shown["breaking"])
    assert "under “A raid”, up to" in client.text("finding-breaking")


def test_a_language_is_offered_and_spoken(client):
    page = drawn(client, "/")
    assert "Español" in page and "Français" in page
    client.session.headers["Accept-Language"] = "es-CL"
    assert "Regla de avistamiento" in drawn(client, "/")
    assert ">Objetivos<" in report(client)
