"""Where does it break? How strong each stress must be before an objective fails."""

import dash
from dash import html

from mse_app.features.decide.breaking import RULE, BreakingQuestion, BreakingSearch
from mse_app.features.explore.draft import draft_choices
from mse_app.features.explore.previews import has_preview, preview_of
from mse_app.figures.breaking import breaking_figure, stress_effects_figure
from mse_app.figures.parts.limits import Reading, harm_name
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.breaking import cautions, headline, largest_stress_effect, remarks
from mse_app.i18n import _
from mse_app.tables.breaking import breaking_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.doubts import Doubts, preview_note, reading_warning
from mse_app.ui.results import PendingError
from mse_app.ui.selection import Futures, Objectives, Scenarios
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import (
    Children,
    Reply,
    action,
    chart,
    chart_slot,
    panel,
    panel_slot,
    shown_when,
)
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.ui.view import View
from mse_app.wording import objective_details, objective_text, peak_bias_text
from mse_core.advice.breaking.analysis import StressEffect, gravest_doubts
from mse_core.advice.breaking.strengths import already_in
from mse_core.messages import N_
from mse_core.stock.description import Stock

dash.register_page(
    __name__, path="/breaking-points", name=N_("Breaking points"), order=62.5, tab="decide"
)


_VIEW = "breaking.view"
_VIEWS = {"limits": N_("Limits"), "effects": N_("What matters most"), "table": N_("Table")}


def layout(**_query: object) -> Children:
    def shown(view: str, *content: Children) -> Children:
        return shown_when(_VIEW, view, list(_VIEWS), *content)

    return frame(
        __name__,
        panel_slot("breaking-controls", "row"),
        panel_slot("breaking-work", live=True),
        shown(
            "limits",
            chart_slot("breaking", brief=True, options="breaking-options"),
            under_chart("breaking-notes", live=True),
        ),
        shown("effects", chart_slot("stress-effects")),
        shown("table", table_slot("breaking-table")),
        panel_slot("breaking-reading"),
    )


@panel("breaking-controls")
def _controls(view: View, question: BreakingQuestion) -> Children:
    views = widgets.segments(view, _VIEW, _("Show"), widgets.translated(_VIEWS))
    return [views, *question.pickers()]


@panel("breaking-options")
def _options(question: BreakingQuestion) -> Children:
    return question.stress_picker()


@panel("breaking-work")
def _work(question: BreakingQuestion, search: BreakingSearch) -> Children:
    if search.effects is not None:
        return None
    state = search.work.panel(_("Searching…"), search.progress)
    if not has_preview(question.entry.procedure):
        return state
    quick = widgets.button(_("Search with the quick preview"), "breaking-preview", css="quiet")
    return html.Div([state, quick], className="split")


@action("breaking-preview", anyone=True)
def _preview(stock: Stock, question: BreakingQuestion) -> Reply:
    if not has_preview(question.entry.procedure):
        return Reply()
    choices = draft_choices(preview_of(stock, question.entry).procedure)
    return Reply(choose=choices | {RULE: "draft"})


def _cautions(question: BreakingQuestion, reading: Reading, futures: Futures) -> list[str]:
    shown = [reading.found.objectives[place] for place in reading.numbers]
    peaks = any(objective.measure.peak_year for objective in shown)
    worded = question.scoring.scenarios.worded
    said = [preview_note(question.entry.procedure), *map(worded, cautions(reading))]
    return list(filter(None, [*said, (peaks and peak_bias_text(futures.count)) or ""]))


def _remarks(question: BreakingQuestion, reading: Reading) -> list[str]:
    drawn = {point.stress for point in reading.points}
    held = [*_carried(question, drawn, kind=False), *_carried(question, drawn, kind=True)]
    return [*remarks(reading), *held]


def _carried(question: BreakingQuestion, drawn: set[str], *, kind: bool) -> list[str]:
    names = [harm_name(n) for n in already_in(question.subject.scenarios, kind=kind) if n in drawn]
    words = N_("Some stress is in the scenarios already, and each limit includes it: {names}.")
    if kind:
        words = N_("A scenario that assumes the opposite is tested from its own level: {names}.")
    return [_(words, names="; ".join(names))] if names else []


