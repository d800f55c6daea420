"""The list of objectives, and the form that builds one in plain words."""

from dataclasses import replace
from typing import Any

from dash import html

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_list
from mse_app.ui.selection import (
    Objectives,
    Scenarios,
    Statistics,
    Years,
    chosen_weights,
    period_between,
    weight_boxes,
)
from mse_app.ui.slots import Children, Provided, Reply, Target, action
from mse_app.ui.view import View
from mse_app.ui.widgets import translated
from mse_app.wording import objective_details, objective_text, scale, unit_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Aim
from mse_core.messages import N_, InputError
from mse_core.performance.livelihoods import as_today
from mse_core.performance.objective import Objective, catch_rate_objective
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock

_FUTURES = {
    "typical": N_("In a typical future"),
    "mean": N_("On average over futures"),
    "share": N_("In a share of futures"),
}
_WEIGHTS = {"equal": N_("Those in use, equally"), "own": N_("With these weights")}


def objective_list(
    workshop: Workshop, stock: Stock, objectives: Objectives, scenarios: Scenarios
) -> Children:

    def describe(aim: Aim) -> tuple[str, Children]:
        text = objective_text(stock, aim.objective)
        return text, [
            html.B(text),
            html.Small(objective_details(stock, scenarios.weighted(aim.objective))),
        ]

    acts = ((_("Up"), "raise-objective"), (_("Down"), "lower-objective"))
    parts = item_list(
        workshop.objectives, describe, (*acts, (_("Edit"), "edit-objective")), "ordered"
    )
    buttons = [widgets.button(_("Add an objective"), "new-objective")]
    offered = catch_rate_objective(stock)
    if all(objective.statistic != offered.statistic for objective in objectives):
        label = _("Add: {objective}", objective=objective_text(stock, offered))
        buttons.append(widgets.button(label, "add-catch-rate", css="quiet small"))
    return [parts[0], html.Div(buttons, className="row"), *parts[1:]]


class ObjectiveForm(Provided):
    """Its choices are under `aim.`."""

    view: View
    workshop: Workshop
    stock: Stock
    years: Years
    statistics: Statistics
    scenarios: Scenarios

    @property
    def statistic(self) -> Statistic:
        return self.statistics.one("aim.statistic", "avg_catch")

    def draw(self) -> Children:
        """Nothing, unless an objective is being added or edited."""
        view, stock = self.view, self.stock
        if not (editing := view.text("aim.editing")):
            return None
        statistic = self.statistic
        higher, unit = statistic.higher_is_better, statistic.unit
        goals = {
            "threshold": _("At least") if higher else _("At most"),
            "best": _("As high as possible") if higher else _("As low as possible"),
        }
        what = [
            self.statistics.picker("aim.statistic", _("What"), "avg_catch"),
            widgets.pick(view, "aim.goal", _("Must be"), goals),
        ]
        when = widgets.year_boxes("aim", *self._ends)
        if view.one("aim.goal", goals) == "threshold":
            what.append(self._amount(self._threshold_choice, _("Threshold"), self._threshold, unit))
            if not statistic.peak_year:
                options = translated(_FUTURES)
                when.append(widgets.select("aim.futures", _("How surely"), options, self._futures))
            if self._futures == "share":
                when.append(self._amount("aim.share", _("At least"), self._share, "%"))
        ways = translated(_WEIGHTS)
        ways |= {"equal": _("Those in use, with the grid's weights")} if self.scenarios.grid else {}
        where = [widgets.pick(view, "aim.weighting", _("Scenarios"), ways)]
        if view.one("aim.weighting", _WEIGHTS) == "own":
            where += weight_boxes(view, "aim.weight", self.names)
        try:
            objective = self.scenarios.weighted(self.objective)
            sentence = f"{objective_text(stock, objective)} · {objective_details(stock, objective)}"
        except InputError:
            sentence = ""
        buttons = [widgets.button(_("Save objective"), "save-objective", editing)]
        if editing != "new":
            buttons.append(widgets.button(_("Keep as new"), "save-objective", "new", "quiet"))
        buttons.append(widgets.button(_("Cancel"), "forget", "aim.", "quiet"))
        rows = [html.Div(row, className="row") for row in (what, when, where)]
        hint = html.P(_(statistic.explanation), className="muted")
        ending = html.Div([*buttons, html.B(sentence)], className="row")
        return html.Section([rows[0], hint, *rows[1:], ending], className="card chosen form")

    def _amount(self, choice: str, label: str, value: float, unit: str) -> Children:
        css = "field long" if unit == "money" else "field"
        box = widgets.number_box(choice, value, scale=scale(unit), label=label, css=css)
        return html.Div([box, unit_text(self.stock, unit)], className="field")

    @property
    def names(self) -> list[str]:
        return self.workshop.reference_names

    @property
    def _ends(self) -> tuple[int, int]:
        first, last = self.years.period.calendar(self.stock)
        view = self.view
        return round(view.number("aim.first", first)), round(view.number("aim.last", last))

    @property
    def _threshold_choice(self) -> str:
        # Each statistic has its own, so that 90% never turns into 0.9 tonnes.
        return f"aim.threshold.{self.statistic.name}"

    @property
    def _threshold(self) -> float:
        stock = self.stock
        statistic = self.statistic
        usual = {
            "stock": float(f"{stock.last_catch / 2:.2g}"),
            "catch_rate": catch_rate_objective(stock).threshold or 0,
            "unfished": 0.3,
            "points": 15,
            "%": 0.9 if statistic.higher_is_better else 0.1,
        }
        if statistic.unit == "money":
            today, _revenue = as_today(stock, statistic.name, self.years.period)
            usual["money"] = float(f"{max(today, 0) / 2:.2g}")
        return self.view.number(self._threshold_choice, usual.get(statistic.unit, 1))

    @property
    def _futures(self) -> str:
        """A new objective on a risk starts from the mean, because a median hides bad futures."""
        if self.statistic.peak_year:
            return "mean"
        risk = self.statistic.is_risk
        return self.view.one("aim.futures", _FUTURES, "mean" if risk else "typical")

    @property
    def _share(self) -> float:
        return self.view.number("aim.share", 0.9)

    @property
    def objective(self) -> Objective:
        view, period = self.view, period_between(self.stock, *self._ends)
        fields: dict[str, Any] = {
            "statistic": self.statistic.name,
            "first": period.first,
            "last": period.last,
            "mean": self._futures == "mean",
        }
        if view.one("aim.goal", ("threshold", "best")) == "threshold":
            fields["threshold"] = self._threshold
            if self._futures == "share":
                fields["probability"] = self._share
        if view.one("aim.weighting", _WEIGHTS) == "own":
            fields["weights"] = chosen_weights(view, "aim.weight", self.names)
        return Objective.parse(fields)


