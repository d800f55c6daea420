"""The monitoring plans that a person has picked, and the costs that they have typed."""

import math
from dataclasses import replace
from itertools import product

from dash import html

from mse_app.figures.parts.plan_words import capital, error_name, interval_name, plan_name
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Provided, Reply, Target, action, aria, panel
from mse_app.ui.view import View
from mse_app.wording import with_unit
from mse_core.advice.survey.plans import (
    COST,
    MonitoringPlan,
    check_plan_count,
    collects_ages,
    usual_plans,
)
from mse_core.stock.description import Stock

_ERRORS = (0, 0.5, 0.75, 1, 1.5, 2, 3)
_INTERVALS = (1, 2, 3, 4, 5)
_OFFERED = {
    str(plan): plan
    for ages, every, error in product((True, False), _INTERVALS, _ERRORS)
    for plan in [MonitoringPlan(error, every, ages)]
}


class Plans(Provided):
    """They are the choice `survey.plans`, and each one's cost is under `survey.cost.`."""

    view: View
    stock: Stock

    @property
    def today(self) -> MonitoringPlan:
        return self._costed(self._today, "today")

    @property
    def others(self) -> list[MonitoringPlan]:
        return [self._costed(_OFFERED[text], text) for text in self.texts]

    @property
    def texts(self) -> list[str]:
        usual = [str(plan) for plan in usual_plans(self.stock, self._today)]
        return self.view.several("survey.plans", _OFFERED, usual)

    @property
    def new(self) -> MonitoringPlan:
        """The one that the form would add."""
        error = self.view.one("survey.new.error", list(map(str, _ERRORS)), "0.5")
        every = self.view.one("survey.new.every", list(map(str, _INTERVALS)), "2")
        return MonitoringPlan(float(error), int(every), self.view.flag("survey.new.ages", True))

    def today_picker(self) -> Children:
        return widgets.select("survey.today", _("Today"), _intervals(), str(self._today.every))

    def typed_cost(self, name: str) -> float | None:
        cost = self.view.number(f"survey.cost.{name}", math.nan)
        return None if math.isnan(cost) else cost

    @property
    def _today(self) -> MonitoringPlan:
        return MonitoringPlan(every=int(self.view.one("survey.today", list(map(str, _INTERVALS)))))

    def _costed(self, plan: MonitoringPlan, name: str) -> MonitoringPlan:
        COST.parse(cost := self.typed_cost(name))
        return replace(plan, cost=cost)

    def rows(self) -> list[tuple[str, str]]:
        """Each plan's text and name, without its cost, which may be mistyped."""
        return [(text, plan_name(_OFFERED[text], self._today)) for text in self.texts]


def _intervals() -> dict[str, str]:
    return {str(years): capital(interval_name(years)) for years in _INTERVALS}


@panel("survey-plans")
def _list(stock: Stock, plans: Plans) -> Children:
    def row(text: str, name: str, last: Children) -> Children:
        label = aria(label=_("{name}: {label}", name=_(COST.label), label=name))
        cost = plans.typed_cost(text)
        box = widgets.number_box(f"survey.cost.{text}", cost, optional=True, min=0, **label)
        return html.Li([html.Span(name), box, last])

    def remove(text: str, name: str) -> Children:
        label = aria(label=_("{name}: {label}", name=_("Remove"), label=name))
        return widgets.button("✕", "drop-plan", text, "quiet small", **label)

    costs = html.Small(with_unit(stock, _("Yearly cost, if known"), "money"))
    rows = [
        row("today", _("Today's plan"), html.Span()),
        *(row(text, name, remove(text, name)) for text, name in plans.rows()),
    ]
    return [html.Div([html.B(_("Plans")), costs]), html.Ul(rows)]


@panel("survey-new")
def _form(stock: Stock, plans: Plans) -> Children:
    new, errors = plans.new, {str(factor): capital(error_name(factor)) for factor in _ERRORS}
    ages = widgets.switch("survey.new.ages", _("Fish are aged"), new.ages)
    last = [*[ages] * collects_ages(stock), widgets.button(_("Add this plan"), "add-plan")]
    return [
        widgets.select("survey.new.every", _("How often"), _intervals(), str(new.every)),
        widgets.select("survey.new.error", _("How precise"), errors, f"{new.error:g}"),
        html.Div(last, className="row"),
    ]


@action("add-plan", anyone=True)
def _add(plans: Plans) -> Reply:
    if (text := str(plans.new)) in plans.texts:
        return Reply(notice=_("That plan is in the list already."))
    check_plan_count(len(plans.texts) + 1)
    return Reply(choose={"survey.plans": [*plans.texts, text]})


@action("drop-plan", anyone=True)
def _drop(plans: Plans, text: Target) -> Reply:
    return Reply(choose={"survey.plans": [one for one in plans.texts if one != text]})
