"""The five rules of Forrest et al. (2018), their three assessments and the paper's findings."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from mse_app.compute.jobs.simulation import Simulation
from mse_core import InputError, assess, evaluate, load_stock
from mse_core.importing.build import StockRequest, build_stock
from mse_core.loop import simulate
from mse_core.operating.model import operating_model
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.performance.statistics import FORREST_STATISTICS, STATISTICS
from mse_core.procedure.corners import drawn_values, fitted_corners, true_corners
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import ESTIMATED, Run
from validation.forrest_runs import RULES

ASSESSMENTS = ("full", "shortcut", "perfect")


@cache
def stock_named(name):
    if name != "sketch":
        return load_stock(name)
    values = {"depletion": 0.3, "recent_catch": 50, "course": "peaked", "natural_mortality": 0.3}
    return build_stock(StockRequest(values=values)).stock


def run_of(stock, text, scenario=None, replicates=2, years=4):
    scenario = scenario or stock.scenarios[0].name
    evaluation = evaluate(stock, text, scenarios=scenario, replicates=replicates, years=years)
    return evaluation.runs[scenario, text]


def without_chance(stock):
    calm = [s.replace(recruitment_sd=0, recruitment_autocorrelation=0) for s in stock.scenarios]
    return stock.replace(scenarios=calm)


@pytest.mark.parametrize("name", ["sablefish-2006", "sketch", "pacific-cod", "rock-sole"])
@pytest.mark.parametrize("assessment", ASSESSMENTS)
@pytest.mark.parametrize("rule", RULES)
def test_every_rule_runs_on_every_stock(name, assessment, rule):
    run = run_of(stock_named(name), f"{rule}:assessment={assessment}", replicates=1, years=3)
    assert all(np.isfinite(values).all() for values in run.arrays().values())
    assert run.reason[1, 0] == Reason.NO_ASSESSMENT and Reason.FAILED_FIT not in run.reason
    assert run.limit[1] == run.limit[0]
    assert (run.estimates > 0).all() and (run.truths > 0).all()
    estimated = dict(zip(ESTIMATED, run.estimates[::2].swapaxes(0, 1), strict=True))
    assert ((run.advice[::2] > 0) == (estimated["spawning"] > estimated["cutoff"])).all()
    np.testing.assert_allclose(run.truths[::2, -1], run.spawning_biomass[::2])
    wrong = {e.name for e in relative_errors(run, Period(1, 3)) if e.values.any()}
    assert wrong == {"full": set(ESTIMATED), "shortcut": {"spawning"}, "perfect": set()}[assessment]


@pytest.mark.parametrize("assessment", ASSESSMENTS)
@pytest.mark.parametrize("name", ["pacific-cod", "rock-sole"])
def test_a_replicate_is_the_same_alone_in_a_batch_and_split(name, assessment):
    stock = stock_named(name)
    procedure = parse_procedure(stock, f"msy:assessment={assessment}")

    def runs(scenarios, replicates):
        return simulate(stock, scenarios, procedure, replicates=replicates, years=5, seed=3)[-1]

    batch = runs(stock.scenarios, range(6))
    split = Run.join([runs(stock.scenarios[1:], part) for part in (range(5), range(5, 6))])
    for key, values in batch.arrays().items():
        np.testing.assert_allclose(split.arrays()[key], values, rtol=1e-6, err_msg=key)


@pytest.mark.parametrize(
    ("name", "scenario"), [("sablefish-2006", "S3"), ("pacific-cod", "DM"), ("rock-sole", "LowM")]
)
def test_the_msy_rule_with_perfect_information_settles_at_msy(name, scenario):
    stock = without_chance(stock_named(name))
    run = run_of(stock, "msy:assessment=perfect,interval=1", scenario, replicates=1, years=200)
    points = operating_model(stock, stock.scenario(scenario)).reference_points
    assert run.spawning_biomass[-1, 0] == pytest.approx(points.bmsy, rel=1e-3)
    assert run.catch[-1, 0] == pytest.approx(points.msy, rel=1e-3)


def test_the_spr_rule_settles_where_the_recruitment_curve_says():
    stock, h = without_chance(stock_named("rock-sole")), 0.86
    run = run_of(stock, "spr:assessment=perfect,spr=0.45", replicates=1, years=120)
    assert run.depletion[-1, 0] == pytest.approx((4 * h * 0.45 - (1 - h)) / (5 * h - 1), rel=1e-4)
    assert run.estimated_status[-1, 0] == pytest.approx(1, rel=1e-4)


def test_fishing_mortality_follows_the_ramp_of_figure_1():
    stock = stock_named("rock-sole")
    scenario, text = stock.scenarios[0], "b0-fmsy:assessment=perfect,removal_rate=0.5"
    now = run_of(stock, text, replicates=1).depletion[0, 0]

    def limit(settings):
        return run_of(stock, f"b0-fmsy:assessment=perfect,{settings}", replicates=1).limit[0, 0]

    quarter_up = limit(f"cutoff={now - 0.1},upper={now + 0.3}")
    assert quarter_up == pytest.approx(limit("removal_rate=0.25"))
    assert limit(f"cutoff={now + 0.01},upper=2") == 0
    corners = true_corners(stock, scenario, parse_procedure(stock, text))
    assert (corners.cutoff, corners.upper) == pytest.approx((0.2 * 19330, 0.4 * 19330))
    assert corners.rate == pytest.approx(0.5 * 0.59, abs=0.005)


def test_historical_points_come_from_the_years_asked_for():
    stock = stock_named("rock-sole")
    model = operating_model(stock, stock.scenarios[1])
    biomass = dict(zip(stock.years, model.spawning_biomass, strict=True))
    rates = dict(zip(stock.years, model.fishing_mortality, strict=True))
    procedure = parse_procedure(stock, "historical:rate_from=1990,rate_to=1991,cutoff=0.9")
    corners = true_corners(stock, stock.scenarios[1], procedure)
    assert corners.rate == pytest.approx((rates[1990] + rates[1991]) / 2)
    assert corners.upper == pytest.approx(np.mean([biomass[y] for y in range(1971, 1981)]))
    assert corners.cutoff == pytest.approx(0.9 * min(biomass[y] for y in range(1966, 2006)))


@pytest.mark.parametrize("rule", RULES)
def test_the_drawn_rule_gives_the_real_decision(stock, rule):
    procedure = parse_procedure(stock, f"{rule}:cutoff=0.1,upper=3")
    found, corners = assess(stock, str(procedure)), fitted_corners(stock, procedure)
    [height] = procedure.kind.shape.rate(
        drawn_values(stock, procedure), np.array([found["status"]])
    )
    biomass = found["status"] * corners.basis
    assert 0 < height < 1 and 0 < found["cv"] < 1
    assert height == pytest.approx((biomass - corners.cutoff) / (corners.upper - corners.cutoff))
    flat = procedure.replace(removal_rate=height, cutoff=0, upper=0.01)
    assert assess(stock, str(flat))["advice"] == pytest.approx(found["advice"])


def test_a_cutoff_above_the_upper_point_makes_a_step(stock):
    low, high = (assess(stock, f"historical:upper=0.01,cutoff={c}")["advice"] for c in (0.5, 5))
    assert high == 0 and low == assess(stock, "historical:upper=0.01,cutoff=0")["advice"] > 0


def test_the_shortcut_has_the_bias_error_and_persistence_asked_for(stock):
    text = "msy:assessment=shortcut,bias=0.3,error=0.25,persistence=0.6,interval=1"
    run = run_of(stock, text, replicates=800, years=8)
    factor = run.estimated_biomass / run.exploitable_biomass
    assert factor.mean() == pytest.approx(1.3, abs=0.02)
    assert np.log(factor).std(axis=1) == pytest.approx(0.25, abs=0.02)
    assert np.corrcoef(factor[1:].ravel(), factor[:-1].ravel())[0, 1] == pytest.approx(
        0.6, abs=0.04
    )
    # The same errors, whatever the rule and however often it looks
    other = run_of(stock, text.replace("msy", "spr").replace("interval=1", "interval=2"), years=8)
    np.testing.assert_allclose(other.estimates[::2, -1] / other.truths[::2, -1], factor[::2, :2])


def test_a_shortcut_without_error_is_perfect_and_a_lag_shows_an_older_stock(stock):
    shortcut = run_of(stock, "msy:assessment=shortcut,error=0")
    np.testing.assert_allclose(shortcut.limit, run_of(stock, "msy:assessment=perfect").limit)
    late = run_of(stock, "msy:assessment=perfect,lag=2,interval=1", years=5)
    np.testing.assert_allclose(late.estimated_biomass[2:], late.exploitable_biomass[:-2])
    past = operating_model(stock, stock.scenarios[0]).spawning_biomass
    np.testing.assert_allclose(late.estimates[:2, -1, 0], past[-2:])


def test_only_the_full_assessment_fits_a_model_and_only_the_others_see_the_truth(stock):
    def forbidden(*_):
        raise AssertionError

    for assessment in ASSESSMENTS:
        procedure, full = (
            parse_procedure(stock, f"spr:assessment={assessment}"),
            assessment == "full",
        )
        assert (procedure.fits_model, procedure.sees_truth) == (full, not full)
        door = {"from_truth" if full else "from_data": forbidden}
        closed = replace(procedure.kind, indicator=replace(procedure.kind.indicator, **door))
        settings = {"years": 1, "seed": 1}
        simulate(
            stock, stock.scenarios, replace(procedure, kind=closed), replicates=range(1), **settings
        )
        job = Simulation(
            stock=stock,
            scenarios=stock.scenarios,
            procedure=str(procedure),
            replicates=1,
            **settings,
        )
        assert job.quick != full
    with pytest.raises(InputError, match="needs the true stock"):
        assess(stock, "spr:assessment=shortcut")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("historical:rate_from=1900", "rate_from is 1900, but must be from 1965 to 2006"),
        ("b0-fhist:rate_from=2000,rate_to=1999", "rate_to is 1999, but must be from 2000"),
        ("msy:cutoff=0.9", "must be below upper"),
        ("msy:assessment=guess", "Allowed: full, shortcut, perfect"),
    ],
)
def test_bad_settings_are_refused(stock, text, message):
    with pytest.raises(InputError, match=message):
        parse_procedure(stock, text)


def test_other_rules_keep_no_estimates_and_the_aav_starts_from_the_last_catch(stock):
    run = run_of(stock, "constant-catch:catch=1000")
    assert run.estimates.size == 0 and relative_errors(run, Period(1, 4)) == []
    found = {name: STATISTICS[name](run, Period(1, 4))[0] for name in FORREST_STATISTICS}
    assert found["aav_entry_pct"] == pytest.approx(100 * (4530.1 - 1000) / 4000)
