"""What each released format stored must open whole. Files under `stored` are never changed.

A new format gets a folder of its own beside the others, and a migration.
"""

import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from mse_app.workshop.file import read_file
from mse_app.workshop.schema import FILE
from mse_core import InputError, check, evaluate, load_stock, reference_points
from tests.support.client import PAGES, Client
from tests.support.processes import Server

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"
FORMAT_2 = FORMAT_1.with_name("format-2")
FITTED_2 = FORMAT_2 / "fitted"
SAVED = (FORMAT_1 / "workshop.json").read_bytes()
FACTS = json.loads((FORMAT_1 / "facts.json").read_text())


def assert_holds(found, stored, place="workshop"):
    """Later versions may add fields, but must keep each stored one under its name."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            if isinstance(found, dict):
                held = {str(name): one for name, one in found.items()}[key]
            else:
                held = getattr(found, key)
            assert_holds(held, value, f"{place}.{key}")
    elif isinstance(stored, list):
        assert len(found) == len(stored), place
        for position, pair in enumerate(zip(found, stored, strict=True)):
            assert_holds(*pair, f"{place}.{position}")
    else:
        assert found == stored, place


def test_the_workshop_file_opens_whole():
    stored = json.loads(SAVED)
    assert all(stored["workshop"].values())
    workshop, choices = read_file("workshop.json", SAVED)
    assert_holds(workshop, stored["workshop"])
    assert_holds(choices, stored["choices"])


def test_the_stock_folder_opens_whole_and_gives_its_results():
    stock = load_stock(FORMAT_1 / "stock")
    assert_holds(stock, json.loads(SAVED)["workshop"]["stock"])
    found = evaluate(stock, "index:size_limit=45", replicates=4, years=6).summary("1-6")
    means = found.query("statistic == 'releases'")["mean"]
    assert list(means) == pytest.approx(FACTS["releases"], rel=1e-6)
    assert set(check(FORMAT_1 / "stock", replicates=25).year) == {2021, 2022}


def test_format_2_opens_whole_and_gives_its_results():
    stored = json.loads(saved := (FORMAT_2 / "workshop.json").read_bytes())
    workshop, _ = read_file("workshop.json", saved)
    assert_holds(workshop, stored["workshop"])
    assert_holds(stock := load_stock(FORMAT_2 / "stock"), stored["workshop"]["stock"])
    assert stock.cautions == workshop.stock.cautions and workshop.scenarios[0].scenario.replay
    facts = json.loads((FORMAT_2 / "facts.json").read_text())
    assert list(reference_points(stock).value) == pytest.approx(facts["reference_points"], rel=1e-4)
    found = evaluate(stock, "index", replicates=4, years=6).summary("1-6")
    means = found.query("statistic == 'final_depletion'")["mean"]
    assert list(means) == pytest.approx(facts["final_depletion"], rel=1e-6)


def test_a_replay_whose_fleets_were_sorted_is_refused():
    sorted_keys = json.dumps(json.loads((FORMAT_2 / "workshop.json").read_bytes()), sort_keys=True)
    with pytest.raises(InputError, match="order of the assessment: TRAWL, LINE"):
        read_file("workshop.json", sorted_keys.encode())


def test_format_2_keeps_prices_zones_lengths_a_grid_and_the_rule_in_force():
    stored = json.loads(saved := (FITTED_2 / "workshop.json").read_bytes())
    assert all(stored["workshop"][part] for part in ("in_force", "grid", "robustness"))
    assert_holds(read_file("workshop.json", saved)[0], stored["workshop"])
    assert_holds(stock := load_stock(FITTED_2 / "stock"), stored["workshop"]["stock"])
    assert all(part != type(part)() for part in stock.optional_parts.values())
    found = evaluate(stock, "index:retention=full", replicates=4, years=6).summary("1-6")
    means = found.query("statistic == 'net_present_value'")["mean"]
    facts = json.loads((FITTED_2 / "facts.json").read_text())
    assert list(means) == pytest.approx(facts["net_present_value"], rel=1e-6)


def test_a_database_with_workshops_of_format_2_keeps_them(tmp_path):
    shutil.copy(FITTED_2 / FILE, tmp_path)
    facts = json.loads((FITTED_2 / "facts.json").read_text())
    with Server(tmp_path) as server:
        facilitator = Client(server.url)
        facilitator.session.cookies.clear()
        facilitator.session.cookies.update(facts["cookies"])
        for folder in (FITTED_2, FORMAT_2):
            stored = json.loads((folder / "workshop.json").read_bytes())
            assert_holds(json.loads(facilitator.saved())["workshop"], stored["workshop"])
            facilitator.do("switch-workshop", "1")
        Client(server.url).join(facts["code"], "New")
    assert not list(tmp_path.glob("damage*"))


def test_the_database_keeps_its_workshop_code_key_and_seats(tmp_path):
    shutil.copy(FORMAT_1 / FILE, tmp_path)
    with sqlite3.connect(tmp_path / FILE) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
    connection.close()
    with Server(tmp_path) as server:
        facilitator = Client(server.url)
        facilitator.session.cookies.clear()
        facilitator.session.cookies.update(FACTS["cookies"])
        assert_holds(json.loads(facilitator.saved())["workshop"], json.loads(SAVED)["workshop"])
        facilitator.view = json.loads(SAVED)["choices"]
        errors = {path: facilitator.open(path).settle()["error"] for path in PAGES}
        assert not any(errors.values()), errors

        newcomer = Client(server.url).do(
            "join", my_code=FACTS["code"], my_name="New", my_key=FACTS["key"]
        )
        assert newcomer.saved().count(b"Harvester") == SAVED.count(b"Harvester") > 0
    assert not list(tmp_path.glob("damage*"))
