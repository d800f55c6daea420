"""Titles that set rules against each other, or against objectives."""

from dataclasses import replace

import numpy as np
import pytest

from mse_app.findings import objectives, standings
from mse_core.performance.funnel import run_funnel
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score
from mse_core.performance.statistics import STATISTICS
from tests.app.findings.made import provisional, results, run, said

YEARS = Period(1, 3)
CATCH, SIZE, RISK = (STATISTICS[name] for name in ("avg_catch", "avg_depletion", "ever_below_lrp"))


@pytest.mark.parametrize(
    ("rival", "sentence"),
    [
        ([run(40, 900), run(40, 900)], "A leads on “Average catch”; B on “Stock size”"),
        ([run(20, 900), run(20, 1000)], "no rule beats A on any figure shown"),
        ([run(40, 900), run(20, 900)], "A leads on “Average catch”, but not on everything"),
        # Far ahead over both scenarios together, and with the larger kite, but behind in one
        ([run(90, 9000), run(29, 990)], "no rule is best on everything"),
    ],
)
def test_a_lead_must_hold_in_every_scenario(stock, rival, sentence):
    found = results(stock, A=[run(), run()], B=rival)
    assert standings.leaders(found, [CATCH, SIZE], YEARS) == f"2007–2009: {sentence}"


def test_a_tie_has_no_leader(stock):
    found = results(stock, A=[run()], B=[run(30.01, 1001)])
    assert standings.leaders(found, [CATCH, SIZE], YEARS) == ""
    assert standings.leaders(found, [CATCH], YEARS) == ""


def test_a_lead_within_noise_is_no_lead(stock):
    # B's median is higher, but it is behind in four futures of ten.
    found = results(stock, A=[run()], B=[run(catch=[500] * 4 + [1100] * 6)])
    assert standings.leaders(found, [CATCH], YEARS) == ""
    assert standings.leaders(found, [CATCH, SIZE], YEARS) == ""


def test_long_names_leave_room_for_only_one_leader(stock):
    first, second = "The rule of the trap fleet", "The rule of the longline fleet"
    found = results(stock, **{first: [run()], second: [run(40, 900)]})
    assert standings.leaders(found, [CATCH, SIZE], YEARS) == (
        f"2007–2009: {first} leads on “Average catch”, but not on everything"
    )


def test_a_rule_that_is_never_behind_must_also_lead_somewhere(stock):
    found = results(stock, A=[run(), run()], B=[run(30, 900), run(20, 1000)])
    assert standings.leaders(found, [CATCH, SIZE], YEARS) == ""


def test_the_lower_chance_leads_on_a_risk(stock):
    found = results(stock, A=[run([10] * 3 + [90] * 7)], B=[run()])
    assert standings.leaders(found, [RISK], YEARS) == "2007–2009: B leads on “Never Critical”"


def test_the_beaten_are_counted_by_the_weights(stock):
    found = results(stock, A=[run(), run()], B=[run(20, 900), run(40, 900)])
    assert standings.beaten(found, [CATCH, SIZE], YEARS, {"S1": 3, "S2": 1}) == (
        "2007–2009: 1 rule of 2 is beaten by another on all of these figures"
    )
    assert standings.beaten(found, [CATCH, SIZE], YEARS, {"S1": 1, "S2": 3}) == (
        "2007–2009: no rule beats another on all of these figures"
    )


def test_the_worst_scenario_needs_more_than_half_of_the_figures(stock):
    found = results(stock, A=[run(30, 900), run(10, 1000)])
    assert standings.hardest_scenario(found, [CATCH, SIZE], YEARS) == ""
    assert standings.hardest_scenario(found, [CATCH, SIZE, RISK], YEARS) == (
        "S2 is the worst scenario for most of these figures"
    )


def test_a_pooled_figure_comes_with_its_worst_scenario(stock):
    found = results(stock, A=[run(), run(), run(catch=100)], B=[run(catch=2000)] * 3)
    assert said(standings.by_rule(found, Measure(CATCH, YEARS))) == (
        "Yearly catch, 2007–2009: typically 1,000 t to 2,000 t a year (worst: S3 100 t)"
    )


def test_stress_is_set_against_no_stress(stock):
    calm = results(stock, A=[run(), run()])
    stressed = results(stock, A=[run([10] * 8 + [30] * 2), run()])
    assert standings.under_stress([calm, stressed], Measure(RISK, YEARS)).endswith(
        ": under 1 in 100; under stress 4 in 10 (worst: S1 8 in 10)"
    )
    assert standings.under_stress([calm], Measure(RISK, YEARS)) == ""
    assert standings.under_stress([calm, provisional(stressed)], Measure(RISK, YEARS)) == ""


def test_provisional_results_have_no_standings(stock):
    whole = results(stock, A=[run(), run(20, 900)], B=[run(10, 500), run(5, 400)])
    for found in (provisional(whole), replace(whole, previews=1)):
        assert standings.leaders(found, [CATCH, SIZE], YEARS) == ""
        assert standings.beaten(found, [CATCH, SIZE], YEARS, {"S1": 1}) == ""
        assert standings.hardest_scenario(found, [CATCH, SIZE], YEARS) == ""
        assert standings.by_rule(found, Measure(CATCH, YEARS)) == ""


def score(value):
    return Score(value, np.full(50, value), 100)


def funnel(*thresholds):
    scores = {name: score(value) for name, value in zip("ABCD", (1.0, 2.0, 3.0, 4.0), strict=True)}
    aims = (Objective(statistic="avg_catch", first=1, last=3, threshold=t) for t in thresholds)
    return run_funnel([(aim, scores) for aim in aims])


def test_the_hardest_objective_is_a_threshold_and_has_no_equal(stock):
    found = results(stock, **{name: [run()] for name in "ABCD"})
    assert objectives.hardest_objective(found, funnel(1.5, 3.5)) == (
        "Objective 2 stops the most rules: 2 of 4"
    )
    assert objectives.hardest_objective(found, funnel(0.5, None)) == "No rule falls at a threshold"
    assert objectives.hardest_objective(found, funnel(1.5, 2.5)) == ""
    assert objectives.hardest_objective(provisional(found), funnel(1.5, 3.5)) == ""


MET, MISSED = Verdict(score(1), True, 1, True), Verdict(score(1), False, -1, True)
JUST_MET = replace(MET, sure=False)


@pytest.mark.parametrize(
    ("first", "second", "sentence"),
    [
        ([MET, MET], [JUST_MET, MISSED], "A meets every threshold in every test"),
        ([MET, JUST_MET], [MISSED], "A meets every threshold in every test, close call"),
        ([MET, MISSED], [MISSED, MET], "No rule shown meets every threshold in every test"),
        ([MET], [MET], "2 of the 2 rules shown meet every threshold in every test"),
    ],
)
def test_withstanding_stress(stock, first, second, sentence):
    entries = results(stock, A=[run()], B=[run()]).entries
    assert objectives.withstanding(dict(zip(entries, (first, second), strict=True))) == sentence


def test_a_search_has_a_safe_side_only_if_its_values_agree():
    assert objectives.safe_side({1: MET, 2: MISSED}).startswith("Lower values meet")
    assert objectives.safe_side({1: MISSED, 2: MET}).startswith("Higher values meet")
    assert objectives.safe_side({1: MISSED, 2: MET, 3: MISSED}) == ""
    assert objectives.safe_side({1: MET}) == ""
    assert "tried, the lower" in objectives.safe_side({1: MET, 2: MISSED}, whole_range=False)
    assert "tried, the higher" in objectives.safe_side({1: MISSED, 2: MET}, whole_range=False)
