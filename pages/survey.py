"""What is the survey worth? Monitoring plans, compared at the same conservation risk."""

from dataclasses import replace

import dash
from dash import html

from mse_app.features.decide.scoring import noise_offer
from mse_app.features.survey.plans import Plans
from mse_app.features.survey.study import Asking, Studying
from mse_app.figures.parts.plan_words import assumptions, plan_warnings
from mse_app.figures.parts.sheet import Canvas, Figure, message_figure
from mse_app.figures.survey_worth import worth_figure
from mse_app.findings.survey_worth import (
    tuning_words,
    what_it_is_worth,
)
from mse_app.i18n import _, error_text
from mse_app.tables.survey_worth import worth_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.doubts import reading_warning
from mse_app.ui.selection import Futures, Scenarios
from mse_app.ui.shell import folded, frame, more_settings, sidebar, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import parameter_label, period_text
from mse_core.advice.survey.worth import ONLY_QUOTAS
from mse_core.messages import N_

dash.register_page(__name__, path="/survey", name=N_("Survey's worth"), order=15, tab="scenarios")

_PURPOSE = N_(
    "Poorer data call for a more cautious rule. How much catch does that cost, at the same risk?"
)


def layout(**_query: object) -> Children:
    left = [
        panel_slot("survey-rule"),
        panel_slot("survey-plans", "plans"),
        folded(_("Add a plan"), panel_slot("survey-new")),
        more_settings("survey-more"),
    ]
    right = [
        panel_slot("survey-work", live=True),
        chart_slot("survey-worth"),
        under_chart("survey-words", live=True),
    ]
    detail = folded(_("Show the detail"), table_slot("survey-plans-table"))
    return frame(__name__, sidebar(left, right), detail)


@panel("survey-rule")
def _rule(asking: Asking) -> Children:
    return asking.pickers()


@panel("survey-more")
def _more(asking: Asking, plans: Plans) -> Children:
    return [*asking.more_pickers(), plans.today_picker()]


@panel("survey-work")
def _work(studying: Studying) -> Children:
    if refusal := studying.refusal:
        return widgets.headline(_("Plans cannot be compared"), error_text(refusal))
    if studying.is_done:
        return None
    work = studying.work.panel(_("Tuning the rule under each plan…"), studying.progress)
    return work if studying.work.running else [html.P(_(_PURPOSE), className="lead"), work]


@panel("survey-words")
def _words(scenarios: Scenarios, futures: Futures, asking: Asking, studying: Studying) -> Children:
    if not (studying.applies and studying.is_done) or studying.found.today.value is None:
        return None
    worth = studying.found
    noisy = any(plan.finding in ("within noise", "error unknown") for plan in worth.plans)
    noise = _("Grey bars are within noise: other simulated futures could put them either way.")
    return [
        html.P(f"{tuning_words(worth)} {_(ONLY_QUOTAS)}", className="muted"),
        *(html.P(text, className="warning") for text in plan_warnings(worth)),
        *[noise_offer(futures, noise)] * noisy,
        *reading_warning(scenarios, [asking.entry]),
    ]


def _applies(studying: Studying) -> bool:
    return studying.applies


def _finding(studying: Studying) -> str:
    return what_it_is_worth(studying.found)


def _about(asking: Asking, futures: Futures, studying: Studying) -> str:
    worth = studying.found
    costed = any(plan.extra_cost is not None for plan in worth.plans)
    said = [
        asking.entry.name + ".",
        _("Tuned: {setting}.", setting=parameter_label(worth.question.setting)),
        tuning_words(worth),
        *[_("The costs of monitoring are those that a user entered.")] * costed,
        _("Years: {years}.", years=period_text(asking.stock, worth.question.period)),
        futures.text,
    ]
    return " ".join(said)


def _about_chart(asking: Asking, futures: Futures, studying: Studying) -> str:
    worth = studying.found
    return " ".join([_about(asking, futures, studying), *plan_warnings(worth), *assumptions(worth)])


@chart(
    "survey-worth",
    N_("What the survey is worth"),
    N_("Every plan keeps the stock equally safe. Thin lines show the Monte Carlo error."),
    simulated=False,
    applies=_applies,
    finding=_finding,
    about=_about_chart,
)
def _chart(studying: Studying, canvas: Canvas) -> Figure:
    if (worth := studying.found).today.value is None:
        return message_figure(replace(canvas, font=1.2 * canvas.font), tuning_words(worth))
    return worth_figure(worth, canvas)


@table(
    "survey-plans-table",
    N_("Each monitoring plan"),
    simulated=False,
    applies=_applies,
    about=_about,
)
def _table(studying: Studying) -> Table:
    return worth_table(studying.found)
