"""Importing a stock with its posterior, from files to decision tables."""

import importlib.util

import numpy as np
import pytest

from mse_core import evaluate, load_stock
from mse_core.fitting.posterior.problem import Sampling
from mse_core.formats.files import read_files
from mse_core.formats.folder.save import write_stock
from mse_core.importing.build import StockRequest
from mse_core.importing.sampled import sample_stock
from mse_core.messages import InputError
from mse_core.operating.model import operating_model
from tests.support.needs import need, shared
from tests.support.processes import command

SHORT = Sampling(chains=2, warmup=80, iterations=100)
LIFE = {
    "natural_mortality": 0.3,
    "maturity_50": 3,
    "maturity_95": 4,
    "max_age": 10,
    "growth_rate": 0.3,
    "recruitment_sd": 0.4,
}


@pytest.fixture(autouse=True)
def _library():
    need(importlib.util.find_spec("numpyro"), "NumPyro")


def simulated():
    """A request with 20 years of catch, survey and ages, and the true B0 and last status."""
    random, age = np.random.default_rng(4), np.arange(1, 11)
    weight = (1 - np.exp(-0.3 * age)) ** 3
    spawning = weight / (1 + (age / 3) ** -(np.log(19) / np.log(4 / 3)))
    selected = np.exp(-(np.minimum(age - 4, 0) ** 2) / 2)
    numbers = 1000 * np.exp(-0.3 * (age - 1))
    numbers[-1] /= 1 - np.exp(-0.3)
    b0, series = spawning @ numbers, ["year,catch,survey,survey CV"]
    ages = ["year," + ",".join(f"age{a}" for a in age)]
    for year, rate in enumerate(np.interp(range(20), (0, 11, 19), (0.02, 0.45, 0.1)), 2000):
        status, middle = spawning @ numbers / b0, numbers * np.exp(-0.15) * selected
        seen = middle * (1 - rate * selected / 2)
        survey = 0.5 * weight @ seen * random.lognormal(0, 0.15)
        series.append(f"{year},{rate * weight @ middle:.2f},{survey:.2f},0.1")
        ages.append(",".join(map(str, [year, *random.multinomial(100, seen / seen.sum())])))
        left = numbers * np.exp(-0.3) * (1 - rate * selected)
        recruits = 2800 * status / (0.3 + 2.5 * status) * random.lognormal(-0.08, 0.4)
        numbers = np.array([recruits, *left[:-2], left[-2:].sum()])
    files = [("series.csv", series), ("ages.csv", ages)]
    reading = read_files([(name, "\n".join(lines).encode()) for name, lines in files])
    return StockRequest(reading=reading, values=LIFE), b0, status


@pytest.fixture(scope="module")
def sampled():
    need(importlib.util.find_spec("numpyro"), "NumPyro")
    shares = []
    return sample_stock(simulated()[0], SHORT, progress=shares.append), shares


@pytest.mark.slow
def test_the_posterior_of_a_simulated_stock_covers_the_truth(sampled):
    (_, b0, status), found = simulated(), sampled[0].diagnostics
    for truth, (low, high) in ((b0, found.b0_range), (status, found.depletion_range)):
        assert low < truth < high < 2.5 * low
    assert found.size_determined


def test_progress_runs_from_nothing_to_all(sampled):
    shares = sampled[1]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(set(shares)) > 10


def test_default_priors_are_announced_and_short_chains_get_a_warning(sampled):
    texts = {note.text(): note.warning for note in sampled[0].notes}
    for name in ("b0", "steepness", "natural_mortality"):
        assert any(text.startswith(f"The prior on {name}") for text in texts)
    assert any(warns and "more --iterations" in text for text, warns in texts.items())


def test_the_stock_is_saved_whole_and_runs_in_the_loop(sampled, tmp_path):
    built = sampled[0]
    write_stock(built.stock, tmp_path / "mine")
    stock = load_stock(str(tmp_path / "mine"))
    assert stock.scenarios == built.stock.scenarios
    assert stock.scenarios[0].draws.count == 200
    central = operating_model(stock, stock.scenarios[0])
    assert central.depletion[-1] == pytest.approx(built.diagnostics.depletion, rel=0.01)
    summary = evaluate(stock, procedures=stock.procedures[:1], replicates=5).summary()
    assert summary.query("statistic == 'avg_catch'")["mean"].min() > 0


def test_check_stops_the_work():
    shares = []

    def check():
        if len(shares) > 1:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        sample_stock(simulated()[0], SHORT, check, shares.append)
    assert max(shares) < 0.1


def test_without_the_library_one_line_says_what_to_install(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"\A[^\n]*pip install numpyro\Z"):
        sample_stock(simulated()[0])


def test_a_sketch_and_a_likeness_are_refused():
    with pytest.raises(InputError, match="no data"):
        sample_stock(StockRequest())
    with pytest.raises(InputError, match="--like"):
        sample_stock(simulated()[0].replace(like="rock-sole"))


def test_a_sampling_option_needs_the_posterior(tmp_path):
    done = command(tmp_path, "import", "mine.csv", "--out", "mine", "--chains", 3)
    assert done.returncode == 2
    assert "--chains needs --posterior" in done.stderr


@pytest.mark.slow
def test_the_same_seed_gives_the_same_draws_and_another_does_not(sampled):
    request, first = simulated()[0], sampled[0].stock
    assert sample_stock(request, SHORT).stock == first
    other = sample_stock(request, SHORT.replace(seed=2)).stock
    assert other.scenarios[0].draws != first.scenarios[0].draws


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["awatea/ROL*", "iscam/*", "tables/*SWO_SA.csv"])
def test_other_stocks_are_sampled_and_the_operating_model_agrees(pattern):
    reading = read_files([(path.name, path.read_bytes()) for path in shared(f"samples/{pattern}")])
    built = sample_stock(StockRequest(reading=reading), SHORT)
    low, high = built.diagnostics.depletion_range
    assert 0 < low < built.posterior.percentiles["b_now/b0"][1] < high
    assert built.posterior.percentiles["u_max"][1] == pytest.approx(
        built.diagnostics.highest_harvest_rate, rel=0.01
    )
