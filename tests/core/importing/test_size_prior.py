"""The prior on size that an imported stock gives its assessments."""

import numpy as np
import pytest

from mse_core import assess
from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from tests.support import plain_production


def with_prior(stock, **changes):
    prior = stock.management.size_prior.replace(**changes) if changes else None
    return stock.replace(management=stock.management.replace(size_prior=prior))


def differences(function, x, step=1e-5):
    nudges = step * np.eye(len(x))[..., np.newaxis]
    return np.array([function(x + h) - function(x - h) for h in nudges])[..., 0] / (2 * step)


def test_production_variance_matches_a_numerical_hessian(imported):
    stock = with_prior(imported.stock, biomass=40_000, sd=0.3)
    observations = Observations.of(stock)
    assessment = ProductionAssessment(assumptions_of(stock), 0.1, 0.8, tightening=1e4)
    estimate, data = assessment(observations), assessment.data(observations)
    x = assessment.start(data)
    assert np.abs(differences(lambda x: plain_production.objective(data, x)[0], x)).max() < 1e-4
    hessian = differences(lambda x: plain_production.objective(data, x)[1], x)
    slope = differences(lambda x: np.log(plain_production.expected(data, x)[-1]), x)
    assert estimate.cv[0] ** 2 == pytest.approx(slope @ np.linalg.solve(hessian, slope), 1e-4)


def test_catch_age_gradient_matches_differences(imported):
    stock = with_prior(imported.stock, recruits=1e5, sd=0.3)
    assessment = CatchAgeAssessment(assumptions_of(stock))
    objective = assessment.objective(Observations.of(stock))
    x = assessment.start(objective) + 0.2
    expected = differences(lambda x: objective(x)[0], x)
    assert objective(x)[1][:, 0] == pytest.approx(expected, abs=1e-5)


def test_a_rising_survey_does_not_send_the_size_to_infinity(imported):
    ((name, index),) = imported.stock.indices.items()
    rising = index.replace(values=[5, 6, 5, 7, 6, 8, 7, 8, 7, 9], errors=None)
    stock = imported.stock.replace(indices={name: rising})
    assert assess(with_prior(stock), "production")["biomass"] > 1e3 * stock.last_catch
    assert assess(stock, "production")["biomass"] < 20 * stock.management.size_prior.biomass
