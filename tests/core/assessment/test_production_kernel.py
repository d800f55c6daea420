"""The compiled production fit, against the plain model, and apart from its neighbours."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import load_stock
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from tests.support import plain_production as plain


def noisy(stock, replicates, sd):
    observations, random = Observations.of(stock, replicates), np.random.default_rng(3)
    for values in observations.indices.values():
        values *= random.lognormal(0, sd, values.shape)
        values[random.random(values.shape) < 0.15] = np.nan
    return observations


def columns_of(observations, columns):
    indices = {name: values[:, columns] for name, values in observations.indices.items()}
    return replace(observations, catch=observations.catch[..., columns], indices=indices)


@pytest.mark.parametrize("name", ["sablefish-2006", "sablefish-2015"])
def test_the_fit_ends_where_the_plain_model_is_level_and_has_its_variance(name):
    """The second has two surveys. Without a prior on K, some noisy data have no best fit."""
    stock, prior = load_stock(name), {"biomass": 1e5, "recruits": 1e6, "sd": 1}
    stock = stock.replace(management=stock.management.replace(size_prior=prior))
    observations = noisy(stock, 11, 0.2)
    assessment = ProductionAssessment(assumptions_of(stock), 0.06, 0.7, tightening=1e4)
    estimate, data = assessment(observations), assessment.data(observations)
    x = assessment.start(data)
    assert estimate.converged.all()
    assert np.abs(plain.objective(data, x)[1]).max() < 1e-5
    np.testing.assert_allclose(estimate.biomass, plain.expected(data, x)[-1], rtol=1e-12)

    nudged = x + 1e-30j * np.eye(len(x))[..., np.newaxis]
    hessians = np.array([plain.objective(data, z)[1].imag for z in nudged]).T / 1e-30
    slopes = np.array([np.log(plain.expected(data, z)[-1]).imag for z in nudged]).T / 1e-30
    variances = [g @ np.linalg.solve(h, g) for g, h in zip(slopes, hessians, strict=True)]
    np.testing.assert_allclose(estimate.cv**2, variances, rtol=1e-4)


def test_a_replicate_does_not_depend_on_its_neighbours_even_if_they_fail(stock):
    observations, known = noisy(stock, 19, 1.0), assumptions_of(stock)
    observations.indices[stock.management.survey][:, 4] = np.nan
    observations.indices[stock.management.survey][-1, 9] = 0
    together = ProductionAssessment(known, 0.06, 0.8)(observations)
    assert np.flatnonzero(~together.converged).tolist() == [4, 9]
    assert not together.track[:, [4, 9]].any() and not together.biomass[[4, 9]].any()
    for columns in ([0, 1], [18, 4], [9, 12, 5]):
        apart = ProductionAssessment(known, 0.06, 0.8)(columns_of(observations, columns))
        for name in ("biomass", "cv", "status", "converged", "track"):
            assert (getattr(apart, name) == getattr(together, name)[..., columns]).all()
