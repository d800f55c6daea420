"""The list of objectives, and the form that builds one in plain words."""

from dataclasses import replace
from typing import Any

from dash import html

from mse_app.features.decide import scoring as deciding
from mse_app.i18n import _
from mse_app.ui import controls, widgets
from mse_app.ui.lists import item_list
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.wording import objective_details, objective_text, scale, unit_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Aim
from mse_core.messages import N_, InputError
from mse_core.performance.objective import Objective, catch_rate_objective

_FUTURES = {
    "typical": N_("In a typical future"),
    "mean": N_("On average over futures"),
    "share": N_("In a share of futures"),
}
_WEIGHTS = {"equal": N_("Those in use, equally"), "own": N_("With these weights")}


def objective_list(screen: Screen) -> Children:
    stock = screen.stock

    def describe(aim: Aim) -> tuple[str, Children]:
        text = objective_text(stock, aim.objective)
        return text, [html.B(text), html.Small(objective_details(stock, aim.objective))]

    acts = ((_("Up"), "raise-objective"), (_("Down"), "lower-objective"))
    parts = item_list(
        screen.workshop.objectives, describe, (*acts, (_("Edit"), "edit-objective")), "ordered"
    )
    buttons = [widgets.button(_("Add an objective"), "new-objective")]
    offered = catch_rate_objective(stock)
    if all(objective.statistic != offered.statistic for objective in screen.objectives):
        label = _("Add: {objective}", objective=objective_text(stock, offered))
        buttons.append(widgets.button(label, "add-catch-rate", css="quiet small"))
    return [parts[0], html.Div(buttons, className="row"), *parts[1:]]


def objective_form(screen: Screen) -> Children:
    """Nothing, unless an objective is being added or edited."""
    view, stock = screen.view, screen.stock
    if not (editing := view.text("aim.editing")):
        return None
    statistic = controls.chosen_statistic(screen, "aim.statistic", "avg_catch")
    higher, unit = statistic.higher_is_better, statistic.unit
    goals = {
        "threshold": _("At least") if higher else _("At most"),
        "best": _("As high as possible") if higher else _("As low as possible"),
    }
    what = [
        controls.statistic_picker(screen, "aim.statistic", _("What"), "avg_catch"),
        widgets.select("aim.goal", _("Must be"), goals, view.one("aim.goal", goals)),
    ]
    when = [
        widgets.number_box(f"aim.{end}", year, label=label)
        for end, label, year in zip(
            ("first", "last"), (_("From"), _("To")), _years(screen), strict=True
        )
    ]
    if view.one("aim.goal", goals) == "threshold":
        what.append(
            _amount(_threshold_choice(screen), _("Threshold"), _threshold(screen), unit, screen)
        )
        options = {name: _(text) for name, text in _FUTURES.items()}
        when.append(widgets.select("aim.futures", _("How surely"), options, _futures(screen)))
        if _futures(screen) == "share":
            when.append(_amount("aim.share", _("At least"), _share(screen), "%", screen))
    where = [_choice(screen, "aim.weighting", _("Scenarios"), _WEIGHTS)]
    if view.one("aim.weighting", _WEIGHTS) == "own":
        where += deciding.weight_boxes(screen, "aim.weight", _names(screen))
    try:
        objective = _built(screen)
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


def _choice(screen: Screen, choice: str, label: str, options: dict[str, str]) -> Children:
    shown = {name: _(text) for name, text in options.items()}
    return widgets.select(choice, label, shown, screen.view.one(choice, options))


def _amount(choice: str, label: str, value: float, unit: str, screen: Screen) -> Children:
    box = widgets.number_box(choice, value, scale=scale(unit), label=label)
    return html.Div([box, unit_text(screen.stock, unit)], className="field")


def _names(screen: Screen) -> list[str]:
    return [scenario.name for scenario in screen.workshop.all_scenarios]


