"""Effort control against theory."""

import numpy as np
import pytest

from mse_core import builtin_stocks, load_stock
from mse_core.operating.model import operating_model
from tests.support.steered import steered, without_chance


def plain_equilibrium(stock, effort):
    """Spawning biomass and landings, age by age, at a share of each fleet's F in the last year."""
    model = operating_model(stock, stock.scenarios[0])
    dynamics, last = model.dynamics, model.past().years[-1].removals.rates[:, 0]
    shape, timing = dynamics.schedules.weight.shape, stock.catch_timing
    rates = effort * last if timing == "continuous" else 1 - (1 - last) ** effort
    killed, landed = (
        (rates @ s).reshape(shape) for s in (dynamics.fleets.killed, dynamics.fleets.landed)
    )
    m = dynamics.mortality[..., 0]
    if timing == "continuous":
        survival = np.exp(-m - killed)
        caught = landed / (m + killed) * (1 - survival)
    else:
        survival, caught = np.exp(-m) * (1 - killed), landed * np.exp(-m / 2 * (timing == "middle"))
    alive = np.ones(shape)
    for age in range(1, shape[1]):
        alive[:, age] = alive[:, age - 1] * survival[:, age - 1]
    alive[:, -1] /= 1 - survival[:, -1]
    per_recruit = (alive * dynamics.schedules.spawning_weight).sum()
    h, r0, b0 = dynamics.steepness, dynamics.r0[0], dynamics.b0
    recruits = (4 * h * r0 * per_recruit - (1 - h) * b0) / ((5 * h - 1) * per_recruit)
    return recruits * per_recruit, recruits * (alive * caught * dynamics.schedules.weight).sum()


@pytest.mark.parametrize("name", builtin_stocks())
def test_constant_effort_settles_where_the_equilibrium_says(name):
    stock = without_chance(load_stock(name))
    [run], _ = steered(stock, [], 0.6, by_effort=True, years=450, replicates=1)
    spawning, catch = plain_equilibrium(stock, 0.6)
    assert run.spawning_biomass[-1, 0] == pytest.approx(spawning, rel=1e-3)
    assert run.catch[-1, 0] == pytest.approx(catch, rel=1e-3)
    assert (run.limit == run.catch).all()
    assert (run.effort == 0.6).all()


@pytest.mark.parametrize("name", ["sablefish-2015", "pacific-cod"])
def test_todays_effort_gives_todays_f_in_each_scenario(name):
    stock = load_stock(name)
    runs, _ = steered(stock, [], 1, by_effort=True, years=3)
    for scenario, run in zip(stock.scenarios, runs, strict=True):
        model = operating_model(stock, scenario)
        if not scenario.draws:
            today = model.fishing_mortality[-1] / model.reference_points.fmsy
            np.testing.assert_allclose(run.f_fmsy, today, rtol=1e-6)


def test_creep_compounds_and_error_is_lognormal_with_a_mean_of_1():
    stock = load_stock("sablefish-2015")
    name = stock.scenarios[0].name
    scenarios = [name, f"{name}:effort-creep=0.03", f"{name}:effort-error=0.3"]
    (plain, creeping, erring), _ = steered(stock, scenarios, 1, by_effort=True, replicates=50)
    growth = 1.03 ** np.arange(1, 41)[:, np.newaxis] * np.ones(50)
    np.testing.assert_allclose(creeping.f_fmsy / plain.f_fmsy, growth)
    errors = erring.f_fmsy / plain.f_fmsy
    assert errors.mean() == pytest.approx(1, abs=0.02)
    assert np.log(errors).std() == pytest.approx(0.3, abs=0.015)


def test_a_quota_does_not_feel_them(stock):
    (plain, stressed), _ = steered(stock, ["S1", "S1:effort-creep=0.1,effort-error=1"], 2000)
    np.testing.assert_array_equal(plain.spawning_biomass, stressed.spawning_biomass)
    assert not plain.effort.any()


def test_a_fleet_without_a_share_has_no_effort():
    stock = load_stock("sablefish-2015")
    [run], _ = steered(stock, [stock.scenarios[0].name], 1, by_effort=True, levers="share_trawl=0")
    by_fleet = dict(zip(run.fleets, run.landings.sum(axis=(0, 2)), strict=True))
    assert by_fleet.pop("trawl") == 0
    assert min(by_fleet.values()) > 0


@pytest.mark.parametrize("effort", [0, 1e4])
def test_no_effort_and_far_too_much_stay_finite(stock, effort):
    [run], _ = steered(stock, ["S1"], effort, by_effort=True, years=10)
    assert all(np.isfinite(array).all() for array in run.arrays().values())
    assert run.catch.any() == bool(effort)
