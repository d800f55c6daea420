"""The estimators' in-place year loops, against the plain equations that they stand for."""

import numpy as np
import pytest

from mse_core.assessment.catch_at_age.cohorts import Cohorts, cohort_model
from mse_core.assessment.catch_at_age.pilot import steady_stock
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.cohorts import BaranovCohorts
from mse_core.equations.catch import baranov, pulse_at_start
from mse_core.equations.survival import next_numbers

YEARS, WIDTH = 12, 3


@pytest.fixture
def model(stock):
    return cohort_model(assumptions_of(stock))


def plain_history(harvest, selectivity, weight, mortality, numbers, catch, recruits):
    history = [numbers]
    for quota, born in zip(catch, [*recruits, 0], strict=True):
        biomass = weight[:, np.newaxis] * history[-1]
        spared = harvest(selectivity, selectivity, biomass, mortality, quota, 0.99).spared
        history.append(next_numbers(history[-1] * spared * np.exp(-mortality), born))
    assert 0.1 < spared.min() < 0.95
    return np.array(history)


def test_the_catch_at_age_loop_takes_the_catch_at_the_start_of_the_year(stock, model):
    rng = np.random.default_rng(0)
    x = steady_stock(model, YEARS, np.full(WIDTH, 15.0))
    x += rng.normal(0, 0.3, x.shape)
    catch = rng.uniform(1000, 2000, (YEARS, len(model.gears), WIDTH))
    cohorts = Cohorts(model, catch)
    cohorts.project(x)
    first, recruits = np.exp(x[: model.ages][::-1]), np.exp(x[model.ages :])
    weight, mortality = stock.biology.weight()[0], model.natural_mortality
    plain = plain_history(
        pulse_at_start, model.selectivity, weight, mortality, first, catch, recruits
    )
    assert cohorts.numbers == pytest.approx(plain, rel=1e-12)


def test_the_statistical_catch_at_age_loop_solves_baranovs_equation(stock, model):
    rng, weight = np.random.default_rng(0), stock.biology.weight()[0]
    first = 3e6 * model.per_recruit * rng.lognormal(0, 0.3, (model.ages, WIDTH))
    recruits = 3e6 * rng.lognormal(0, 0.3, (YEARS - 1, WIDTH))
    catch, mortality = rng.uniform(3000, 5000, (YEARS, 1, WIDTH)), np.array([0.06, 0.08, 0.1])
    selectivity = model.selectivity[:1]
    cohorts = BaranovCohorts(weight, catch[:, 0], highest_rate=3)
    shortfall = cohorts.project(first, recruits, mortality, selectivity.T * np.ones(WIDTH))
    plain = plain_history(baranov, selectivity, weight, mortality, first, catch, recruits)
    assert not shortfall.any()
    assert cohorts.numbers == pytest.approx(plain, rel=1e-9)
