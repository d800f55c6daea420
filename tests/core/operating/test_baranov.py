"""Baranov catch, depensation and autocorrelation, against plain forms of the paper's equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, fsolve

from mse_core import load_stock
from mse_core.fitting.problem import HistoryProblem
from mse_core.numerics.least_squares import slopes
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import steady_state
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.operating.sampling import simulated_past
from tests.support.futures import rest

# Pacific Cod, from Forrest et al. (2018), Tables 1 and A1. Maturity and selectivity are alike.
AGE = np.arange(1, 11)
WEIGHT = 7.4e-9 * (89.48 + (23.2 - 89.48) * np.exp(-0.307 * (AGE - 1))) ** 3.1
OGIVE = 1 / (1 + np.exp(-np.log(19) * (AGE - 1.8) / 0.7))
COD = {"Base": (0.608, 46_300, 0.4, 0.4), "DM": (0.795, 52_300, 0.35, 0.43)}


class PlainCod:
    """Table A2, one year and one replicate at a time."""

    def __init__(self, h, b0, m0, m1):
        alive = np.exp(-m0 * (AGE - 1.0))
        alive[-1] /= 1 - np.exp(-m0)
        r0 = b0 / (alive @ (OGIVE * WEIGHT))
        self.a, self.b = 4 * h * r0 / (b0 * (1 - h)), (5 * h - 1) / (b0 * (1 - h))
        self.numbers, self.m0, self.m1 = r0 * alive, m0, m1
        self.unfished = self.numbers @ WEIGHT

    @property
    def spawning(self):
        return self.numbers @ (OGIVE * WEIGHT)

    def deaths(self, f):
        missing = max(1 - self.numbers @ WEIGHT / self.unfished, 0)
        return self.m0 + (self.m1 - self.m0) * missing + OGIVE * f

    def catch(self, f):
        z = self.deaths(f)
        return (OGIVE * f / z * (1 - np.exp(-z)) * self.numbers) @ WEIGHT

    def advance(self, f, multiplier=1):
        left = self.numbers * np.exp(-self.deaths(f))
        recruits = multiplier * self.a * self.spawning / (1 + self.b * self.spawning)
        self.numbers = np.array([recruits, *left[:-2], left[-2] + left[-1]])

    def settle(self, f):
        for _ in range(600):
            self.advance(f)
        return self


def model_of(name, scenario, **changes):
    stock = load_stock(name)
    return operating_model(stock, stock.scenario(scenario).replace(**changes))


@pytest.fixture(scope="module")
def five_fleets(stock):
    return Dynamics.of(stock.replace(catch_timing="continuous"), stock.scenarios[0])


@pytest.mark.parametrize("name", COD)
def test_the_history_follows_the_papers_equations(name):
    model, plain = model_of("pacific-cod", name), PlainCod(*COD[name])
    plain.numbers *= model.stock.initial_depletion
    omegas = [*model.scenario.deviations, 0]
    for year, landed in enumerate(model.stock.fleets["trawl"].landings):
        f = brentq(lambda f, landed=landed: plain.catch(f) - landed, 0, 3, xtol=1e-14)
        assert model.fishing_mortality[year] == pytest.approx(f, rel=1e-8)
        assert model.spawning_biomass[year] == pytest.approx(plain.spawning, rel=1e-8)
        plain.advance(f, np.exp(omegas[year] - 0.5 * 0.8**2))


@pytest.mark.parametrize(("name", "m1"), [("Base", 0.4), ("DM", 0.43), ("DM", 0.6), ("DM", 0.25)])
def test_long_runs_at_constant_f_settle_on_the_equilibrium(name, m1):
    stock = load_stock("pacific-cod")
    dynamics = Dynamics.of(stock, stock.scenario(name).replace(scarce_mortality=m1))
    state = steady_state(dynamics, np.array([0, 0.05, 0.15, 0.25]))
    for column, f in enumerate(state.fishing_mortality):
        plain = PlainCod(*COD[name][:3], m1).settle(f)
        assert state.spawning_biomass[column] == pytest.approx(plain.spawning, rel=1e-7)
        assert state.catch[column] == pytest.approx(plain.catch(f), rel=1e-7, abs=1e-6)


@pytest.mark.parametrize("name", COD)
def test_no_constant_f_yields_more_than_fmsy(name):
    points = model_of("pacific-cod", name).reference_points
    rates = [share * points.fmsy for share in (1, 0.99, 1.01)]
    best, *others = (PlainCod(*COD[name]).settle(f).catch(f) for f in rates)
    assert best == pytest.approx(points.msy, rel=1e-7) and best > max(others)
    assert points.umsy == pytest.approx(points.msy / points.bmsy)


@pytest.mark.parametrize("scale", [0.01, 1, 8])
def test_several_fleets_solve_baranovs_equation(five_fleets, scale):
    numbers = five_fleets.unfished_numbers()
    quota = scale * np.array([3000, 0, 800, 2000, 500.0])
    selectivity = five_fleets.fleets.landed
    biomass = numbers[0, :, 0] * five_fleets.schedules.weight[0]

    def catches(f):
        z = 0.08 + f @ selectivity
        return f * (selectivity @ (biomass * (1 - np.exp(-z)) / z))

    f = fsolve(lambda f: catches(f) - quota, np.zeros(5), xtol=1e-12)
    fished = five_fleets.fish(numbers, quota[:, None])
    survival, catch = fished.survival, fished.landings
    np.testing.assert_allclose(catch[:, 0], quota, rtol=1e-11)
    np.testing.assert_allclose(survival[0, :, 0], np.exp(-0.08 - f @ selectivity), rtol=1e-9)


@given(st.lists(st.floats(0, 1e5) | st.floats(0, 1e12), min_size=5, max_size=5), st.floats(0, 1))
def test_any_quota_is_taken_as_far_as_possible(five_fleets, quota, size):
    numbers, quota = size * five_fleets.unfished_numbers(), np.array(quota)[:, None]
    fished = five_fleets.fish(numbers, quota)
    survival, catch = fished.survival, fished.landings
    z = -np.log(survival[0, :, 0])
    biomass = numbers[0, :, 0] * five_fleets.schedules.weight[0]
    average = biomass * (1 - survival[0, :, 0]) / z
    assert catch.sum() == pytest.approx((z - 0.08) @ average, rel=1e-6, abs=1e-6)
    at_most = -np.log(0.05) * five_fleets.fleets.landed @ average
    np.testing.assert_allclose(catch[:, 0], np.minimum(quota[:, 0], at_most), 1e-6, 1e-9)
    assert (catch >= 0).all() and (survival > 0).all()


def test_a_replicate_does_not_depend_on_its_neighbours():
    dynamics = model_of("pacific-cod", "DM").dynamics
    numbers, quota = dynamics.unfished_numbers() * np.ones(3), np.array([[10, 30_000, 1e9]])
    together = dynamics.fish(numbers, quota).survival
    alone = dynamics.fish(numbers[..., :1], quota[:, :1]).survival
    np.testing.assert_allclose(together[..., :1], alone, rtol=1e-14)


@pytest.mark.parametrize("fleets", [1, 5])
def test_complex_steps_give_the_derivatives(five_fleets, fleets):
    dynamics = five_fleets if fleets == 5 else model_of("pacific-cod", "DM").dynamics

    def later(x):
        numbers = x[0] * dynamics.unfished_numbers()
        for _ in range(3):
            numbers, catch = dynamics.step(numbers, 4000 * x[1] * dynamics.fleets.shares, x[2])
        return np.array([dynamics.schedules.spawning_biomass(numbers), catch.sum(axis=0)])

    x, nudges = np.array([0.5, 1, 1.2]), 1e-5 * np.eye(3)
    differences = (later(x[:, None] + nudges) - later(x[:, None] - nudges)) / 2e-5
    np.testing.assert_allclose(slopes(later, x), differences, rtol=1e-6, atol=1e-4)


def test_the_depensation_stress_acts_on_any_stock(stock):
    usual, stressed = (
        Future(
            operating_model(stock, stock.scenario("S2").replace(stresses=s)),
            RandomStreams(1, range(2)),
        )
        for s in ({}, {"depensation": 0.5})
    )
    np.testing.assert_array_equal(usual.numbers, stressed.numbers)
    assert usual.model.reference_points == stressed.model.reference_points
    weight = usual.model.dynamics.schedules.weight[0]
    status = weight @ usual.numbers[0] / (weight @ usual.model.dynamics.unfished_numbers()[0])
    rest(usual), rest(stressed)
    extra = -np.log(stressed.numbers / usual.numbers)[0, 1:]
    np.testing.assert_allclose(extra, np.tile(0.5 * 0.08 * (1 - status), (24, 1)))


def test_runs_of_luck_carry_on_from_the_history():
    model = model_of("rock-sole", "LowM")
    future, omegas = Future(model, RandomStreams(2, range(4000))), []
    for _ in range(12):
        expected = model.dynamics.expected_recruits(future.spawning_biomass(future.year - 1))
        omegas.append(np.log(future.numbers[0, 0] / expected) + 0.5 * 0.23**2 / (1 - 0.46**2))
        rest(future)
    assert omegas[0].mean() == pytest.approx(0.46 * model.scenario.deviations[-1], abs=0.012)
    assert omegas[0].std() == pytest.approx(0.23, abs=0.01)
    assert omegas[-1].std() == pytest.approx(0.23 / np.sqrt(1 - 0.46**2), abs=0.01)
    assert np.corrcoef(omegas[-2:])[0, 1] == pytest.approx(0.46, abs=0.04)


def test_the_prior_on_past_recruitment_is_autocorrelated():
    stock = load_stock("rock-sole")
    problem = HistoryProblem.of(stock, stock.scenario("LowM"))
    years = np.arange(len(problem.centres))
    covariance = 0.23**2 / (1 - 0.46**2) * 0.46 ** np.abs(years - years[:, None])
    whitening = problem.prior_residuals(problem.prior_means[:, None] + np.eye(len(years)))
    np.testing.assert_allclose(whitening @ covariance @ whitening.T, np.eye(len(years)), atol=1e-9)


def test_a_simulated_past_shows_the_scenarios_own_history():
    model = model_of("rock-sole", "LowM")
    indices, ages = simulated_past(model, RandomStreams(1, range(300)))
    age, numbers = np.arange(1, 13)[:, None], model.numbers[:, 0]
    caught = numbers / (1 + np.exp(-np.log(19) * (age - 4.6) / 2.2))
    weight = 6.6e-9 * (46.44 + (7.62 - 46.44) * np.exp(-0.21 * (age - 1))) ** 3.18
    errors = np.log(indices["simulated_survey"] / (caught * weight).sum(axis=1))
    assert np.exp(errors).mean() == pytest.approx(1, abs=0.005)
    assert errors.std() == pytest.approx(0.2, abs=0.004)
    eta = np.log(ages["simulated_survey"] / caught)
    assert eta.var(axis=1, ddof=1).mean() ** 0.5 == pytest.approx(0.2, abs=0.002)
