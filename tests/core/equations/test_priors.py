"""Each prior against SciPy's distribution, from which it may differ by a constant."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import toeplitz

from mse_core.equations.priors import FLAT, Beta, Lognormal, Normal, autoregressive_innovations

X = np.linspace(0.05, 0.95, 19)
WITH_RESIDUALS = [Normal(0.7, 0.2), Beta(4.6, 2.2), FLAT]


@pytest.mark.parametrize(
    ("prior", "truth"),
    [
        (Normal(0.7, 0.2), stats.norm(0.7, 0.2)),
        (Lognormal(0.5, 0.4), stats.lognorm(0.4, scale=0.5)),
        (Beta(4.6, 2.2), stats.beta(4.6, 2.2)),
        (FLAT, stats.uniform()),
    ],
)
def test_the_density(prior, truth):
    assert np.ptp(prior.negative_log_density(X) + truth.logpdf(X)) < 1e-12


@pytest.mark.parametrize("prior", WITH_RESIDUALS)
def test_the_residuals_make_the_density_and_its_slope(prior):
    value = 0.5 * (np.atleast_2d(prior.residuals(X + 1e-30j)) ** 2).sum(axis=0)
    assert np.ptp(value.real - prior.negative_log_density(X)) < 1e-10
    assert value.imag / 1e-30 == pytest.approx(prior.negative_log_density(X + 1e-30j).imag / 1e-30)


def test_a_beta_has_the_moments_given_and_one_peak_only_if_it_is_narrow():
    prior = Beta.from_moments(0.674, 0.168)
    assert stats.beta.stats(prior.alpha, prior.beta) == pytest.approx((0.674, 0.168**2))
    assert prior.has_one_peak and not Beta.from_moments(0.674, 0.3).has_one_peak


def test_innovations_make_the_density_of_a_stationary_autoregression():
    deviations = np.random.default_rng(0).normal(size=(6, 4))
    covariance = toeplitz(0.6 ** np.arange(6)) * 0.5**2 / (1 - 0.6**2)
    ours = Normal(0, 0.5).negative_log_density(autoregressive_innovations(deviations, 0.6))
    truth = stats.multivariate_normal.logpdf(deviations.T, cov=covariance)
    assert np.ptp(ours.sum(axis=0) + truth) < 1e-12
