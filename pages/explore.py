"""Explore, the home page: a slider moves the trade-off."""

from collections.abc import Callable, Sequence
from functools import partial

import dash
from dash import html

from mse_app.features.explore import choosing, detail, keeping, sliders
from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.outcomes import Outcomes, Pinned
from mse_app.features.explore.plot import SEES_PROPOSALS, Plot
from mse_app.features.explore.today import Assessments
from mse_app.features.explore.trial import Trial
from mse_app.features.room import proposals
from mse_app.figures import projection
from mse_app.figures.fleets import fleet_trajectory
from mse_app.figures.kite import kite_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.parts.text import shortened
from mse_app.figures.rule import rule_figure
from mse_app.findings import ahead
from mse_app.findings.differences import differences, spokes_finding
from mse_app.i18n import _
from mse_app.rule_words import rule_summary
from mse_app.tables.card import card_measures
from mse_app.ui import widgets
from mse_app.ui.card import show_card
from mse_app.ui.memory import Memory
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Scenarios, Statistics
from mse_app.ui.shell import folded, frame, more_settings, tour_step
from mse_app.ui.slots import Children, chart, chart_slot, data, panel, panel_slot, shown_when
from mse_app.ui.tables import table_slot
from mse_app.ui.view import View
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.stock.description import Stock

dash.register_page(
    __name__, path="/", name=N_("Try a rule"), order=20, tab="explore", tab_name=N_("Explore")
)

_VIEWS = {"tradeoff": N_("Trade-off"), "draft-kite": N_("Kite"), "draft-ahead": N_("Through time")}
_MENUS = {"tradeoff": "tradeoff-options", "draft-kite": "statistics-menu", "draft-ahead": ""}


def layout(**_query: object) -> Children:
    below = data(below="")
    rule = [panel_slot("draft-kind"), chart_slot("rule", 190, brief=True)]
    more = [
        html.Div(panel_slot("draft-releases-now", live=True), className="gist"),
        panel_slot("draft-levers"),
        panel_slot("draft-pin", "row"),
    ]
    controls = [
        html.Div(rule, className="the-rule", **tour_step(1, _(_TOUR["rule"]))),
        html.Div(
            panel_slot("draft-sliders"),
            className="main",
            **below,
            **tour_step(2, _(_TOUR["sliders"])),
        ),
        html.Div(
            panel_slot("draft-keep", "row"),
            className="keep",
            **below,
            **tour_step(5, _(_TOUR["keep"])),
        ),
        panel_slot("proposals", "proposals"),
        more_settings("draft-more", *more),
        panel_slot("draft-trouble", "cautions", live=True),
    ]
    choices = html.Div([panel_slot("draft-compare"), panel_slot("card-choice")], className="of")
    card = [panel_slot("draft-card", "outcome-card", live=True), choices]
    charts = [
        shown_when("explore.view", name, list(_VIEWS), chart_slot(name, brief=True, options=menu))
        for name, menu in _MENUS.items()
    ]
    results = [
        html.Div(card, className="summary", **tour_step(4, _(_TOUR["card"]))),
        panel_slot("own-share", "own-share"),
        html.Div(charts, className="charts", **tour_step(3, _(_TOUR["chart"]))),
        html.Div(panel_slot("explore-views", "split"), className="views", **below),
    ]
    details = [
        panel_slot("draft-words", "in-words", live=True),
        panel_slot("draft-quota", live=True),
        panel_slot("draft-table", live=True),
        chart_slot("draft-releases", 245),
        panel_slot("draft-fleets", live=True),
        panel_slot("frontier-list", live=True),
        panel_slot("tradeoff-trouble", live=True),
        table_slot("release-readings"),
    ]
    bench = [html.Div(controls, className="controls"), html.Div(results, className="results")]
    return frame(
        __name__,
        html.Div(bench, className="bench"),
        folded(_("Show the detail"), *details),
        bar="period-bar",
        watching=SEES_PROPOSALS,
    )


_TOUR = {
    "rule": N_(
        "A rule turns each year's data into a quota. This one fishes less when the stock is low. "
        "You can drag its corners."
    ),
    "sliders": N_("Drag a slider to fish harder or more gently, or to cut back sooner."),
    "chart": N_(
        "The large dot is your rule, and it moves as you drag. The small marks are other rules: "
        "click one to try it. Rules in the green part meet the room's objectives."
    ),
    "card": N_(
        "These figures sum up your rule, and how it differs from the one that you compare it with. "
        "Under each is the worst scenario's."
    ),
    "keep": N_("Put a rule that you like on the room's list. Decide then shows how it ranks."),
}

panel("draft-kind")(choosing.kind_picker)
panel("draft-sliders")(sliders.main_sliders)
panel("draft-more")(sliders.other_sliders)
panel("draft-levers")(sliders.levers)
panel("draft-keep")(keeping.keep_controls)
panel("draft-pin")(keeping.pin_button)
panel("draft-words")(detail.words)
panel("proposals")(proposals.beside_sliders)
panel("draft-quota")(detail.quota)
panel("draft-table")(detail.by_scenario)
panel("draft-fleets")(detail.fleets)
panel("draft-releases-now")(detail.releases)
panel("draft-trouble")(detail.own_troubles)
panel("tradeoff-trouble")(detail.other_troubles)


