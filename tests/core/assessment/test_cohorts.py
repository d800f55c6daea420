"""The estimators' compiled year loops, against the plain equations that they stand for."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core.assessment.catch_at_age.cohorts import cohort_model, cohorts_under, numbers_at_age
from mse_core.assessment.catch_at_age.pilot import steady_stock
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.cohorts import (
    BaranovCohorts,
    baranov_cohorts,
    project,
)
from mse_core.equations.catch import baranov_catch, pulse_at_start
from mse_core.equations.survival import next_numbers
from mse_core.numerics.compiled import Lanes, Lanes1, kernel

YEARS, WIDTH = 12, 3


@pytest.fixture(params=[0, 2], ids=["one M", "M by age"])
def model(stock, request):
    usual = cohort_model(assumptions_of(stock))
    return replace(usual, relative_mortality=1 + request.param / (1 + np.arange(usual.ages)))


def plain_history(selectivity, weight, mortality, numbers, catch, recruits):
    history = [numbers]
    for quota, born in zip(catch, [*recruits, 0], strict=True):
        biomass = weight[:, np.newaxis] * history[-1]
        spared = pulse_at_start(selectivity, selectivity, biomass, mortality, quota, 0.99).spared
        history.append(next_numbers(history[-1] * spared * np.exp(-mortality), born))
    assert 0.1 < spared.min() < 0.95
    return np.array(history)


def test_the_catch_at_age_loop_takes_the_catch_at_the_start_of_the_year(stock, model):
    rng = np.random.default_rng(0)
    x = steady_stock(model, YEARS, np.full(WIDTH, 15.0))
    x += rng.normal(0, 0.3, x.shape)
    catch = rng.uniform(1000, 2000, (YEARS, len(model.gears), WIDTH))
    catch[3, 0], catch[5, 1, 0] = 0, 0
    numbers = np.zeros((YEARS + 1, model.ages, WIDTH))
    numbers_at_age(cohorts_under(model, catch), x, numbers)
    first, recruits = np.exp(x[: model.ages][::-1]), np.exp(x[model.ages :])
    weight, mortality = stock.biology.weight()[0], -np.log(model.survival)[:, np.newaxis]
    plain = plain_history(model.selectivity, weight, mortality, first, catch, recruits)
    assert numbers == pytest.approx(plain, rel=1e-12)


@kernel
def shortfall_of(cohorts: BaranovCohorts, mortality: Lanes, selectivity: Lanes1):
    return project(cohorts, mortality, selectivity)


@pytest.mark.parametrize("rates", [(0.05, 0.1), (1, 2.9)])
def test_the_statistical_catch_at_age_loop_solves_baranovs_equation(stock, model, rates):
    rng, weight = np.random.default_rng(0), stock.biology.weight()[0]
    mortality, selectivity = np.array([0.06, 0.08, 0.1]), model.selectivity[0, :, np.newaxis]
    fishing = rng.uniform(*rates, (YEARS, WIDTH))
    fishing[4, 0] = 0
    history, catch = [3e6 * model.per_recruit * rng.lognormal(0, 0.3, (model.ages, WIDTH))], []
    for rate, born in zip(fishing, [*3e6 * rng.lognormal(0, 0.3, YEARS - 1), 0], strict=True):
        now, by_age = history[-1], selectivity * rate
        natural = model.relative_mortality[:, np.newaxis] * mortality
        catch.append(baranov_catch(weight[:, np.newaxis] * now, by_age, natural))
        history.append(next_numbers(now * np.exp(-natural - by_age), born))
    plain = np.array(history)

    cohorts = baranov_cohorts(weight, model.relative_mortality, np.array(catch), highest_rate=3)
    cohorts.numbers[0], cohorts.numbers[:, 0] = plain[0], plain[:, 0]
    assert not shortfall_of(cohorts, mortality, selectivity * np.ones(WIDTH)).any()
    assert cohorts.fishing == pytest.approx(fishing, rel=1e-9)
    assert cohorts.numbers == pytest.approx(plain, rel=1e-9)
