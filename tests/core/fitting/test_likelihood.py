"""The likelihood and priors of Cox et al. (2023), Table 3."""

import numpy as np
import pytest
from scipy.stats import beta, norm

from mse_core.fitting.estimated import estimates, prior_residuals
from mse_core.fitting.fit import condition, fit_scenario
from mse_core.fitting.likelihood import history_fit
from mse_core.operating.model import operating_model

H_PRIOR = {"mean": beta.mean(40, 20), "sd": beta.std(40, 20)}
M_PRIOR = {"mean": 0.1, "sd": 0.01}


def test_the_likelihood_is_table_3_with_table_4s_weights(sablefish):
    scenario = sablefish.scenario("D5")
    model, fit = operating_model(sablefish, scenario), history_fit(sablefish, scenario)
    total = 0
    for name in ("stratified_survey", "standardized_survey"):
        z = np.log(np.array(sablefish.indices[name].values, float) / model.past_index(name)[:, 0])
        total += np.isfinite(z).sum() * np.log(np.nanvar(z))
    for name in ("trap", "standardized_survey"):
        shares = fit.age_proportions(sablefish.ages[name])
        squares = count = 0
        for p, u in zip(*(part[..., 0] for part in shares), strict=True):
            large = p > 0.005
            logs = [*np.log(p[large] / u[large])]
            logs += [np.log(p[~large].sum() / u[~large].sum())] if p[~large].any() else []
            squares, count = squares + len(logs) * np.var(logs), count + len(logs) - 1
        total += 0.75 * count * np.log(squares / count)
    for row, fleet in enumerate(sablefish.fleets.values()):
        z = np.log(np.array(fleet.releases, float) / (fit.past.releases[:, row, 0] + 1e-300))
        total += np.isfinite(z).sum() * np.log(np.nanmean(z**2))
    assert sum(m.negative_log_likelihood[0] for m in fit.informative) == pytest.approx(total)


def test_the_priors_are_beta_and_normal(sablefish):
    scenario = sablefish.scenarios[0].replace(
        priors={"steepness": H_PRIOR, "natural_mortality": M_PRIOR}
    )
    x = np.random.default_rng(1).normal(0, 0.5, (2, 20))
    h, m = estimates(scenario, x).columns.values()
    gaps = 0.5 * (prior_residuals(scenario, x) ** 2).sum(axis=0)
    gaps += beta.logpdf(h, 40, 20) + norm.logpdf(m, 0.1, 0.01)
    assert np.ptp(gaps) < 1e-9 < np.ptp(h)


def test_the_stored_history_is_the_fit_and_starts_its_deviations_in_1974(sablefish):
    stored = sablefish.scenario("D7")
    fitted = fit_scenario(sablefish, stored, tolerance=1e-8).scenario
    np.testing.assert_allclose(fitted.deviations, stored.deviations, atol=2e-3)
    model = operating_model(sablefish, stored)
    multipliers = model.numbers[1:, 0, 0, 0] / model.dynamics.expected_recruits(
        model.spawning_biomass[:-1]
    )
    np.testing.assert_allclose(multipliers[:8], 1, 1e-4)
    assert abs(multipliers[8] - 1) > 0.05


@pytest.mark.slow
def test_ages_by_sex_and_releases_recover_what_was_simulated(sablefish):
    """From wrong priors, with B0 and the present size free."""
    truth = sablefish.scenario("D2")
    model, true_fit = operating_model(sablefish, truth), history_fit(sablefish, truth)
    rng = np.random.default_rng(3)

    def noisy(values):
        return values * rng.lognormal(0, 0.05, np.shape(values))

    ages = {}
    for sex in ("female", "male"):
        blank = dict.fromkeys(range(1980, 2016), (1,) * 33)
        series = sablefish.ages["stratified_survey"].replace(
            sex=sex, samples=blank, pool_below=0.005
        )
        shares = true_fit.age_proportions(series)[1][..., 0]
        ages[sex] = series.replace(samples=dict(zip(blank, noisy(shares).tolist(), strict=True)))
    stock = sablefish.replace(
        ages=ages,
        indices={
            n: i.replace(values=noisy(model.past_index(n)[:, 0]).tolist())
            for n, i in sablefish.indices.items()
        },
        fleets={
            name: fleet.replace(
                releases=[d or None for d in noisy(true_fit.past.releases[:, row, 0])]
            )
            for row, (name, fleet) in enumerate(sablefish.fleets.items())
        },
        scenarios=[truth],
    )
    priors = {
        "steepness": H_PRIOR,
        "natural_mortality": M_PRIOR,
        "male_natural_mortality": M_PRIOR,
        "trawl.peak_length": {"mean": 46, "sd": 5},
    }
    start = truth.replace(
        priors=priors, deviations=None, depletion=0.4, fit_b0=True, fit_depletion=True
    )
    found = condition(stock, start)
    for name in ("natural_mortality", "male_natural_mortality", "b0", "depletion"):
        assert getattr(found, name) == pytest.approx(getattr(truth, name), rel=0.05)
    assert found.gears["trawl"].peak_length == pytest.approx(42.1, abs=0.5)
    assert operating_model(stock, found).depletion[-1] == pytest.approx(found.depletion, 1e-3)
