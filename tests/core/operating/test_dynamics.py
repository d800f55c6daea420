import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mse_core import evaluate
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from tests.support import plain_models as plain
from tests.support.futures import unfished


def without_noise(stock, **changes):
    scenarios = [s.replace(deviations=[0] * 41) for s in stock.scenarios]
    biology = stock.biology.replace(recruitment_sd=0)
    return stock.replace(biology=biology, scenarios=scenarios, **changes)


def test_an_unfished_stock_without_noise_stays_at_b0(stock):
    fleets = {name: fleet.replace(landings=[0] * 42) for name, fleet in stock.fleets.items()}
    quiet = without_noise(stock, fleets=fleets)
    run = evaluate(quiet, "no-fishing", scenarios="S2", replicates=2, years=100).runs
    np.testing.assert_allclose(run["S2", "no-fishing"].spawning_biomass, 158_830, rtol=1e-12)


@pytest.mark.parametrize("name", ["S1", "S4"])
def test_fishing_at_umsy_settles_at_bmsy_and_msy(stock, name):
    points = operating_model(stock, stock.scenario(name)).reference_points
    rates = ["perfect", *(f"perfect:u_ref={points.umsy * share}" for share in (0.97, 1.03))]
    runs = evaluate(without_noise(stock), rates, scenarios=name, replicates=1, years=500).runs
    best, *others = runs.values()
    assert best.spawning_biomass[-1, 0] == pytest.approx(points.bmsy, rel=1e-4)
    assert best.catch[-1, 0] == pytest.approx(points.msy, rel=1e-4)
    assert all(other.catch[-1, 0] < best.catch[-1, 0] for other in others)


def test_the_history_follows_the_papers_equations(stock):
    scenario = stock.scenario("S3")
    h, b0, fecundity = 0.65, 146_428, plain.MATURE * plain.WEIGHT
    numbers = np.exp(-plain.M * (plain.AGE - 1.0))
    numbers[-1] /= 1 - np.exp(-plain.M)
    r0 = b0 / (numbers @ fecundity)
    a, b, numbers = 4 * h * r0 / (b0 * (1 - h)), (5 * h - 1) / (b0 * (1 - h)), r0 * numbers
    for year, omega in enumerate(scenario.deviations):
        spawning = numbers @ fecundity
        recruits = a * spawning / (1 + b * spawning) * np.exp(omega - 0.5 * 0.7**2)
        numbers = plain.next_year(
            numbers, [f.landings[year] for f in stock.fleets.values()], recruits
        )
    np.testing.assert_allclose(operating_model(stock, scenario).numbers[-1, 0, :, 0], numbers, 1e-7)


@given(st.lists(st.floats(0, 1e6), min_size=5, max_size=5), st.floats(0, 1))
def test_catch_is_what_leaves_the_water(stock, quota, size):
    dynamics = Dynamics.of(stock, stock.scenarios[0])
    numbers, quota = round(size, 6) * dynamics.unfished_numbers(), np.array(quota)[:, None]
    fished = dynamics.fish(numbers, quota)
    survival, catch = fished.survival, fished.landings
    removed = (numbers * (1 - survival * np.exp(plain.M)))[0, :, 0] @ plain.WEIGHT
    assert catch.sum() == pytest.approx(removed, rel=1e-6, abs=1e-6)
    assert (catch <= quota * (1 + 1e-12)).all() and (catch >= 0).all()
    assert survival.min() >= 0.05 * np.exp(-plain.M) - 1e-12


def test_observations_have_the_stated_errors(stock):
    future = Future(operating_model(stock, stock.scenarios[0]), RandomStreams(3, range(20_000)))
    error = future.survey("survey_cpue", unfished(future)) / future.model.expected_index(
        "survey_cpue", future.numbers
    )
    assert error.mean() == pytest.approx(1, abs=0.006)
    assert np.log(error).std() == pytest.approx(0.26, abs=0.004)
    eta = np.log(
        future.age_sample("trap", unfished(future)) / (plain.TRAP[:, None] * future.numbers[0])[2:]
    )
    assert eta.var(axis=0, ddof=1).mean() ** 0.5 == pytest.approx(0.66, abs=0.004)


def test_streams_are_normal_independent_and_fixed_by_replicate():
    whole = RandomStreams(1, range(5000))
    draws = whole.normal("a", 2010, 3)
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01
    np.testing.assert_array_equal(RandomStreams(1, range(7, 9)).normal("a", 2010, 3), draws[:, 7:9])
    for other in (
        whole.normal("b", 2010, 3),
        whole.normal("a", 2011, 3),
        RandomStreams(2, range(5000)).normal("a", 2010, 3),
    ):
        assert abs(np.corrcoef(draws.ravel(), other.ravel())[0, 1]) < 0.03
