"""The estimators' fast forms of the age likelihoods, against the plain ones."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.assessment.age_likelihood import AgeSamples
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.objective import ScaObjective
from mse_core.assessment.statistical_catch_at_age.setup import ScaData, sca_model
from mse_core.equations.likelihoods import concentrated_normal, multivariate_logistic, robust_normal


def test_the_multivariate_logistic_with_gaps_zeros_and_different_first_ages():
    random = np.random.default_rng(0)
    numbers, curves = random.lognormal(size=(5, 7, 1)), random.uniform(0.2, 1, (3, 7))
    samples = [random.uniform(size=(5, classes, 1)) for classes in (6, 6, 4)]
    samples[0][1], samples[1][3, 2] = np.nan, 0
    with np.errstate(divide="ignore"):
        fast = AgeSamples.of(list(zip(samples, curves, strict=True)))
    slope = np.empty_like(numbers)
    value = fast.negative_log_likelihood(numbers, slope)

    nudged, plain = numbers + 1e-30j * np.eye(35).reshape(5, 7, 35), 0
    for observed, curve in zip(samples, curves, strict=True):
        predicted = (curve[:, None] * nudged)[:, -observed.shape[1] :]
        residuals, freedom = multivariate_logistic(observed, predicted)
        plain += concentrated_normal((residuals**2).sum(axis=0), freedom)[0]
    assert value == pytest.approx(plain[0].real)
    assert slope.ravel() == pytest.approx(plain.imag / 1e-30)


def test_the_robust_normal_is_what_ages_add_to_the_statistical_catch_at_age_objective():
    known = assumptions_of(load_stock("rock-sole"))
    model = sca_model(known)
    data = ScaData.of(model, known.history)
    recruits = np.random.default_rng(0).normal(18, 0.5, len(data.catch) - 1)
    x = np.array([18, 1, -1.5, *model.curve_means[:, 0], *recruits])[:, None]
    objective = ScaObjective(model, data)
    added = objective(x)[0] - ScaObjective(model, replace(data, ages=()))(x)[0]

    plain = 0
    for series in data.ages:
        seen = series.present * objective.curves[series.curve]
        seen = seen * objective.cohorts.numbers[series.years]
        predicted = seen / np.maximum(seen.sum(axis=1, keepdims=True), 1e-300)
        each = robust_normal(series.proportions, predicted, series.precision)
        plain += (each + np.log(1.01)).sum()
    assert plain > 10
    assert added == pytest.approx(plain)
