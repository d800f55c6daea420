"""Each monitoring plan's tuned setting, yield and cost."""

from dataclasses import replace

from mse_app.figures.parts.plan_words import (
    assumptions,
    capital,
    finding_text,
    payoff_text,
    plan_name,
    plan_warnings,
    signed,
    unit_of,
)
from mse_app.i18n import _, number
from mse_app.money_words import in_scale, with_scale
from mse_app.tables.table import Cell, Table, number_cell, score_cell
from mse_app.wording import parameter_label, with_unit
from mse_core.advice.survey.study import REVENUE
from mse_core.advice.survey.worth import PlanWorth, SurveyWorth

_NONE = Cell("–", tone="idle")


def worth_table(worth: SurveyWorth) -> Table:
    question, today = worth.question, worth.today
    stock, setting, unit = question.stock, question.setting, unit_of(worth)
    costed = any(one.plan.cost is not None for one in (today, *worth.plans))
    several = len(question.weights) > 1
    level = _("Yearly revenue") if worth.measure == REVENUE else _("Yearly catch")
    yields = level, _("Against today"), *[_("Worst scenario")] * several
    header = [
        _("Plan"),
        with_unit(stock, parameter_label(setting), setting.unit),
        *(with_unit(stock, label, unit) for label in yields),
        with_unit(stock, _("Average swings"), "points"),
        *[with_unit(stock, _("Yearly cost"), "money"), _("Does it pay?")] * costed,
    ]

    def row(one: PlanWorth) -> list[Cell]:
        cost = one.plan.cost
        payoff = "" if one is today else capital(payoff_text(worth, one))
        return [
            Cell(_("Today's plan") if one is today else plan_name(one.plan, today.plan)),
            _NONE if one.value is None else number_cell(one.value, setting.unit),
            _NONE if one.level is None else number_cell(one.level, unit),
            _NONE if one is today else _gain_cell(one, unit),
            *[_worst_cell(one, unit)] * several,
            _NONE if one.swings is None else number_cell(one.swings, "points"),
            *[_NONE if cost is None else number_cell(cost, "money"), Cell(payoff)] * costed,
        ]

    rows = [row(one) for one in (today, *worth.plans)]
    return Table(header, rows, " ".join(plan_warnings(worth)), " ".join(assumptions(worth)))


def _gain_cell(plan: PlanWorth, unit: str) -> Cell:
    if plan.gain is None:
        return Cell(finding_text(plan), tone="idle")
    cell = score_cell(plan.gain, unit) if plan.margin else number_cell(plan.gain.value, unit)
    if plan.margin and plan.finding in ("gain", "loss"):
        cell = _told_apart(cell, abs(plan.gain.value), plan.margin, unit)
    return _with_sign(replace(cell, note=finding_text(plan)))


def _told_apart(cell: Cell, size: float, margin: float, unit: str) -> Cell:
    """A clear finding gets more digits where its margin would be rounded up to its size."""
    if float(f"{margin:.2g}") < float(f"{size:.3g}"):
        return cell
    digits = next((n for n in range(3, 9) if f"{margin:.{n}g}" != f"{size:.{n}g}"), 9)
    if unit != "money":
        shown = number(size, digits=digits), number(margin, digits=digits)
    else:
        shown = in_scale(size, size, digits), in_scale(margin, size, digits)
    text = _("{value} ± {margin}", value=shown[0], margin=shown[1])
    return replace(cell, text=with_scale(text, size, digits) if unit == "money" else text)


def _worst_cell(plan: PlanWorth, unit: str) -> Cell:
    return _with_sign(number_cell(plan.worst[1], unit, plan.worst[0])) if plan.worst else _NONE


def _with_sign(cell: Cell) -> Cell:
    return replace(cell, text=signed(cell.value or 0, cell.text.lstrip("-\N{MINUS SIGN}")))