def _years(screen: Screen) -> tuple[int, int]:
    first, last = screen.period.calendar(screen.stock)
    return round(screen.view.number("aim.first", first)), round(
        screen.view.number("aim.last", last)
    )


def _threshold_choice(screen: Screen) -> str:
    # Each statistic has its own, so that 90% never turns into 0.9 tonnes.
    return f"aim.threshold.{controls.chosen_statistic(screen, 'aim.statistic', 'avg_catch').name}"


def _threshold(screen: Screen) -> float:
    stock = screen.stock
    statistic = controls.chosen_statistic(screen, "aim.statistic", "avg_catch")
    usual = {
        "stock": float(f"{stock.last_catch / 2:.2g}"),
        "catch_rate": catch_rate_objective(stock).threshold or 0,
        "unfished": 0.3,
        "points": 15,
        "%": 0.9 if statistic.higher_is_better else 0.1,
    }
    return screen.view.number(_threshold_choice(screen), usual.get(statistic.unit, 1))


def _futures(screen: Screen) -> str:
    """A new objective on a risk starts from the mean, because a median hides bad futures."""
    risk = controls.chosen_statistic(screen, "aim.statistic", "avg_catch").is_risk
    return screen.view.one("aim.futures", _FUTURES, "mean" if risk else "typical")


def _share(screen: Screen) -> float:
    return screen.view.number("aim.share", 0.9)


def _built(screen: Screen) -> Objective:
    view, period = screen.view, screen.span(*_years(screen))
    fields: dict[str, Any] = {
        "statistic": controls.chosen_statistic(screen, "aim.statistic", "avg_catch").name,
        "first": period.first,
        "last": period.last,
        "mean": _futures(screen) == "mean",
    }
    if view.one("aim.goal", ("threshold", "best")) == "threshold":
        fields["threshold"] = _threshold(screen)
        if _futures(screen) == "share":
            fields["probability"] = _share(screen)
    if view.one("aim.weighting", _WEIGHTS) == "own":
        fields["weights"] = deciding.chosen_weights(screen, "aim.weight", _names(screen))
    return Objective.parse(fields)


def _add(workshop: Workshop, objective: Objective) -> Workshop:
    """A threshold goes ahead of a closing "as high as possible", which leaves only one."""
    aim = Aim(serial=workshop.next_serial(Aim), objective=objective)
    others = [other.objective for other in workshop.objectives if not other.removed]
    ahead = objective.goal is not None and bool(others) and others[-1].goal is None
    return workshop.put(aim).moved(aim.id, -ahead)


@action("new-objective")
def _new(_screen: Screen, _target: str) -> Reply:
    return Reply(forget=("aim.",), choose={"aim.editing": "new"}, go="/decide")


@action("edit-objective")
def _edit(screen: Screen, target: str) -> Reply:
    aim = screen.workshop.find(Aim, target)
    objective = aim.objective
    first, last = objective.period.calendar(screen.stock)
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
        choices |= {f"weight.{name}": objective.weights.get(name, 0) for name in _names(screen)}
    return replace(_new(screen, target), choose={f"aim.{k}": v for k, v in choices.items()})


@action("save-objective")
def _save(screen: Screen, target: str) -> Reply:
    objective, seen = _built(screen), screen.view.number("aim.version", -1)
    if target == "new":
        screen.change(lambda w: _add(w, objective))
    else:
        screen.change(lambda w: w.put(w.find(Aim, target).edited(seen, objective=objective)))
    return Reply(forget=("aim.",))


@action("add-catch-rate")
def _add_catch_rate(screen: Screen, _target: str) -> Reply:
    screen.change(lambda w: _add(w, catch_rate_objective(w.stock)))
    return Reply()


@action("raise-objective")
def _raise(screen: Screen, target: str) -> Reply:
    screen.change(lambda w: w.moved(target, -1))
    return Reply()


@action("lower-objective")
def _lower(screen: Screen, target: str) -> Reply:
    screen.change(lambda w: w.moved(target, 1))
    return Reply()
