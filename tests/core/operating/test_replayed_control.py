"""Effort, mean length and F over FMSY in a stock that replays an assessment."""

import numpy as np
import pytest

from mse_core.operating.lengths import mean_length
from mse_core.operating.model import operating_model
from mse_core.stock.lengths import length_terms
from mse_core.stock.packed import unpack
from tests.support.replayed import built_from, replayed
from tests.support.ss3_report import model as report
from tests.support.steered import steered


@pytest.fixture(scope="module")
def stock():
    values = {"asymptotic_length": 80, "growth_rate": 0.2, "first_capture_length": 0}
    return built_from(report().text, **values, limit=0.25, limit_basis="b0").stock


def test_effort_at_fmsy_settles_at_msy(stock):
    base = stock.scenarios[0]
    calm = stock.replace(
        scenarios=[base.replace(recruitment_sd=0, replay=base.replay.replace(size_sd=0))]
    )
    model = operating_model(stock, base)
    points = model.reference_points
    effort = points.fmsy / model.fishing_mortality[-1]
    [run], _ = steered(calm, [], effort, by_effort=True, years=200, replicates=2)
    np.testing.assert_allclose(run.f_fmsy, 1)
    np.testing.assert_allclose(run.spawning_biomass[-1], points.bmsy, rtol=1e-4)
    np.testing.assert_allclose(run.catch[-1], points.msy, rtol=1e-4)
    assert run.zones.limit == 0.25


def test_todays_effort_takes_todays_catch_however_large_a_future_finds_the_stock(stock):
    [run], _ = steered(stock, [], 1, by_effort=True, years=1, replicates=50)
    assert np.log(run.spawning_biomass[0]).std() > 0.08
    assert np.log(run.catch[0]).std() < 0.02


def test_fleets_that_fish_apart_at_todays_shares_catch_the_same(stock):
    word, name = next(iter(stock.active_fleets.items()))
    levers = ("", f"share_{word}={stock.fleet_shares[name]}")
    together, apart = (steered(stock, [], 1, by_effort=True, levers=one)[0][0] for one in levers)
    assert len(together.fleets) > 1
    np.testing.assert_allclose(apart.landings, together.landings, rtol=1e-6)


def test_a_past_mean_length_is_that_of_the_assessments_own_catch_at_age(stock):
    replay = stock.scenarios[0].replay
    f, m = replay.past.fishing[-1], unpack(replay.past.mortality)[-1]
    caught = unpack(replay.numbers)[-1] * f / (f + m) * (1 - np.exp(-f - m))
    lengths = 80 * (1 - np.exp(-0.2 * stock.biology.ages))
    model = operating_model(stock, stock.scenarios[0])
    expected = np.average(lengths, weights=caught.sum(axis=0))
    assert mean_length(model, model.past().years[-1])[0] == pytest.approx(expected, rel=1e-6)
    _, seen = steered(stock, [], stock.last_catch, years=2, replicates=200)
    assert seen.mean_length[-2].mean() == pytest.approx(expected, rel=0.05)
    assert length_terms(replayed()) is None
