import io
import shutil
import socket

import numpy as np
import pandas as pd
import pytest

import mse_core
from mse_core import evaluate
from mse_core.formats.folder.load import stock_folder
from tests.support.processes import command


def table(ran):
    assert ran.returncode == 0, ran.stderr
    return pd.read_csv(io.StringIO(ran.stdout))


def test_run_is_the_same_in_one_process_in_two_and_from_the_store(tmp_path):
    procedures = ["catch-age:u_ref=0.10,d_low=0.2", "production", "index"]
    asked = ["run", "--replicates", 30, "--seed", 3, "--years", "2-12", "--years", "2010-2010"]
    asked += [word for text in procedures for word in ("--procedure", text)]
    one = table(command(tmp_path, *asked, "--jobs", 1, "--no-cache"))
    assert not (tmp_path / "cache").exists()
    pd.testing.assert_frame_equal(table(command(tmp_path, *asked, "--jobs", 2)), one)
    again = command(tmp_path, *asked)
    assert "Computed" not in again.stderr
    pd.testing.assert_frame_equal(table(again), one)
    direct = mse_core.evaluate("sablefish-2006", procedures, replicates=30, seed=3, years=12)
    pd.testing.assert_frame_equal(direct.summary("2-12", "2010-2010"), one, check_dtype=False)
    assert ",".join(one.columns) == "scenario,procedure,years,statistic,mean,median,p05,p95"


def test_reference_points_and_assess(tmp_path):
    points = table(command(tmp_path, "reference-points", "--stock", "sablefish-2006"))
    s4 = points[points.scenario == "S4"].set_index("quantity").value
    assert list(s4.index) == ["b0", "depletion", "msy", "bmsy", "umsy"]
    assert (s4.b0, round(s4.depletion, 4)) == (154_465, 0.31)
    found = table(command(tmp_path, "assess", "--procedure", "index:max_change=none"))
    mean = (26.415 + 19.432 + 17.382) / 3
    expected = {"status": mean, "advice": 2265.05 + 75 * mean, "catch_limit": 2265.05 + 75 * mean}
    assert dict(found.to_numpy()) == pytest.approx(expected)


def test_condition_regenerates_the_shipped_fit(tmp_path):
    copy = shutil.copytree(stock_folder("sablefish-2006"), tmp_path / "stock")
    shipped = pd.read_csv(copy / "recruitment.csv")
    (copy / "recruitment.csv").unlink()
    assert "condition" in command(tmp_path, "reference-points", "--stock", copy).stderr
    assert len(table(command(tmp_path, "condition", "--stock", copy, "--write"))) == 24
    np.testing.assert_allclose(pd.read_csv(copy / "recruitment.csv"), shipped, atol=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run --stock haddock", ["stock", "haddock", "sablefish-2006"]),
        ("run --scenario S9", ["scenario", "S9", "S1, S2"]),
        ("run --replicates 0", ["replicates", "0", "10000"]),
        ("run --replicates many", ["replicates", "many"]),
        ("run --replicates 10000", ["simulated years", "12000000"]),
        ("run --seed -1", ["seed", "-1"]),
        ("run --years 40-21", ["years", "40-21"]),
        ("run --jobs 0", ["jobs", "0"]),
        ("run --procedure production:d_low=0.4", ["d_low", "0.4", "d_high"]),
        ("run" + "".join(f" --procedure index:lambda2={n}" for n in range(61)), ["61", "60"]),
        ("assess --procedure perfect", ["perfect", "true stock"]),
        ("worker", ["--redis"]),
        ("worker --redis nonsense", ["redis://"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_exits_2_and_names_the_cause(tmp_path, arguments, words):
    ran = command(tmp_path, *arguments.split())
    assert (ran.returncode, ran.stdout) == (2, "")
    assert all(word in ran.stderr for word in words) and "Traceback" not in ran.stderr


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = command(tmp_path, "--port", taken.getsockname()[1], "--no-browser")
    assert ran.returncode == 2 and "another --host or --port" in ran.stderr


TUNE = ("tune", "--procedure", "index", "--parameter", "lambda2", "--statistic", "avg_depletion")


def test_tune_gives_a_value_whose_mean_just_meets_the_target(tmp_path):
    ran = command(tmp_path, *TUNE, "--target", 0.25, "--scenario", "S1", "--replicates", 25)
    [(name, value, achieved)] = pd.read_csv(io.StringIO(ran.stdout)).values
    assert name == "lambda2" and "fresh futures" in ran.stderr

    def mean(lambda2):
        found = evaluate(
            "sablefish-2006", f"index:lambda2={lambda2}", scenarios="S1", replicates=25
        )
        return found.summary("21-40").set_index("statistic")["mean"]["avg_depletion"]

    assert mean(value + 0.05) < 0.25 <= mean(value) == pytest.approx(achieved)


def test_tune_says_when_no_value_will_do(tmp_path):
    ran = command(tmp_path, *TUNE, "--target", 0.99, "--years", "1-5", "--replicates", 2)
    assert ran.returncode == 2 and "No value of lambda2 from 0 to 400" in ran.stderr
