from dataclasses import replace

import numpy as np
import pytest

from mse_core import evaluate
from mse_core.assessment.observations import Observations
from mse_core.loop import simulate
from mse_core.performance.period import Period
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import parse_procedure
from tests.support.recording import simulate_watched

FEEDBACK = ["index", "production", "catch-age"]


def run_of(stock, text, scenario="S1", **settings):
    settings = {"replicates": 6, "years": 20} | settings
    return evaluate(stock, text, scenarios=scenario, **settings).runs[scenario, text]


@pytest.mark.parametrize("text", [*FEEDBACK, "perfect"])
def test_a_replicate_is_the_same_alone_and_in_a_batch(stock, text):
    procedure = parse_procedure(stock, text)
    batch = simulate(stock, stock.scenarios, procedure, replicates=range(12), years=30, seed=4)[2]
    [alone] = simulate(
        stock, stock.scenarios[2:3], procedure, replicates=range(7, 8), years=25, seed=4
    )
    for name in ("limit", "spawning_biomass", "survey"):
        np.testing.assert_allclose(getattr(alone, name), getattr(batch, name)[:25, 7:8], rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("index:lambda2", 150),
        ("production:u_ref", 0.06),
        ("catch-age:u_ref", 0.06),
        ("catch-age:d_low", 0.25),
    ],
)
def test_a_tiny_nudge_gives_a_tiny_change(stock, text, value):
    before, after = (run_of(stock, f"{text}={v}", years=40) for v in (value, value * 1.0001))
    assert 0 < np.abs(after.limit - before.limit).max() < 1e-3 * before.limit.mean()


def test_procedures_meet_the_same_futures(stock):
    # Five agreed quotas in both, and so the same stock and the same surveys
    agreed = "agreed=4000/3500/3000/3000/3000"
    index, model = run_of(stock, f"index:{agreed}"), run_of(stock, f"catch-age:{agreed}")
    np.testing.assert_allclose(index.survey[:6], model.survey[:6])
    assert not np.allclose(index.survey[:6], run_of(stock, f"index:{agreed}", seed=2).survey[:6])


def test_the_index_rule_follows_equations_1_and_3(stock):
    run = run_of(stock, "index:lambda1=0.3,lambda2=200,max_change=none")
    surveys, limit = [26.415, 19.432, 17.382], 4530.1
    for year in range(20):
        mean = np.mean(surveys[-3:])
        limit = 0.3 * limit + 0.7 * 200 * min(max((mean - 4) / 11, 0), 1) * mean
        assert run.limit[year, 0] == pytest.approx(limit)
        surveys.append(run.survey[year, 0])


@pytest.mark.parametrize("kind", ["production", "catch-age"])
def test_model_rules_follow_equations_2_and_4(stock, kind):
    plain = f"{kind}:u_ref=0.1,quantile=0.5,max_change=none"
    run = run_of(stock, f"{plain},rate=constant")
    np.testing.assert_allclose(run.limit, 0.1 * run.estimated_biomass)
    run = run_of(stock, f"{plain},d_low=0.4,d_high=0.6")
    d = run.estimated_status
    rate = np.select([d < 0.4, d < 0.6], [0, 0.1 * (0.6 / d) * (d - 0.4) / 0.2], 0.1)
    assert ((rate > 0) & (rate < 0.1)).any()
    np.testing.assert_allclose(run.limit, rate * run.estimated_biomass)


def test_the_limit_on_change_holds_for_five_years_only(stock):
    run = run_of(stock, "index:lambda2=10,lambda1=0")
    np.testing.assert_allclose(run.limit[:5, 0], 4530.1 * 0.85 ** np.arange(1, 6))
    assert (run.reason[:5] == Reason.LARGEST_CUT).all()
    np.testing.assert_array_equal(run.limit[5:], run.advice[5:])


