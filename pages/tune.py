"""Tune for me: the value of one parameter that just meets an objective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import dash
from dash import html

from mse_app.compute.jobs.simulation import fresh_seed
from mse_app.features.decide import scoring as deciding
from mse_app.features.explore.draft import draft_choices
from mse_app.features.explore.previews import has_preview, preview_of
from mse_app.figures.funnel import tuning_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.i18n import _
from mse_app.ui import controls, widgets
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Reply, action, chart, chart_slot, panel, panel_slot
from mse_app.wording import objective_text, parameter_label, procedure_name, quantity, risk_text
from mse_app.workshop.items import present
from mse_core.messages import N_, InputError
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.score import Score
from mse_core.performance.tuning import Tuning, tunable
from mse_core.procedure.procedure import Procedure

dash.register_page(__name__, path="/tune", name=N_("Tune for me"), order=21, tab="procedures")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("tune-controls", "row"),
        panel_slot("tune-outcome", "split outcome", live=True),
        panel_slot("tune-preview"),
        chart_slot("tuning"),
        panel_slot("tune-reading"),
    )


@panel("tune-reading")
def _reading(screen: Screen) -> Children:
    return controls.reading_warning(screen, [controls.chosen_entry(screen, "tune.procedure")])


@dataclass(frozen=True)
class _Search:
    """As far as it has come. `found` is None while it runs, and where no value just meets it."""

    tuning: Tuning
    objective: Objective
    ended: bool
    found: float | None


def _objectives(screen: Screen) -> dict[str, Objective]:
    aims = present(screen.workshop.objectives)
    return {aim.id: aim.objective for aim in aims if aim.objective.goal is not None}


def _parameters(screen: Screen) -> dict[str, str]:
    procedure = controls.chosen_entry(screen, "tune.procedure").procedure
    return {parameter.name: parameter_label(parameter) for parameter in tunable(procedure)}


def _verdicts(
    screen: Screen, objective: Objective, procedures: Sequence[Procedure], **settings: int
) -> list[Verdict]:
    entry = controls.chosen_entry(screen, "tune.procedure")
    entries = [
        replace(entry, id=str(one), name=procedure_name(screen.stock, one), procedure=one)
        for one in procedures
    ]
    results, [scores] = deciding.scores(
        screen, [objective], entries, None, years=objective.last, **settings
    )
    if not results.complete:
        raise PendingError
    return [objective.verdict(score) for score in scores.values()]


def _search(screen: Screen) -> _Search:
    if not (objectives := _objectives(screen)):
        raise InputError("Tuning needs an objective with a threshold. Add one under Decide.")
    if not (parameters := _parameters(screen)):
        raise InputError("This procedure has no setting to tune. Choose another.")
    objective = objectives[screen.view.one("tune.objective", objectives)]
    procedure = controls.chosen_entry(screen, "tune.procedure").procedure
    tuning = Tuning(screen.stock, procedure, screen.view.one("tune.parameter", parameters))
    try:
        found = tuning.solve(lambda procedures: _verdicts(screen, objective, procedures))
    except PendingError:
        return _Search(tuning, objective, False, None)
    return _Search(tuning, objective, True, found)


@panel("tune-controls")
def _controls(screen: Screen) -> Children:
    objectives = {i: objective_text(screen.stock, o) for i, o in _objectives(screen).items()}
    pickers = [
        widgets.select(choice, label, options, screen.view.one(choice, options))
        for choice, label, options in (
            ("tune.parameter", _("Setting"), _parameters(screen)),
            ("tune.objective", _("Objective"), objectives),
        )
        if options
    ]
    return [controls.entry_picker(screen, "tune.procedure"), *pickers]


@panel("tune-outcome")
def _outcome(screen: Screen) -> Children:
    stock, search = screen.stock, _search(screen)
    tuning, parameter = search.tuning, search.tuning.parameter
    if not search.ended:
        return _searching(screen, len(tuning.tried))
    if search.found is None:
        return _no_value(screen, search)
    value = quantity(stock, search.found, parameter.unit, exact=True)
    headline = _("{name}: {value} just meets it", name=parameter_label(parameter), value=value)
    procedure = tuning.at(search.found)
    return [
        widgets.headline(headline, _confirmation(screen, search, search.found)),
        widgets.button(_("Put it on the sliders"), "load", str(procedure)),
    ]


def _searching(screen: Screen, tried: int) -> Children:
    count = _("Values tried: {count}", count=tried)
    if not has_preview(controls.chosen_entry(screen, "tune.procedure").procedure):
        return widgets.headline(_("Searching…"), count)
    slow = _("With the full assessment, this takes minutes.")
    return [
        widgets.headline(_("Searching…"), f"{count}. {slow}"),
        widgets.button(_("Search with the quick preview"), "tune-preview", css="quiet"),
    ]


@action("tune-preview", anyone=True)
def _tune_preview(screen: Screen, _target: str) -> Reply:
    entry = controls.chosen_entry(screen, "tune.procedure")
    if not has_preview(entry.procedure):
        return Reply()
    choices = draft_choices(preview_of(screen, entry).procedure)
    return Reply(choose=choices | {"tune.procedure": "draft"})


@panel("tune-preview")
def _preview_note(screen: Screen) -> Children:
    note = controls.preview_note(controls.chosen_entry(screen, "tune.procedure").procedure)
    return note and html.P(note, className="warning")


def _score_text(screen: Screen, score: Score, unit: str) -> str:
    value, hidden = quantity(screen.stock, score.value, unit), risk_text(screen.stock, score, unit)
    return f"{value} ({hidden})" if hidden else value


def _confirmation(screen: Screen, search: _Search, found: float) -> str:
    stock, unit, procedure = screen.stock, search.objective.unit, search.tuning.at(found)
    score = _score_text(screen, search.tuning.tried[found].score, unit)
    try:
        [fresh] = _verdicts(screen, search.objective, [procedure], seed=fresh_seed(screen.seed))
    except PendingError:
        return _("It scores {score}. Checking on fresh futures…", score=score)
    scores = {"score": score, "fresh": quantity(stock, fresh.score.value, unit)}
    if fresh.met:
        return _("It scores {score}, and {fresh} on fresh futures, which confirms it.", **scores)
    if not fresh.sure:
        return _(
            "It scores {score}, and {fresh} on fresh futures: a miss, but within noise. "
            "Leave a margin, or use more futures.",
            **scores,
        )
    return _(
        "It scores {score}, but only {fresh} on fresh futures. "
        "Do not rely on it: tune again with more futures.",
        **scores,
    )


def _no_value(screen: Screen, search: _Search) -> Children:
    stock, tuning, unit = screen.stock, search.tuning, search.tuning.parameter.unit
    low, high = (quantity(stock, end, unit) for end in tuning.limits)
    value, nearest = min(tuning.tried.items(), key=lambda item: abs(item[1].lead))
    figures = {
        "value": quantity(stock, value, unit),
        "score": _score_text(screen, nearest.score, search.objective.unit),
    }
    if nearest.met:
        headline = _("Every value tried, from {low} to {high}, meets it", low=low, high=high)
        return widgets.headline(
            headline, _("The worst is {value}, which scores {score}.", **figures)
        )
    return widgets.headline(
        _("No value from {low} to {high} meets it", low=low, high=high),
        _("The nearest is {value}, which scores {score}. Try another setting.", **figures),
    )


@chart(
    "tuning",
    N_("The search"),
    N_("Each marker is a value that was tried. Bars show the Monte Carlo error."),
    about=lambda screen: controls.chosen_entry(screen, "tune.procedure").name + ".",
)
def _chart(screen: Screen, canvas: Canvas) -> Figure:
    search, style = _search(screen), controls.chosen_entry(screen, "tune.procedure").style
    return tuning_figure(screen.stock, search.tuning, search.objective, search.found, style, canvas)
