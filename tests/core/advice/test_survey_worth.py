"""The survey's worth, against worlds whose answer is known and against a plain slow search."""

import warnings
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq

import mse_core
from mse_core import AdviceWarning, InputError
from mse_core.advice.measuring import Measured, measure_here
from mse_core.advice.survey.plans import MonitoringPlan, survey_notes
from mse_core.advice.survey.question import parse_plans, parse_question
from mse_core.advice.survey.study import SurveyStudy
from mse_core.advice.survey.worth import survey_worth
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.economics import Economics, FleetEconomics

TODAY, NOISIER = MonitoringPlan(), MonitoringPlan(error=2)
HALF_FULL = "avg_depletion:threshold=0.5"
FUTURES = 200
# What all plans share, and what only the noisier one has
SHARED, WINDFALL, OWN = np.random.default_rng(5).normal(size=(3, FUTURES))
worth_in_s1 = partial(mse_core.survey_worth, "sablefish-2006", scenarios="S1", replicates=25)


def solved(question, measure, plans, today=TODAY, counted="catch"):
    study = SurveyStudy(question)
    while study.advance([today, *plans], measure):
        pass
    return survey_worth(study, today, plans, counted)


def made_up(stock, world, objective=HALF_FULL, weights=None, plans=(NOISIER,), today=TODAY):
    """`world(lambda2, noisier, scenario)` gives the risk's statistic and the catch by future."""
    weights = weights or {"S1": 1}

    def measured(batch, scenario):
        level = parse_procedure(stock, batch.procedure).values["lambda2"]
        risk, catch = world(level, scenario.stresses["survey-error"] - 1, scenario.name)
        none = np.zeros(FUTURES)
        return Measured([risk + none, catch + none, none, none, none], none, none, ())

    scenarios = list(map(stock.scenario, weights))
    question = parse_question(stock, "index", scenarios, weights, objective=objective)
    return solved(
        question,
        lambda batches: [[measured(b, s) for s in b.scenarios] for b in batches],
        plans,
        today,
    )


def straight(harm, noise=0.0):
    """Stock size falls by 1/400 for each unit of lambda2, and by `harm` more under more error."""

    def world(level, noisier, _scenario):
        size = 1 - level / 400 + 0.1 * SHARED + noisier * (noise * OWN - harm)
        return size, 10 * level + 500 * WINDFALL

    return world


def test_the_gain_and_its_error_are_those_of_the_analytic_tuning(stock):
    [plan] = made_up(stock, straight(harm=0.02, noise=0.05)).plans
    assert plan.value == pytest.approx(400 * (0.48 + np.mean(0.1 * SHARED + 0.05 * OWN)))
    assert plan.gain.value == pytest.approx(4000 * (0.05 * OWN.mean() - 0.02))
    # At fixed settings the catches would differ by a constant, so all of this is the tuning's.
    # Unpaired, it would be four times as large. 400 resamples give an SD to about 4%.
    assert plan.margin == pytest.approx(1.96 * 4000 * 0.05 * OWN.std() / FUTURES**0.5, rel=0.1)
    assert plan.finding == "loss" and plan.risk == pytest.approx(0.5)


def test_a_difference_as_small_as_its_error_is_within_noise(stock):
    [plan] = made_up(stock, straight(harm=0.05 * OWN.mean() + 0.005, noise=0.05)).plans
    assert (plan.gain.value, plan.finding) == (pytest.approx(-20), "within noise")


@pytest.mark.parametrize("harm", [1e-6, 4e-5, 9e-5])
def test_the_step_of_the_search_is_no_difference(stock, harm):
    """A step is 0.05 of lambda2 and 0.5 t here. Each of these moves the answer by less."""
    [plan] = made_up(stock, straight(harm)).plans
    assert plan.gain.value == pytest.approx(-4000 * harm, abs=1e-6)
    assert plan.finding == "within noise"


def test_a_curved_risk_is_followed_where_the_resamples_need_it(stock):
    """Between the search's first six values, a straight line has the wrong slope."""

    def world(level, noisier, _scenario):
        return 1 - 0.5 * (level / 170) ** 8 + noisier * 0.5 * (OWN - OWN.mean()), 10 * level

    [plan] = made_up(stock, world).plans
    by_delta_method = 1.96 * 10 * (0.5 * OWN.std() / FUTURES**0.5) / (0.5 * 8 / 170)
    assert plan.margin == pytest.approx(by_delta_method, rel=0.1)