def test_a_failed_fit_keeps_last_years_limit_and_is_counted(stock):
    def fail_once(estimator, observations):
        estimate = estimator(observations)
        broken = (np.arange(3) == 1) & (observations.last_year == 2013)
        return replace(estimate, converged=estimate.converged & ~broken)

    procedure = parse_procedure(stock, "production")
    settings = {"replicates": range(3), "years": 10, "seed": 1}
    [run] = simulate_watched(stock, stock.scenarios[:1], procedure, fail_once, **settings)
    assert run.limit[7, 1] == run.limit[6, 1] and run.limit[7, 0] != run.limit[6, 0]
    assert STATISTICS["failed_fits"](run, Period(1, 10)).tolist() == [0, 1, 0]


@pytest.mark.parametrize("kind", FEEDBACK)
def test_an_estimator_gets_only_past_observations(stock, kind):
    years = []

    def watch(estimator, observations):
        assert type(observations) is Observations
        years.append(observations.first_year + len(observations.indices["survey_cpue"]) - 1)
        return estimator(observations)

    settings = {"replicates": range(1), "years": 3, "seed": 1}
    simulate_watched(stock, stock.scenarios, parse_procedure(stock, kind), watch, **settings)
    assert years == [2006, 2007, 2008]


@pytest.mark.parametrize(
    "text",
    [
        "no-fishing",
        "constant-catch:catch=50000",
        "constant-catch:catch=1e12",
        "index:lambda2=1e6,rate=constant,max_change=none",
        "perfect:u_ref=1,max_change=none",
        "production:u_ref=0,max_change=none",
        "production:u_ref=1,rate=constant,quantile=0.99,max_change=none",
        "production:floor=30000",
        "catch-age:u_ref=0,max_change=none",
        "catch-age:u_ref=1,rate=constant,quantile=0.99,max_change=none",
        "catch-age:floor=30000",
    ],
)
def test_nothing_becomes_nan_or_negative(stock, text):
    run = run_of(stock, text, replicates=4, years=30)
    results = [*run.arrays().values(), *(s(run, Period(1, 30)) for s in STATISTICS.values())]
    assert all(np.isfinite(values).all() and (values >= 0).all() for values in results)
    assert (run.catch <= run.limit * (1 + 1e-9)).all()


def test_limit_and_catch_are_kept_apart(stock):
    run = run_of(stock, "constant-catch:catch=32000")
    assert (run.limit == 32000).all()
    assert (run.catch[0] > 0.7 * run.exploitable_biomass[0]).all()
    assert (run.catch[-1] < 3200).all()


def test_an_interval_holds_the_quota_between_assessments(stock):
    run = run_of(stock, "production:interval=3,max_change=none", years=9)
    assert (np.diff(run.limit[:, 0]) != 0).tolist() == [0, 0, 1, 0, 0, 1, 0, 0]
    assert run.reason[1, 0] == Reason.NO_ASSESSMENT


def test_a_lag_withholds_the_latest_surveys(stock):
    run = run_of(stock, "index:lag=2,window=1")
    np.testing.assert_allclose(run.estimated_status[:3, 0], [26.415, 19.432, 17.382])
    np.testing.assert_allclose(run.estimated_status[3:], run.survey[:-3])


def test_floor_ceiling_and_agreed_quotas(stock):
    run = run_of(stock, "index:floor=1800,ceiling=2400,agreed=5000/100,lambda1=0", years=40)
    assert run.limit[:2, 0].tolist() == [5000, 100]
    assert (run.limit[2:].min(), run.limit[2:].max()) == (1800, 2400)
    assert {Reason.AGREED, Reason.FLOOR, Reason.CEILING, Reason.RULE} <= set(run.reason.ravel())


def test_a_closed_fishery_reopens_under_a_percentage_limit(stock):
    run = run_of(stock, "index:agreed=0/0,max_change_years=none", "S4")
    assert (run.limit[2] == run.advice[2]).all() and (run.limit[2] > 0).all()
    assert (np.abs(run.limit[3:] / run.limit[2:-1] - 1) <= 0.15 + 1e-12).all()
