"""Titles of decision tables, rebuilding plans and reference-point rules."""

import numpy as np
import pytest

from mse_app.findings import advice, control_points
from mse_core.advice.criteria import CRITERIA, Status
from mse_core.advice.decision import DecisionTable
from mse_core.advice.delay import Delay
from mse_core.advice.rebuilding import Outlook
from mse_core.performance.period import Period
from mse_core.procedure.corners import Corners
from mse_core.run import ESTIMATED
from tests.app.findings.made import FUTURES, provisional, results, run, said


def test_a_decision_table_names_a_scenario_that_pooling_hides(stock):
    name = "B>0.4Bmsy"
    # [scenario, row, year]. The last row is a rule's, and not a catch's.
    each = np.array([[[1, 1], [1, 0.9], [1, 0]], [[1, 0.6], [1, 0.3], [1, 0]]])
    low, pooled, high = (Status(2007, chance, 0, 1 - chance, ()) for chance in (0, 0.25, 0.5))
    found = DecisionTable(
        catches=(0, 5000),
        procedures=("index",),
        years=range(2007, 2009),
        probability={name: each.mean(axis=0)},
        median_catch=np.zeros((3, 2)),
        status=pooled,
        status_by_scenario=(high, low),
        futures=100,
        scenarios=("S1", "S2"),
        by_scenario={name: each},
        doubts=(),
    )
    assert said(advice.chance_by_catch(stock, found, CRITERIA[name], 2008)) == (
        "The chance in 2008 is 8 in 10 (S2: 6 in 10) at 0 t, and 6 in 10 (S2: 3 in 10) at 5,000 t"
    )
    assert advice.critical_now(found) == "Chance of being Critical in 2007: 1 in 4 (S1: 5 in 10)"


@pytest.mark.parametrize(
    ("chances", "sentence"),
    [
        ((0.6, 0.6), "meets the goal: its chance by 2008 is 6 in 10"),
        ((1, 0.4), "meets the goal: its chance by 2008 is 7 in 10 (S2: 4 in 10)"),
        ((0.58, 0.58), "misses the goal: its chance by 2008 is 58%"),
        ((0.3, 0.3), "misses the goal: its chance by 2008 is 3 in 10"),
    ],
)
def test_a_strategy_against_a_goal_of_six_in_ten(stock, chances, sentence):
    outlook = Outlook.model_construct(
        first_year=2007,
        chance=(0, sum(chances) / 2),
        chance_by_scenario={"S1": (0, chances[0]), "S2": (0, chances[1])},
    )
    assert advice.own_strategy(stock, outlook, 2008, 0.6) == f"Your SPR {sentence}"


def test_what_one_more_year_buys(stock):
    delays = [Delay(2030, 1, 100, None), Delay(2031, 0.9, 125, 25), Delay(2032, 0.9, 125, 0)]
    sentences = [said(advice.one_more_year(stock, delays, by)) for by in range(2029, 2033)]
    assert sentences == [
        "The earliest year that gives this chance is 2030",
        "Waiting from 2030 to 2031 allows 25 t more catch in the first year",
        "Waiting from 2031 to 2032 allows no more catch",
        "",
    ]


def test_closures_span_rules_and_scenarios(stock):
    corners = [{"A": Corners(1, 4000, 9e4, 0.1)}, {"A": Corners(1, 2500, 9e4, 0.1)}]
    assert said(control_points.closures(stock, corners)) == (
        "Fishing stops at an estimated spawning stock of 2,500 t to 4,000 t"
    )


@pytest.mark.parametrize(
    ("ratios", "sentence"),
    [
        ((1.1, 1.4), "assessments typically put the stock 10% to 40% too high"),
        ((0.7, 0.9), "assessments typically put the stock 10% to 30% too low"),
        ((0.95, 1.4), "assessments typically put the stock from 5% too low to 40% too high"),
        ((1, 1.001), "the typical error in stock size is under 1%"),
    ],
)
def test_assessment_errors_keep_their_sign(stock, ratios, sentence):
    def assessed(ratio):
        truths = np.ones((3, len(ESTIMATED), FUTURES))
        estimates = 3 * truths
        estimates[:, ESTIMATED.index("spawning")] = ratio
        return run(estimates=estimates, truths=truths)

    found = results(stock, A=list(map(assessed, ratios)))
    assert control_points.stock_errors(found, Period(1, 3)) == f"2007–2009: {sentence}"
    assert control_points.stock_errors(provisional(found), Period(1, 3)) == ""