def test_a_share_of_futures_is_tuned_to_its_order_statistic(stock):
    objective = "avg_depletion:threshold=0.5,probability=0.9"
    [plan] = made_up(stock, straight(harm=0, noise=0.05), objective).plans
    before, after = (np.sort(0.1 * SHARED + noise * OWN)[FUTURES // 10] for noise in (0, 0.05))
    assert plan.gain.value == pytest.approx(4000 * (after - before), abs=0.5)


def test_the_yield_is_weighted_and_the_risk_is_taken_in_its_own_scenario(stock):
    def world(level, noisier, scenario):
        if scenario == "S1":
            return 1 - level / 400 - 0.1 * noisier, 10 * level
        return 0, 30 * level

    [plan] = made_up(stock, world, f"{HALF_FULL},scenario=S1", {"S1": 3, "S2": 1}).plans
    assert plan.gain.value == pytest.approx(-40 * (0.75 * 10 + 0.25 * 30))
    assert plan.worst == ("S2", pytest.approx(-40 * 30))


@pytest.mark.parametrize(("harm", "words"), [(0.7, "No value"), (-4, "Every value")])
def test_a_risk_out_of_reach_gives_no_figure(stock, harm, words):
    [plan] = made_up(stock, straight(harm)).plans
    assert (plan.finding, plan.gain, plan.value) == ("cannot be tuned", None, None)
    assert plan.notes[0].warning and plan.notes[0].text().startswith(words)


def test_the_search_goes_past_the_end_of_the_slider(stock):
    [plan] = made_up(stock, straight(harm=-2)).plans
    assert (plan.gain.value, plan.finding) == (pytest.approx(8000), "gain")


def test_a_risk_barely_in_reach_has_no_error(stock):
    [plan] = made_up(stock, straight(0.498 + 0.1 * SHARED.mean())).plans
    assert plan.value == pytest.approx(0.8) and plan.finding == "error unknown"


def test_a_gain_from_being_made_to_fish_less_is_called_so(stock):
    def world(level, noisier, _scenario):
        return 1 - level / 400 - 0.1 * noisier + 0.1 * SHARED, level * (200 - level)

    found = made_up(stock, world)
    assert found.plans[0].finding == "gain"
    assert "made to fish less" in found.today.notes[0].text()
    assert not made_up(stock, straight(0.1)).today.notes


def test_a_setting_that_works_the_other_way_under_a_plan_is_told(stock):
    def world(level, noisier, _scenario):
        return level / 500 if noisier else 1 - level / 400, level

    assert "the other way" in made_up(stock, world).plans[0].notes[0].text()


def test_a_break_even_price_is_the_saving_over_the_catch_lost(stock):
    today, plans = parse_plans(stock, "cost=500000", ["error=2,cost=300000", "error=2,cost=6e5"])
    found = made_up(stock, straight(0.02), plans=plans, today=today)
    assert list(map(found.break_even_price, found.plans)) == [pytest.approx(200_000 / 80), None]


def test_a_gain_within_noise_only_bounds_the_price(stock):
    today, plans = parse_plans(stock, "cost=5e5", ["error=2,cost=3e5", "error=2,cost=6e5"])
    world = straight(harm=0.05 * OWN.mean() + 0.005, noise=0.05)
    found = made_up(stock, world, plans=plans, today=today)
    reach = found.plans[0].margin + 1
    assert list(map(found.break_even_price, found.plans)) == [None, None]
    bounds = [200_000 / (20 + reach), 100_000 / (reach - 20)]
    assert list(map(found.price_bound, found.plans)) == pytest.approx(bounds)


def test_it_agrees_with_a_plain_search_on_the_simulated_stock(stock):
    def plain(scenario):
        def run(level):
            [found] = mse_core.evaluate(
                stock, f"index:lambda2={level}", scenarios=scenario, replicates=25
            ).runs.values()
            return found

        level = brentq(lambda x: run(x).depletion[20:].mean() - 0.3, 50, 300, xtol=1e-6)
        return level, run(level).catch.mean()

    table = worth_in_s1("index", "every=3,error=2", objective="avg_depletion:threshold=0.3")
    levels, catches = zip(plain("S1"), plain("S1:survey-interval=3,survey-error=2"), strict=True)
    assert table.value.tolist() == pytest.approx(levels, abs=1e-3)
    assert table.gain[1] == pytest.approx(catches[1] - catches[0], abs=0.01)


def test_a_plan_that_gives_the_rule_todays_data_is_worth_exactly_nothing():
    """The second is searched and simulated apart from today's, since its scenarios differ."""
    table = worth_in_s1("index", ["error=1,every=1", "ages=no"])
    assert table.gain.tolist() == table.mc_error.tolist() == [0, 0, 0]
    assert table.finding.tolist() == ["today", "no difference", "no difference"]
    assert "error=1,every=1,ages=no: This rule reads no ages." in table.attrs["notes"]


def test_revenue_is_the_catch_at_its_price_and_is_set_against_the_cost(stock):
    fleets = dict.fromkeys(stock.active_fleets.values(), FleetEconomics(price=2000))
    priced = stock.with_parts(economics=Economics(fleets=fleets))
    ask = partial(mse_core.survey_worth, priced, "index", "error=3,cost=1e5", today="cost=4e5")
    revenue, catch = (
        ask(measure=m, scenarios="S1", replicates=25).iloc[1] for m in (None, "catch")
    )
    assert revenue.mc_error == pytest.approx(2000 * catch.mc_error)
    assert revenue.net_gain == pytest.approx(2000 * catch.gain + 300_000)
    assert np.isnan(catch.net_gain)


def test_results_may_come_in_any_order(stock):
    question = parse_question(stock, "index", [stock.scenario("S1")], {"S1": 1})
    measure = measure_here(stock, 20, 1)

    def last_only(batches):
        return [None] * (len(batches) - 1) + list(measure(batches[-1:]))

    assert (
        solved(question, last_only, [NOISIER]).rows() == solved(question, measure, [NOISIER]).rows()
    )


@pytest.mark.parametrize(("named", "alone"), [(None, True), (["S1", "S2", "S3", "S4"], False)])
def test_the_risk_is_pooled_over_scenarios_that_are_named_even_if_they_are_all(named, alone):
    with pytest.warns(AdviceWarning):
        table = worth_in_s1("index", "today", scenarios=named, replicates=2)
    assert ("scenario=S1" in table.attrs["notes"][0]) == alone


def test_a_window_that_misses_the_survey_is_told():
    with pytest.warns(AdviceWarning, match=r"every=2.*In 50% of years the rule has no survey"):
        worth_in_s1("index:window=1", "every=2")


@pytest.mark.parametrize(
    ("options", "words"),
    [({"replicates": 10}, "fewer than 20"), ({"objective": "p_cons:threshold=0.97"}, "so rare")],
)
def test_too_few_futures_or_failures_give_no_error(options, words):
    with pytest.warns(AdviceWarning, match=words):
        plan = worth_in_s1("index", "error=3", **options).iloc[1]
    assert plan.finding == "error unknown" and np.isnan(plan.mc_error)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"procedure": "constant-catch"}, "reads no data"),
        ({"procedure": "perfect"}, "told the true stock"),
        ({"procedure": "msy:assessment=perfect"}, "told the true stock"),
        ({"procedure": "msy:assessment=shortcut"}, "do not depend on the data"),
        ({"parameter": "window"}, "window cannot be tuned"),
        ({"objective": "p_cons:threshold=1"}, "no risk at all"),
        ({"objective": "avg_catch:threshold=1"}, "Unknown conservation statistic"),
        ({"objective": "avg_depletion:threshold=0.99"}, "no value of lambda2 from 0 to 400"),
        ({"plans": "every=1.5"}, "whole number"),
        ({"plans": "often=2"}, "Unknown plan setting 'often'"),
        ({"plans": "cost=-1"}, "cost is -1"),
        ({"plans": [f"error={i / 10}" for i in range(11)]}, "from 1 to 10 plans"),
        ({"measure": "revenue"}, "needs a price"),
        ({"scenarios": "S1:survey-interval=2"}, "for the monitoring plans to set"),
    ],
)
def test_what_cannot_be_answered_is_refused_with_its_cause(options, words):
    with pytest.raises(InputError, match=words):
        worth_in_s1(**{"plans": "error=2", "replicates": 2} | options)


