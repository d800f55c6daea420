"""The estimators' compiled forms of the age likelihoods, against the plain ones."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.assessment.catch_at_age.cohorts import cohort_model
from mse_core.assessment.catch_at_age.objective import CatchAgeData, CatchAgeObjective
from mse_core.assessment.catch_at_age.pilot import steady_stock
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.objective import ScaObjective
from mse_core.assessment.statistical_catch_at_age.setup import ScaData, sca_model
from mse_core.equations.likelihoods import (
    concentrated_normal,
    multivariate_logistic,
    robust_normal,
    robust_normal_precision,
)
from mse_core.equations.survival import next_numbers


def test_the_multivariate_logistic_with_gaps_zeros_and_different_first_ages(stock):
    known, random = assumptions_of(stock), np.random.default_rng(0)
    model, past = cohort_model(known), len(stock.years)
    classes = zip(known.age_sampling, (23, 20), strict=True)
    samples = {name: random.uniform(size=(past, count, 1)) for name, count in classes}
    samples["trap"][-2], samples["survey"][-3, 2], samples["survey"][-4, 1:] = np.nan, 0, 0
    data = CatchAgeData.of(known, replace(known.history, ages=samples))
    data, years = replace(data, catch=0 * data.catch), len(data.catch)
    x = steady_stock(model, years, np.full(1, 15.0))
    x += random.normal(0, 0.3, x.shape)
    value, gradient = CatchAgeObjective(known, data)(x)
    others = CatchAgeObjective(known, replace(data, ages=[0 * p for p in data.ages]))(x)

    born = np.exp(x + 1e-30j * np.eye(len(x)))
    numbers, plain = [born[: model.ages][::-1]], 0
    for recruits in born[model.ages :]:
        numbers.append(next_numbers(numbers[-1] * np.exp(-model.natural_mortality), recruits))
    for name, observed in samples.items():
        curve = known.schedules.selectivity[known.age_sampling[name].gear].mean(axis=0)
        predicted = (curve[:, None] * numbers)[:, -observed.shape[1] :]
        residuals, freedom = multivariate_logistic(observed[-years:], predicted)
        plain += concentrated_normal((residuals**2).sum(axis=0), freedom)[0]
    assert value - others[0] == pytest.approx(plain[0].real)
    assert (gradient - others[1])[:, 0] == pytest.approx(plain.imag / 1e-30)


@pytest.mark.parametrize("ages", [12, 200])
def test_the_robust_normal_is_what_ages_add_to_the_statistical_catch_at_age_objective(ages):
    known = assumptions_of(load_stock("rock-sole"))
    model = sca_model(known)
    data = ScaData.of(model, known.history)
    if ages > 12:
        # The oldest stock allowed, with samples so large that nearly every age is an outlier
        weight, domes = np.resize(model.weight, ages), np.ones((2, ages, 1))
        longer = replace(model.assumptions, relative_mortality=np.ones(ages))
        model = replace(
            model, assumptions=longer, weight=weight, spawning_weight=weight, domes=domes
        )
        data = replace(data, ages=np.ones((2, len(data.catch), ages, 1)), sizes=1e6 * data.sizes)
    data.ages[0, -5:, 3] = 0
    recruits = np.random.default_rng(0).normal(18, 0.5, len(data.catch) - 1)
    x = np.array([18, 1, -1.5, *model.curve_means[:, 0], *recruits])[:, None]
    objective = ScaObjective(model, data)
    added = objective(x)[0] - ScaObjective(model, replace(data, ages=0 * data.ages))(x)[0]

    def shares(values):
        return values / np.maximum(values.sum(axis=1, keepdims=True), 1e-300)

    plain = 0
    for given, size, curve in zip(data.ages, data.sizes, model.curve_of.values(), strict=True):
        observed = shares(np.nan_to_num(given))
        predicted = shares((given > 0) * objective.curves[curve] * objective.cohorts.numbers[:-1])
        each = robust_normal(observed, predicted, robust_normal_precision(observed, size, ages))
        plain += (each + np.log(1.01)).sum()
    assert plain > 10
    assert added == pytest.approx(plain)
