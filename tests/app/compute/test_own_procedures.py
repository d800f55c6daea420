"""The example of docs/guides/own-procedures.md, from Python and from the command line."""

import csv
import re

import numpy as np
import pytest

from mse_app.compute.jobs.simulation import Simulation
from mse_core import InputError, Slider, add_procedure, assess, evaluate
from mse_core.procedure.kinds import KINDS
from tests.support.processes import ROOT, command

EXAMPLE = re.search(
    r"```python\n(.*?)```", (ROOT / "docs/guides/own-procedures.md").read_text(), re.S
)[1]


pytestmark = pytest.mark.usefixtures("own_kinds")


def install(home, source):
    (home / "procedures").mkdir(exist_ok=True)
    (home / "procedures/trend.py").write_text(source)


def test_the_example_sets_the_quota_that_its_docstring_says(stock):
    exec(EXAMPLE, {"__name__": "trend"})
    change = (26.415 + 19.432 + 17.382) / (3.092 + 8.206 + 27.59)
    advice = assess(stock, "trend:gain=2")
    assert advice["advice"] == pytest.approx(stock.last_catch * change ** (2 / 3))
    assert advice["catch_limit"] == pytest.approx(1.15 * stock.last_catch)
    with pytest.raises(InputError, match="gain is 4, but must be from 0 to 3"):
        assess(stock, "trend:gain=4")


def test_a_rule_on_a_model_equals_the_built_in_one(stock):
    @add_procedure("flat", "Flat rate", model="production")
    def flat(data, u_ref=Slider("Rate", 0.05, 0, 0.2, 0.01, percent=True)):
        data.survey[:] = 1
        return u_ref * data.biomass

    usual = "production:u_ref=0.05,rate=constant,quantile=0.5"
    runs = evaluate(stock, ["flat", usual], scenarios="S1", replicates=3, years=6).runs
    np.testing.assert_allclose(runs["S1", "flat"].limit, runs["S1", usual].limit)


def test_mistakes_are_named(stock):
    with pytest.raises(InputError, match="cannot name a new procedure"):
        add_procedure("index", "Mine")
    with pytest.raises(InputError, match="gain of mine needs a Slider"):
        add_procedure("mine", "Mine")(lambda data, gain=1: gain)
    with pytest.raises(InputError, match="has a lag already"):
        add_procedure("mine", "Mine")(lambda data, lag=Slider("Lag", 1, 0, 2, 1): lag)
    for rule, message in [
        (lambda data: data.survey, "ValueError"),
        (lambda data: None, "no quota"),
    ]:
        add_procedure("mine", "Mine")(rule)
        with pytest.raises(InputError, match=f"mine failed for 2007: .*{message}"):
            assess(stock, "mine")


def test_workers_run_it_and_an_edit_is_not_answered_from_the_store(tmp_path):
    def mean_catch():
        done = command(
            tmp_path,
            "run",
            "--scenario",
            "S1",
            "--procedure",
            "trend",
            "--years",
            "1-9",
            "--replicates",
            "25",
            "--jobs",
            "2",
        )
        assert done.returncode == 0, done.stderr
        return float(next(csv.DictReader(done.stdout.splitlines()))["mean"])

    install(tmp_path, EXAMPLE)
    exec(EXAMPLE, {"__name__": "trend"})
    here = evaluate("sablefish-2006", "trend", scenarios="S1", replicates=25, years=9).summary(
        "1-9"
    )
    assert mean_catch() == pytest.approx(here["mean"][0], rel=1e-5)
    install(tmp_path, EXAMPLE.replace("return data", "return 0.5 * data"))
    assert mean_catch() < 0.7 * here["mean"][0]
    install(tmp_path, "import numpy\nnumpy.nothing\n")
    broken = command(tmp_path, "reference-points")
    assert broken.returncode == 2 and "trend.py, line 2: AttributeError" in broken.stderr


def test_the_store_and_workers_tell_an_own_procedure_from_the_preset_of_its_name(
    stock,
):
    def job():
        asked = {"stock": stock, "scenarios": stock.scenarios[:1], "procedure": "index-slope"}
        return Simulation.parse(asked | {"years": 2, "seed": 1, "replicates": 1})

    def received(sent, **changes):
        return Simulation.parse(sent.model_dump() | changes)

    preset, before = job(), dict(KINDS)
    preset_keys = preset.keys
    add_procedure("index-slope", "Mine")(lambda data: 1)
    own = job()
    assert own.keys != preset_keys
    with pytest.raises(InputError, match="own procedures differ"):
        received(preset, own_code="a folder without it").compute(lambda: None)
    KINDS.update(before)
    with pytest.raises(InputError, match="own procedures differ"):
        received(own, own_code="a folder with it").compute(lambda: None)
    assert received(preset, own_code="some other folder").keys == preset_keys


def test_a_folder_s_procedure_and_slider_win_on_the_command_line(tmp_path):
    source = EXAMPLE.replace('"trend"', '"index-slope"').replace("gain", "min_change")
    install(tmp_path, source)
    arguments = "run --procedure index-slope:min_change=2 --scenario S1 --years 1-1 --replicates 1"
    done = command(tmp_path, *arguments.split(), "--jobs", "1")
    catch = float(next(csv.DictReader(done.stdout.splitlines()))["mean"])
    assert catch == pytest.approx(1.15 * 4530.1), done.stderr