def test_a_real_survey_that_is_not_yearly_is_told(stock):
    name = stock.management.survey
    values = [v if i % 2 else None for i, v in enumerate(stock.indices[name].values)]
    sparse = stock.replace(
        indices=stock.indices | {name: stock.indices[name].replace(values=values)}
    )
    [note] = survey_notes(sparse, TODAY)
    assert note.warning and "every 2 years" in note.text()
    assert survey_notes(sparse, MonitoringPlan(every=2)) == survey_notes(stock, TODAY) == []


@pytest.mark.parametrize(
    "rule",
    [
        "index",
        "index-slope",
        "ices-rb:multiplier=0.9",
        "multi-index",
        "production",
        "catch-age",
        "msy",
    ],
)
def test_rules_still_follow_the_stock_with_few_surveys_and_no_ages(stock, rule):
    sparse = "S2:survey-interval=3,no-ages=1"
    scenarios = [sparse, f"{sparse},recruitment-shift=-0.6"]
    with warnings.catch_warnings(action="ignore", category=AdviceWarning):
        found = mse_core.evaluate(stock, rule, scenarios=scenarios, replicates=4, years=18)
    usual, poorer = found.runs.values()
    assert ((usual.survey > 0).all(axis=1) == (np.arange(1, 19) % 3 == 0)).all()
    assert (usual.reason != Reason.FAILED_FIT).all() and (poorer.reason != Reason.FAILED_FIT).all()
    assert (poorer.limit[-1] < usual.limit[-1]).all()
