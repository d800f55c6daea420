"""The survey's worth as commands and scripts ask for it, and the notes that they get."""

from collections.abc import Mapping, Sequence

from mse_core.advice.breaking.question import asked_goals, objective_name
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.advice.survey.plans import (
    MonitoringPlan,
    blind_to_data,
    check_plan_count,
    usual_plans,
)
from mse_core.advice.survey.study import (
    CATCH,
    REVENUE,
    SurveyQuestion,
    conservation_statistics,
    measures_of,
    smooth_settings,
)
from mse_core.advice.survey.worth import SurveyWorth
from mse_core.messages import InputError, check_name, plain_number
from mse_core.performance.doubts import pooling_note, spelt_out
from mse_core.performance.period import Period, parse_period
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark
from mse_core.stock.scenario import Scenario


def parse_question(
    stock: Stock,
    procedure: str,
    scenarios: Sequence[Scenario],
    weights: Mapping[str, float],
    *,
    pooled: bool = False,
    objective: str | None = None,
    parameter: str | None = None,
    years: str | None = None,
    low: float | None = None,
    high: float | None = None,
) -> SurveyQuestion:
    """With no `objective`, it is a new workshop's first, `pooled` if scenarios were asked for."""
    rule = parse_procedure(stock, procedure)
    if reason := blind_to_data(rule):
        raise reason
    if not (settings := smooth_settings(rule)):
        raise InputError("This rule has no setting to tune. Choose another.")
    risk = asked_goals(stock, [objective] if objective else [], weights)[0]
    check_name("conservation statistic", risk.statistic, conservation_statistics())
    risk = risk.replace(mean=True, weights=weights if pooled and not objective else risk.weights)
    period = parse_period(stock, years) if years else Period(1, stock.management.horizon)
    setting = parameter or settings[0].name
    return SurveyQuestion(stock, tuple(scenarios), rule, setting, risk, weights, period, low, high)


def parse_plans(
    stock: Stock, today: str, plans: Sequence[str]
) -> tuple[MonitoringPlan, list[MonitoringPlan]]:
    """Today's plan, and the others as changes to it. With none, the usual ones."""
    usual = MonitoringPlan().changed(today)
    others = [usual.changed(text) for text in plans] or usual_plans(stock, usual)
    check_plan_count(len(others))
    return usual, others


def parse_measure(stock: Stock, measure: str | None) -> str:
    """With none, revenue once the stock has prices."""
    measure = measure or measures_of(stock)[0]
    check_name("measure", measure, (CATCH, REVENUE))
    if measure not in measures_of(stock):
        raise InputError("Money needs a price, and nobody has entered one.")
    return measure


def check_today(worth: SurveyWorth) -> None:
    """Raise an `InputError` if there is nothing to compare the plans with."""
    if worth.today.value is None:
        question = worth.question
        raise InputError(
            "Under today's plan, no value of {parameter} from {low} to {high} just meets {name}. "
            "It runs from {least} to {most}. Change the threshold, or tune another parameter.",
            parameter=question.parameter,
            low=plain_number(min(worth.tried)),
            high=plain_number(max(worth.tried)),
            name=objective_name(question.risk),
            least=f"{min(worth.tried.values()):.4g}",
            most=f"{max(worth.tried.values()):.4g}",
        )


def notes_on(worth: SurveyWorth) -> list[Note]:
    """What must be said beside the rows."""
    question, today = worth.question, worth.today
    stock, named = question.stock, [("today", today), *((str(p.plan), p) for p in worth.plans)]
    held = {"parameter": question.parameter, "name": objective_name(question.risk)}
    notes = [
        remark("Under each plan, {parameter} is tuned to {name}.", **held),
        remark(
            "The {measure} is a mean over years {years}. mc_error is half its gain's 95% interval.",
            measure=worth.measure,
            years=str(question.period),
        ),
        *worth.notes,
    ]
    for name, plan in named:
        notes += [
            Note(
                template="{plan}: {said}",
                values={"plan": name, "said": n.text()},
                warning=n.warning,
            )
            for n in plan.notes
        ]
    if unsure := [name for name, plan in named if plan.finding == "within noise"]:
        template = "Within noise, which more replicates may settle: {plans}."
        notes.append(remark(template, plans="; ".join(unsure)))
    if today.riskiest:
        scenario, risk = today.riskiest
        notes += pooling_note(question.risk.statistic, today.risk, risk, scenario)
    # A doubt that several plans share is told once.
    doubts = {n.template: (name, n) for name, plan in reversed(named) for n in plan.doubts}
    notes += spelt_out(doubts.values(), question.scenarios[0].name)
    rule = question.procedure.short_text(stock)
    return notes + one_reading_warnings(stock, question.scenarios, [rule])
