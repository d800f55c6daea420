"""Tune for me: the value of one parameter that just meets an objective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import dash
from dash import html

from mse_app.compute.jobs.simulation import fresh_seed
from mse_app.features.decide.scoring import Scoring
from mse_app.features.explore.draft import Candidates, draft_choices
from mse_app.features.explore.previews import has_preview, preview_of
from mse_app.figures.funnel import tuning_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.objectives import safe_side
from mse_app.i18n import _, ngettext
from mse_app.rule_words import procedure_name
from mse_app.ui import widgets
from mse_app.ui.doubts import preview_note, reading_warning
from mse_app.ui.results import PendingError
from mse_app.ui.selection import Futures, Scenarios
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Provided, Reply, action, chart, chart_slot, panel, panel_slot
from mse_app.ui.view import View
from mse_app.wording import objective_text, parameter_label, quantity, risk_text, weights_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.messages import N_, InputError
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.score import Score
from mse_core.performance.tuning import Tuning, tunable
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/tune", name=N_("Tune for me"), order=22, tab="explore")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("tune-controls", "row"),
        panel_slot("tune-outcome", "split outcome", live=True),
        panel_slot("tune-preview"),
        chart_slot("tuning"),
        panel_slot("tune-reading"),
    )


@dataclass(frozen=True)
class _Search:
    """As far as it has come. `found` is None while it runs, and where no value just meets it."""

    tuning: Tuning
    objective: Objective
    ended: bool
    found: float | None


class _Tuner(Provided):
    view: View
    workshop: Workshop
    stock: Stock
    candidates: Candidates
    scoring: Scoring

    @property
    def entry(self) -> Entry:
        return self.candidates.chosen("tune.procedure")

    @property
    def objectives(self) -> dict[str, Objective]:
        aims = present(self.workshop.objectives)
        return {aim.id: aim.objective for aim in aims if aim.objective.goal is not None}

    @property
    def parameters(self) -> dict[str, str]:
        return {p.name: parameter_label(p) for p in tunable(self.entry.procedure)}

    def verdicts(
        self, objective: Objective, procedures: Sequence[Procedure], **settings: int
    ) -> list[Verdict]:
        entry = self.entry
        entries = [
            replace(entry, id=str(one), name=procedure_name(self.stock, one), procedure=one)
            for one in procedures
        ]
        results, [scores] = self.scoring.scores(
            [objective], entries, None, years=objective.last, **settings
        )
        if not results.complete:
            raise PendingError
        return [objective.verdict(score) for score in scores.values()]

    def search(self) -> _Search:
        if not (objectives := self.objectives):
            raise InputError("Tuning needs an objective with a threshold. Add one under Decide.")
        if not (parameters := self.parameters):
            raise InputError("This rule has no setting to tune. Choose another.")
        objective = objectives[self.view.one("tune.objective", objectives)]
        procedure = self.entry.procedure
        tuning = Tuning(self.stock, procedure, self.view.one("tune.parameter", parameters))
        try:
            found = tuning.solve(lambda procedures: self.verdicts(objective, procedures))
        except PendingError:
            return _Search(tuning, objective, False, None)
        return _Search(tuning, objective, True, found)


@panel("tune-controls")
def _controls(view: View, stock: Stock, candidates: Candidates, tuner: _Tuner) -> Children:
    objectives = {i: objective_text(stock, o) for i, o in tuner.objectives.items()}
    controls = [candidates.picker("tune.procedure")]
    if tuner.parameters:
        controls.append(widgets.pick(view, "tune.parameter", _("Setting"), tuner.parameters))
    if objectives:
        controls.append(widgets.pick(view, "tune.objective", _("Objective"), objectives))
    return controls


@panel("tune-outcome")
def _outcome(stock: Stock, futures: Futures, tuner: _Tuner) -> Children:
    search = tuner.search()
    tuning, parameter = search.tuning, search.tuning.parameter
    if not search.ended:
        return _searching(tuner, len(tuning.tried))
    if search.found is None:
        return _no_value(stock, search)
    value = quantity(stock, search.found, parameter.unit, exact=True)
    headline = _("{name}: {value} just meets it", name=parameter_label(parameter), value=value)
    procedure = tuning.at(search.found)
    confirmation = _confirmation(stock, futures, tuner, search, search.found)
    return [
        widgets.headline(headline, tuner.scoring.scenarios.worded(confirmation)),
        widgets.button(_("Put it on the sliders"), "load", str(procedure)),
    ]


def _searching(tuner: _Tuner, tried: int) -> Children:
    count = ngettext("{count} value tried", "{count} values tried", tried)
    if not has_preview(tuner.entry.procedure):
        return widgets.headline(_("Searching…"), count)
    slow = _("With the full assessment, this takes a while.")
    return [
        widgets.headline(_("Searching…"), f"{count}. {slow}"),
        widgets.button(_("Search with the quick preview"), "tune-preview", css="quiet"),
    ]


@action("tune-preview", anyone=True)
def _tune_preview(stock: Stock, tuner: _Tuner) -> Reply:
    entry = tuner.entry
    if not has_preview(entry.procedure):
        return Reply()
    choices = draft_choices(preview_of(stock, entry).procedure)
    return Reply(choose=choices | {"tune.procedure": "draft"})


@panel("tune-preview")
def _preview_note(view: View, stock: Stock, scenarios: Scenarios, tuner: _Tuner) -> Children:
    notes = [preview_note(tuner.entry.procedure)]
    if scenarios.grid and (objectives := tuner.objectives):
        own = weights_text(stock, objectives[view.one("tune.objective", objectives)].weights)
        notes.append(own and _("This objective leaves out the grid. It counts {own}.", own=own))
    return [html.P(note, className="warning") for note in notes if note]


def _score_text(stock: Stock, score: Score, unit: str) -> str:
    value, hidden = quantity(stock, score.value, unit), risk_text(stock, score, unit)
    return f"{value} ({hidden})" if hidden else value


def _confirmation(
    stock: Stock, futures: Futures, tuner: _Tuner, search: _Search, found: float
) -> str:
    unit, procedure = search.objective.unit, search.tuning.at(found)
    score = _score_text(stock, search.tuning.tried[found].score, unit)
    try:
        [fresh] = tuner.verdicts(search.objective, [procedure], seed=fresh_seed(futures.seed))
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


def _no_value(stock: Stock, search: _Search) -> Children:
    tuning, unit = search.tuning, search.tuning.parameter.unit
    low, high = (quantity(stock, end, unit) for end in tuning.limits)
    value, nearest = min(tuning.tried.items(), key=lambda item: abs(item[1].lead))
    figures = {
        "value": quantity(stock, value, unit),
        "score": _score_text(stock, nearest.score, search.objective.unit),
    }
    if nearest.met:
        headline = _("Every value tried, from {low} to {high}, meets it", low=low, high=high)
        words = _("The worst is {value}, which scores {score}.", **figures)
    else:
        headline = _("No value from {low} to {high} meets it", low=low, high=high)
        words = _("The nearest is {value}, which scores {score}. Try another setting.", **figures)
    return widgets.headline(headline, words)


def _about(tuner: _Tuner) -> str:
    return tuner.entry.name + "."


def _finding(tuner: _Tuner) -> str:
    search = tuner.search()
    tried, limits = search.tuning.tried, search.tuning.limits
    return safe_side(tried, whole_range=set(limits) <= set(tried)) if search.ended else ""


@chart(
    "tuning",
    N_("The search"),
    N_("Each marker is a value that was tried. Bars show the Monte Carlo error."),
    about=_about,
    finding=_finding,
)
def _chart(stock: Stock, scenarios: Scenarios, tuner: _Tuner, canvas: Canvas) -> Figure:
    search, style = tuner.search(), tuner.entry.style
    objective = scenarios.weighted(search.objective)
    return tuning_figure(stock, search.tuning, objective, search.found, style, canvas)


@panel("tune-reading")
def _reading(scenarios: Scenarios, tuner: _Tuner) -> Children:
    return reading_warning(scenarios, [tuner.entry])