@panel("draft-card")
def _card(trial: Trial, pinned: Pinned, outcomes: Outcomes) -> Children:
    card = outcomes.card(trial.entry, pinned.entry)
    trial.note_state()
    trial.foresee()
    return show_card(card)


@panel("draft-compare")
def _compare(pinned: Pinned) -> Children:
    return pinned.picker()


@panel("explore-views")
def _views(view: View, scenarios: Scenarios) -> Children:
    views = widgets.segments(view, "explore.view", _("Chart"), widgets.translated(_VIEWS))
    return [views, scenarios.each_switch()]


@panel("tradeoff-options")
def _options(plot: Plot) -> Children:
    return plot.options()


@panel("frontier-list")
def _frontier_list(plot: Plot, scenarios: Scenarios) -> Children:
    return plot.frontier.as_list(plot.measures, scenarios.pools)


def _about(draft: DraftProcedure, scenarios: Scenarios) -> str:
    rule = _("Your rule: {name}.", name=draft.entry.name)
    return f"{rule} {scenarios.pooling_text}".strip()


def _rule_finding(stock: Stock, draft: DraftProcedure) -> str:
    return rule_summary(stock, draft.procedure)


@chart(
    "rule",
    N_("The rule"),
    N_("How hard the rule fishes at each stock level."),
    finding=_rule_finding,
    about=_about,
    simulated=False,
)
def _rule(stock: Stock, trial: Trial, assessments: Assessments, canvas: Canvas) -> Figure:
    entry, draft = trial.entry, trial.draft
    status, label = assessments.place_today(entry)
    values = assessments.rule_values(entry.procedure)
    return rule_figure(stock, entry, values, status, label, canvas, draft.form.prefix)


def _against(trial: Trial, say: Callable[..., str], measures: Sequence[Measure]) -> str:
    """What the sliders have gained and cost or, until they move, what they would."""
    results, weights = trial.results(), trial.scenarios.pool.weights
    if results.complete and (nudged := trial.nudged()):
        found = say(measures, nudged.runs["nudged"], results.runs[trial.entry.id], weights)
        return _("Raising the top slider: {finding}", finding=found)
    if len(results.entries) == 1 or not results.ready:
        return ""
    found = say(measures, *results.levelled().runs.values(), weights)
    return _("Against {name}: {finding}", name=shortened(results.entries[1].name), finding=found)


def _tradeoff_finding(stock: Stock, trial: Trial, plot: Plot) -> str:
    return _against(trial, partial(differences, stock), plot.compared)


@chart(
    "tradeoff",
    N_("Trade-offs"),
    N_(
        "Each mark is a rule in a typical future. Green spans the rules tried that meet every "
        "objective, so its edges are approximate. An arrow shows where the top slider leads."
    ),
    finding=_tradeoff_finding,
    about=_about,
    by_period=True,
)
def _tradeoff(plot: Plot, canvas: Canvas) -> Figure:
    return plot.live(canvas)


def _kite_finding(trial: Trial, statistics: Statistics, period: Period) -> str:
    return _against(trial, spokes_finding, statistics.spokes(period))


@chart(
    "draft-kite",
    N_("Kite of your rule"),
    N_(
        "On a kite, further out is better. Compare one spoke at a time: area means nothing. "
        "Risks are means, and the rest medians."
    ),
    finding=_kite_finding,
    about=_about,
    by_period=True,
)
def _kite(
    trial: Trial, scenarios: Scenarios, statistics: Statistics, period: Period, canvas: Canvas
) -> Figure:
    spokes = statistics.spokes(period)
    return kite_figure(trial.results(ghost=True), spokes, canvas, pools=scenarios.pools)


def _ahead_finding(stock: Stock, trial: Trial, period: Period) -> str:
    return _against(trial, partial(differences, stock), card_measures(period))


_READING = N_("The line is the median. The band holds 9 futures in 10.")


@chart("draft-ahead", N_("Your rule through time"), _READING, finding=_ahead_finding, about=_about)
def _ahead(trial: Trial, scenarios: Scenarios, memory: Memory, canvas: Canvas) -> Figure:
    results, pools = trial.results(ghost=True), scenarios.pools
    reach, _real = trial.reach() or (None, False)
    if reach and not reach.complete:
        raise PendingError
    framing = memory.framing("ahead", (trial.conditions, len(pools)), settled=results.complete)
    whats = [projection.CATCH, projection.STOCK]
    return projection.projection_figure(
        results, whats, canvas, pools=pools, focus=True, reach=reach, framing=framing
    )


def _releases_vary(stock: Stock, draft: DraftProcedure) -> bool:
    return bool(stock.size_limit and draft.kind.levers)


def _releases_finding(trial: Trial, simulator: Simulator) -> str:
    return ahead.ending(simulator.results([trial.entry]), fleet_trajectory("releases"))


@chart(
    "draft-releases",
    N_("Releases under your rule"),
    _READING,
    finding=_releases_finding,
    about=_about,
    applies=_releases_vary,
)
def _releases(trial: Trial, canvas: Canvas) -> Figure:
    whats = [fleet_trajectory("releases")]
    return projection.projection_figure(trial.results(), whats, canvas, focus=True)
