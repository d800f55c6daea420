"""Lasting changes, unreported catch and the dynamic unfished level, against theory."""

import numpy as np
import pytest

from mse_core import builtin_stocks, evaluate, load_stock
from mse_core.operating.model import operating_model
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from tests.core.operating.test_effort import plain_equilibrium
from tests.core.operating.test_stress import futures
from tests.support.futures import rest
from tests.support.made_up_stocks import quietly
from tests.support.replayed import replayed
from tests.support.steered import steered, without_chance


def under(stock, stresses, limit, **options):
    [run], seen = steered(stock, [f"{stock.scenarios[0].name}:{stresses}"], limit, **options)
    return run, seen


def any_stock(name):
    return replayed() if name == "replayed" else load_stock(name)


def test_a_trend_compounds_from_the_first_projection_year(stock):
    usual, stressed = futures(stock, {"recruitment-trend": -0.1})
    for future in (usual, stressed) * 2:
        rest(future)
    shares = (stressed.numbers / usual.numbers)[0, :4, 0]
    np.testing.assert_allclose(shares, [0.9**3, 0.9**2, 0.9, 1], rtol=1e-3)


@pytest.mark.parametrize("stress", ["recruitment-shift", "growth-shift"])
@pytest.mark.parametrize("name", ["sablefish-2015", "rock-sole"])
def test_a_shifted_stock_settles_where_the_equilibrium_says(name, stress):
    """With R = k a S / (b + S) and S = R phi, S = k a phi - b. Lighter fish scale phi instead."""
    stock, k = without_chance(load_stock(name)), 0.8
    dynamics = operating_model(stock, stock.scenarios[0]).dynamics
    b = dynamics.b0 * (1 - dynamics.steepness) / (5 * dynamics.steepness - 1)
    spawning, catch = plain_equilibrium(stock, 0.6)
    expected = k * (spawning + b) - b
    run, _ = under(stock, f"{stress}={k - 1}", 0.6, by_effort=True, years=450, replicates=1)
    assert run.spawning_biomass[-1, 0] == pytest.approx(expected, rel=1e-3)
    assert run.catch[-1, 0] == pytest.approx(catch * expected / spawning, rel=1e-3)
    assert run.unfished_biomass[-1, 0] == pytest.approx(k * (dynamics.b0 + b) - b, rel=1e-3)
    # Released statistics keep the unstressed reference points.
    points = operating_model(stock, stock.scenarios[0]).reference_points
    assert (run.b0[0], run.bmsy[0]) == pytest.approx((points.b0, points.bmsy))


@pytest.mark.parametrize("name", [*builtin_stocks(), "replayed"])
def test_lighter_fish_show_at_once_in_every_biomass(name):
    stock = any_stock(name)
    usual, light = (under(stock, f"growth-shift={x}", 0, years=1)[0] for x in (0, -0.2))
    np.testing.assert_allclose(light.spawning_biomass, 0.8 * usual.spawning_biomass)
    np.testing.assert_allclose(light.present_biomass, usual.spawning_biomass[0])
    # Fish of age 0 are fewer too, since the lighter parents spawn them.
    exact = 1e-9 if stock.biology.recruitment_age else 1e-3
    np.testing.assert_allclose(light.exploitable_biomass, 0.8 * usual.exploitable_biomass, exact)
    survey = stock.management.survey
    power = operating_model(stock, stock.scenarios[0]).index_fits[survey].power[0]
    share = 1 if stock.indices[survey].in_numbers else 0.8**power
    np.testing.assert_allclose(light.survey, share * usual.survey, rtol=1e-3)


def test_perfect_knowledge_sees_that_fish_are_lighter():
    scenario = f"{load_stock('rock-sole').scenarios[0].name}:growth-shift=-0.3"
    rule = "msy:assessment=perfect"
    [run] = evaluate("rock-sole", rule, scenarios=scenario, replicates=2, years=4).runs.values()
    np.testing.assert_allclose(run.estimates[::2, -1], run.spawning_biomass[::2])


@pytest.mark.parametrize("by_effort", [False, True])
@pytest.mark.parametrize("name", ["sablefish-2006", "sablefish-2015", "replayed"])
def test_unreported_catch_hurts_like_an_overage_and_is_seen_nowhere(name, by_effort):
    stock = any_stock(name)
    limit = 0.5 if by_effort else 0.3 * stock.last_catch
    options = {"years": 8, "by_effort": by_effort}
    hidden, seen = under(stock, "unreported-catch=0.25", limit, **options)
    over, _ = under(stock, "overage=0.25", limit, **options)
    for series in ("spawning_biomass", "f_fmsy", "size_rates", "true_catch"):
        np.testing.assert_allclose(getattr(hidden, series), getattr(over, series))
    for series in ("catch", "landings", "releases", "dead_releases", "fleet_effort"):
        np.testing.assert_allclose(1.25 * getattr(hidden, series), getattr(over, series))
    np.testing.assert_allclose(seen.catch[len(stock.years) :].sum(axis=1), hidden.catch)
    if not by_effort:
        np.testing.assert_allclose(hidden.catch, limit)


def test_fleets_that_cannot_take_it_all_report_their_quota_first():
    stock = load_stock("pacific-cod")
    most = under(stock, "overage=0", 1e9, years=1, replicates=1)[0].catch[0, 0]
    for quota in (0.8 * most, 2 * most):
        run, _ = under(stock, "unreported-catch=1", quota, years=1, replicates=1)
        assert run.catch[0, 0] == pytest.approx(min(quota, most))


@pytest.mark.parametrize("name", [*builtin_stocks(), "replayed"])
def test_the_dynamic_unfished_level_is_what_a_closed_fishery_gives(name):
    stock = any_stock(name)
    sea = "recruitment-trend=-0.02,growth-shift=-0.1,higher-mortality=0.1"
    scenarios = [f"{s.name}:{sea}" for s in stock.scenarios[:2]]
    rules = ["constant-catch:catch=0", f"constant-catch:catch={stock.last_catch}"]
    runs = quietly(evaluate, stock, rules, scenarios=scenarios, replicates=3, years=12).runs
    statistic = STATISTICS["dynamic_depletion"]
    for scenario in scenarios:
        closed, fished = (runs[scenario, rule] for rule in rules)
        np.testing.assert_allclose(fished.unfished_biomass, closed.spawning_biomass, rtol=1e-12)
        np.testing.assert_allclose(statistic(closed, Period(1, 12)), 1, rtol=1e-12)
        expected = (fished.spawning_biomass / closed.spawning_biomass)[6:].mean(axis=0)
        np.testing.assert_allclose(statistic(fished, Period(7, 12)), expected)
        assert (expected < 1).all()