def objective_form(form: ObjectiveForm) -> Children:
    return form.draw()


def _add(workshop: Workshop, objective: Objective) -> Workshop:
    """A threshold goes ahead of a closing "as high as possible", which leaves only one."""
    aim = Aim(serial=workshop.next_serial(Aim), objective=objective)
    others = [other.objective for other in workshop.objectives if not other.removed]
    ahead = objective.goal is not None and bool(others) and others[-1].goal is None
    return workshop.put(aim).moved(aim.id, -ahead)


@action("new-objective")
def _new() -> Reply:
    return Reply(forget=("aim.",), choose={"aim.editing": "new"}, go="/decide")


@action("edit-objective")
def _edit(workshop: Workshop, stock: Stock, form: ObjectiveForm, target: Target) -> Reply:
    aim = workshop.find(Aim, target)
    objective = aim.objective
    first, last = objective.period.calendar(stock)
    choices = {
        "editing": aim.id,
        "version": aim.version,
        "statistic": objective.statistic,
        "goal": "best" if objective.threshold is None else "threshold",
        f"threshold.{objective.statistic}": objective.threshold,
        "first": first,
        "last": last,
        "futures": "share" if objective.probability else "mean" if objective.mean else "typical",
        "share": objective.probability,
        "weighting": "own" if objective.weights else "equal",
    }
    if objective.weights:
        choices |= {f"weight.{name}": objective.weights.get(name, 0) for name in form.names}
    return replace(_new(), choose={f"aim.{k}": v for k, v in choices.items()})


@action("save-objective")
def _save(view: View, editor: Editor, form: ObjectiveForm, target: Target) -> Reply:
    objective, seen = form.objective, view.number("aim.version", -1)
    if target == "new":
        editor.change(lambda w: _add(w, objective))
    else:
        editor.change(lambda w: w.put(w.find(Aim, target).edited(seen, objective=objective)))
    return Reply(forget=("aim.",))


@action("add-catch-rate")
def _add_catch_rate(editor: Editor) -> Reply:
    editor.change(lambda w: _add(w, catch_rate_objective(w.stock)))
    return Reply()


@action("raise-objective")
def _raise(editor: Editor, target: Target) -> Reply:
    editor.change(lambda w: w.moved(target, -1))
    return Reply()


@action("lower-objective")
def _lower(editor: Editor, target: Target) -> Reply:
    editor.change(lambda w: w.moved(target, 1))
    return Reply()
