"""A finding in the plans' table can be read off its own printed figures."""

from dataclasses import replace

import numpy as np
import pytest

from mse_app.tables.survey_worth import worth_table
from mse_core.advice.survey.plans import MonitoringPlan
from mse_core.advice.survey.question import parse_question
from mse_core.advice.survey.worth import PlanWorth, SurveyWorth
from mse_core.performance.score import Score


@pytest.mark.parametrize(
    ("measure", "lost", "margin", "text"),
    [
        ("revenue", 1.39e6, 1.37e6, "1.39 ± 1.37 million"),
        ("catch", 159.4, 158.9, "159.4 ± 158.9"),
        ("catch", 159.4, 81.3, "159 ± 81"),
    ],
)
def test_a_clear_loss_is_printed_larger_than_its_margin(stock, measure, lost, margin, text):
    gain = Score(-lost, -lost + np.array([-1, 1]) * margin / 1.96, 100)
    today = PlanWorth(MonitoringPlan(), 0.9, [], [], value=100, level=10 * lost)
    plan = replace(today, plan=MonitoringPlan(error=2), gain=gain, margin=margin)
    question = parse_question(stock, "index", stock.scenarios[:1], {"S1": 1})
    cell = worth_table(SurveyWorth(question, measure, today, [plan], [], {})).rows[1][3]
    assert " ".join(cell.text.split()) == f"\N{MINUS SIGN}{text}" and cell.note == "a clear loss"
