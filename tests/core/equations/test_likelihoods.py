"""Each likelihood against SciPy's distributions, from which it may differ by a constant."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from mse_core.equations.likelihoods import (
    concentrated_normal,
    errors_in_variables,
    francis_weight,
    lognormal_index,
    multinomial_residuals,
    multivariate_logistic,
    robust_normal,
    robust_normal_precision,
)


def best(negative_log_likelihood, start):
    return minimize(negative_log_likelihood, start, method="Nelder-Mead", tol=1e-11)


def proportions(samples, classes, replicates, seed=0):
    shares = np.random.default_rng(seed).dirichlet(np.full(classes, 5), (samples, replicates))
    return shares.swapaxes(1, 2)


def test_catchability_is_the_most_likely_one_and_unsurveyed_years_count_for_nothing():
    index, biomass = np.array([2.0, 1.1, 1.6, 99]), np.array([900.0, 700, 500, 400])
    sds = np.array([0.1, 0.3, 0.2, np.inf])
    found = best(
        lambda x: -stats.lognorm.logpdf(index, sds, scale=np.exp(x) * biomass)[:3].sum(), [-6]
    )
    residuals, log_q = lognormal_index(np.log(index / biomass), sds**-2)
    assert log_q == pytest.approx(found.x[0])
    assert residuals == pytest.approx([*(np.log(index / biomass)[:3] - log_q), 0])


def test_each_index_has_its_own_catchability_and_one_without_values_has_no_residuals():
    log_ratios = np.arange(6.0).reshape(3, 2, 1)
    residuals, log_q = lognormal_index(log_ratios, np.array([[1, 1], [0, 1], [0, 0]])[..., None], 1)
    assert log_q[:, 0].tolist() == [0.5, 3, 0]
    assert residuals[..., 0].tolist() == [[-0.5, 0.5], [0, 0], [0, 0]]


def test_the_concentrated_normal_is_the_normal_at_its_best_variance():
    residuals = np.random.default_rng(0).normal(0, [0.1, 0.5, 2], (12, 3))
    value, variance = concentrated_normal((residuals**2).sum(axis=0), 12)
    sds = np.array([stats.norm.fit(column, floc=0)[1] for column in residuals.T])
    assert variance == pytest.approx(sds**2)
    assert np.ptp(value + stats.norm.logpdf(residuals, 0, sds).sum(axis=0)) < 1e-12
    assert concentrated_normal(np.zeros(1), 4, floor=0.01)[0] == pytest.approx(2 * np.log(0.01))


def test_errors_in_variables_share_one_variance():
    random, rho, gaps = np.random.default_rng(1), 0.8, []
    shares = np.repeat([rho, 1 - rho], [7, 5])
    for errors in random.normal(0, 0.3, (3, 12)):
        found = best(lambda x, e=errors: -stats.norm.logpdf(e, 0, shares**0.5 * abs(x)).sum(), [1])
        squares = errors_in_variables(errors[:7] @ errors[:7], errors[7:] @ errors[7:], rho)
        value, variance = concentrated_normal(squares, 12)
        assert variance == pytest.approx(found.x[0] ** 2, rel=1e-6)
        gaps.append(value - found.fun)
    assert np.ptp(gaps) < 1e-9


def test_the_multivariate_logistic_is_the_normal_of_log_ratios_to_one_class():
    observed, predicted = proportions(2, 5, 1), proportions(2, 5, 4, seed=1)
    observed[1, 2] = 0
    truth = 0
    for p, u in zip(observed, predicted, strict=True):
        logs = np.log(p[p[:, 0] > 0] / u[p[:, 0] > 0])
        covariance = np.eye(len(logs) - 1) + 1
        truth -= stats.multivariate_normal.logpdf((logs[1:] - logs[0]).T, cov=covariance)
    residuals, freedom = multivariate_logistic(observed, predicted)
    assert (len(residuals), freedom) == (9, 7)
    assert np.diff(0.5 * (residuals**2).sum(axis=0)) == pytest.approx(np.diff(truth))


def test_deviance_residuals_make_the_multinomial_even_with_empty_classes():
    counts, predicted = np.array([12, 0, 5, 3]), proportions(1, 4, 6)[0]
    residuals = multinomial_residuals(counts[:, None] / 20, predicted, 20)
    saturated = stats.multinomial.logpmf(counts, 20, counts / 20)
    truth = [saturated - stats.multinomial.logpmf(counts, 20, u) for u in predicted.T]
    assert 0.5 * (residuals**2).sum(axis=0) == pytest.approx(truth)
    assert (np.sign(residuals) == np.sign(counts[:, None] / 20 - predicted)).all()


@pytest.mark.parametrize("gap", [0, 1e-9, 9e-4, 1.1e-3])
def test_deviance_residuals_keep_their_slope_at_a_perfect_fit(gap):
    predicted = np.array([[0.25 * (1 + gap) + 1e-30j]])
    slope = multinomial_residuals(np.array([[0.25]]), predicted, 100).imag / 1e-30
    assert slope == pytest.approx(-np.sqrt(100 / 0.25) * (1 - 2 * gap / 3), rel=1e-6)


def test_the_robust_normal_is_a_normal_on_a_floor():
    observed, predicted = np.array([0, 0.2, 0.8]), np.array([0.02, 0.25, 0.1])
    sds = np.sqrt((observed * (1 - observed) + 1 / 30) / 50)
    relative = stats.norm.pdf(predicted, observed, sds) / stats.norm.pdf(0, 0, sds)
    ours = robust_normal(observed, predicted, robust_normal_precision(observed, 50, 3))
    assert ours == pytest.approx(-np.log(relative + 0.01))
    assert ours[2] == pytest.approx(np.log(100))


def test_the_francis_weight_recovers_the_true_sample_size_within_its_limits():
    shares = np.tile([0.1, 0.3, 0.25, 0.2, 0.15], (3000, 1))
    seen = stats.multinomial.rvs(30, shares[0], 3000, random_state=2) / 30
    ages, sizes = np.arange(1.0, 6), np.full(3000, 200.0)
    assert 200 * francis_weight(ages, seen, shares, sizes, 1000) == pytest.approx(30, rel=0.08)
    assert 200 * francis_weight(ages, shares, shares, sizes, 1000) == pytest.approx(1000)