@panel("breaking-notes")
def _notes(question: BreakingQuestion, search: BreakingSearch, futures: Futures) -> Children:
    if not (search.possible and (reading := search.reading).found.complete):
        return None
    notes = _remarks(question, reading)
    warning = " ".join(_cautions(question, reading, futures))
    return [
        html.P(linked(" ".join(notes)), className="muted") if reading.standing else None,
        html.P(linked(warning), className="warning") if warning else None,
    ]


@panel("breaking-reading")
def _release_note(scenarios: Scenarios, question: BreakingQuestion) -> Children:
    return reading_warning(scenarios, [question.entry])


def _possible(search: BreakingSearch) -> bool:
    return search.possible


def _reading(question: BreakingQuestion, search: BreakingSearch, doubts: Doubts) -> Reading:
    reading = search.reading
    doubts.add(question.entry.name, reading.found.doubts(list(reading.numbers)))
    return reading


def _finding(search: BreakingSearch) -> str:
    if (reading := search.reading).found.complete:
        return headline(reading)
    return _("Provisional: the search is not finished")


def _about(
    stock: Stock,
    objectives: Objectives,
    question: BreakingQuestion,
    search: BreakingSearch,
    futures: Futures,
) -> str:
    reading = search.reading
    aims = [
        f"{n}. {objective_text(stock, aim)} ({objective_details(stock, aim)})."
        for n, aim in enumerate(objectives, 1)
        if n in reading.numbers.values()
    ]
    notes = [*_remarks(question, reading), *_cautions(question, reading, futures)]
    return " ".join([f"{question.entry.name}.", *aims, *notes * reading.found.complete])


@chart(
    "breaking",
    N_("How much stress the rule withstands"),
    N_(
        "Each stress acts alone, and its bar runs to the end of its slider under Stress. "
        "The one that gets the least far along its own bar comes first."
    ),
    finding=_finding,
    about=_about,
    applies=_possible,
)
def _chart(
    question: BreakingQuestion, search: BreakingSearch, doubts: Doubts, canvas: Canvas
) -> Figure:
    return breaking_figure(_reading(question, search, doubts), canvas)


@table(
    "breaking-table",
    N_("Breaking points by objective"),
    about=_about,
    applies=_possible,
)
def _table(question: BreakingQuestion, search: BreakingSearch, doubts: Doubts) -> Table:
    reading = _reading(question, search, doubts)
    if search.work.running and not reading.found.complete:
        raise PendingError
    return breaking_table(reading)


def _effects(search: BreakingSearch) -> list[StressEffect]:
    if (effects := search.effects) is None:
        raise PendingError
    return effects


def _has_effects(search: BreakingSearch) -> bool:
    return search.possible and (search.work.running or search.effects is not None)


def _effects_finding(stock: Stock, search: BreakingSearch) -> str:
    return largest_stress_effect(stock, _effects(search))


def _effects_about(question: BreakingQuestion, search: BreakingSearch) -> str:
    said = [f"{question.entry.name}.", preview_note(question.entry.procedure)]
    said += _carried(question, {one.stress for one in _effects(search)}, kind=True)
    if idle := [harm_name(one.stress) for one in _effects(search) if not one.acts]:
        names = "; ".join(idle)
        said.append(_("These change nothing here, and are not drawn: {names}.", names=names))
    return " ".join(filter(None, said))


@chart(
    "stress-effects",
    N_("The stress that matters most"),
    N_(
        "Their units differ, so each is taken at the strength on its slider under Stress: set "
        "those to what the room finds equally likely. Bars compare typical futures, with and "
        "without the stress. One that changes nothing is left out."
    ),
    finding=_effects_finding,
    about=_effects_about,
    applies=_has_effects,
)
def _effects_chart(
    stock: Stock, question: BreakingQuestion, search: BreakingSearch, doubts: Doubts, canvas: Canvas
) -> Figure:
    effects = _effects(search)
    if notes := gravest_doubts(effects):
        doubts.add(_("{scenario} (stress test)", scenario=question.entry.name), notes)
    return stress_effects_figure(stock, effects, canvas)
