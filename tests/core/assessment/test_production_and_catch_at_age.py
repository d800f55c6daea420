"""The batched fits, against plain SciPy fits of the paper's equations."""

from functools import partial

import numpy as np
import pytest

from mse_core.assessment.observations import assumptions_of
from mse_core.procedure.procedure import parse_procedure
from tests.support import plain_models as plain
from tests.support import plain_production
from tests.support.recording import simulate_watched

FROM_1992 = slice(1992 - 1965, None)


def watch_fits(stock, text, years, stresses=None):
    """The estimator, data and estimate of each year of a closed loop, in S1 and S4."""
    seen = []

    def watch(estimator, observations):
        seen.append((estimator, observations, estimator(observations)))
        return seen[-1][2]

    scenarios = [stock.scenario(name).replace(stresses=stresses or {}) for name in ("S1", "S4")]
    procedure = parse_procedure(stock, text)
    simulate_watched(stock, scenarios, procedure, watch, replicates=range(10), years=years, seed=5)
    return seen


def assert_agrees(estimate, column, expected):
    biomass, cv, status = expected
    assert estimate.converged[column]
    assert estimate.biomass[column] == pytest.approx(biomass, rel=2e-3)
    assert estimate.status[column] == pytest.approx(status, rel=2e-3)
    assert estimate.cv[column] == pytest.approx(cv, rel=1e-2)


CASES = [(1, 0, "", None), (25, 3, "", None), (12, 14, ",lag=2", {"missed-surveys": 0.4})]


@pytest.mark.parametrize(("years", "column", "more", "stresses"), CASES)
def test_production_fit_and_variance(stock, years, column, more, stresses):
    _, data, estimate = watch_fits(stock, f"production:u_ref=0.08{more}", years, stresses)[-1]
    index = data.indices["survey_cpue"][:, column].copy()
    index[: FROM_1992.start] = np.nan
    catch = data.catch[:, :, column].sum(axis=1)
    model = partial(plain.production, catch=catch, index=index, prior_r=0.16, rho=0.8)
    start = np.array([0.16, np.log(150_000), *np.zeros(len(catch) - 1)])
    assert_agrees(estimate, column, plain.fit(model, start))


@pytest.mark.parametrize(("years", "column", "more", "stresses"), CASES)
def test_catch_age_fit_and_variance(stock, years, column, more, stresses):
    _, data, estimate = watch_fits(stock, f"catch-age:u_ref=0.08{more}", years, stresses)[-1]
    catch = data.catch[FROM_1992, :, column]
    model = partial(
        plain.catch_age,
        catch=catch,
        index=data.indices["survey_cpue"][FROM_1992, column],
        samples=[data.ages[name][FROM_1992, :, column] for name in ("trap", "survey")],
    )
    assert_agrees(estimate, column, plain.fit(model, np.full(25 + len(catch), 14.5)))


@pytest.mark.parametrize("kind", ["production", "catch-age"])
def test_gradients_agree_with_numerical_ones(stock, kind):
    _, data, _ = watch_fits(stock, kind, 8)[-1]
    procedure = parse_procedure(stock, kind)
    estimator = procedure.kind.indicator.from_data(assumptions_of(stock), procedure.values)
    if kind == "production":
        prepared = estimator.data(data)
        start = estimator.start(prepared)
        objective = partial(plain_production.objective, prepared)
    else:
        objective = estimator.objective(data)
        start = estimator.start(objective)
    x = start + np.random.default_rng(1).uniform(0, 0.1, start.shape)
    steps = 1e-5 * np.eye(len(x))[:, :, None]
    numerical = [(objective(x + step)[0] - objective(x - step)[0]) / 2e-5 for step in steps]
    assert np.isfinite(numerical).all()
    np.testing.assert_allclose(objective(x)[1], numerical, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("kind", ["production", "catch-age"])
def test_the_limit_is_within_half_a_percent_of_a_tight_fit(stock, kind):
    procedure, seen = parse_procedure(stock, kind), watch_fits(stock, kind, 40)
    settings = (0.06, 0.8) if kind == "production" else ()
    tight = type(seen[0][0])(assumptions_of(stock), *settings, tightening=1e5)
    for _, data, estimate in seen:
        exact = tight(data)
        assert exact.converged.all() and estimate.converged.all()
        ours, best = (
            procedure.kind.rule.advise(procedure.values, e, 0 * e.biomass)
            for e in (estimate, exact)
        )
        np.testing.assert_allclose(ours, best, rtol=0.005)
