"""The Procedures tab: move a slider, and see what it does to the catch and the stock."""

from contextlib import suppress

import dash
import numpy as np
from dash import html

from mse_app.features.explore import keeping
from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.today import Assessments
from mse_app.figures import projection
from mse_app.figures.fleets import fleet_trajectory
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.rule import rule_figure
from mse_app.i18n import _, error_text
from mse_app.tables.fleets import by_fleet
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.ui import widgets
from mse_app.ui.doubts import preview_note, trouble_notes
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Procedures, Years, usual_statistics
from mse_app.ui.shell import frame, more_settings, sidebar
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import show_table
from mse_app.ui.view import View
from mse_app.wording import period_text, quantity, reason_text, scenario_text, statistic_title
from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.performance.period import Period
from mse_core.performance.statistics import statistics_of
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import unavailable
from mse_core.stock.description import Stock

dash.register_page(
    __name__,
    path="/procedures",
    name=N_("Sliders"),
    order=20,
    tab="procedures",
    tab_name=N_("Procedures"),
)

_READING = N_("The line is the median. The band holds 9 futures in 10.")
_FRONT_SLIDERS = 4


def layout(**_query: object) -> Children:
    tuning = [
        panel_slot("draft-kind"),
        panel_slot("draft-jump", "jump"),
        chart_slot("rule", 170, titled=False),
        panel_slot("draft-sliders"),
        more_settings("draft-more"),
        html.Div(panel_slot("draft-gist", live=True), className="gist phone"),
    ]
    outcome = [
        html.Div(
            [panel_slot("draft-quota", live=True), panel_slot("draft-keep", "row")],
            className="split",
        ),
        chart_slot("draft-stock", 275),
        chart_slot("draft-catch", 245),
        panel_slot("draft-trouble", live=True),
        panel_slot("draft-compare", "row"),
        panel_slot("draft-table", live=True),
    ]
    levers = [
        html.Div(panel_slot("draft-lever-gist", live=True), className="gist"),
        panel_slot("draft-levers"),
    ]
    fleets = [chart_slot("draft-releases", 245), panel_slot("draft-fleets", live=True)]
    return frame(
        __name__,
        sidebar(tuning, outcome),
        html.Div(panel_slot("draft-fishing"), id="fishing"),
        sidebar(levers, fleets),
        html.H2(_("Kept procedures")),
        panel_slot("kept"),
    )


panel("draft-keep")(keeping.keep_controls)
panel("kept")(keeping.kept_list)


class _Trial(Provided):
    """The procedure on the sliders, and the kept one that it is compared with."""

    view: View
    procedures: Procedures
    draft: DraftProcedure
    simulator: Simulator

    @property
    def results(self) -> Results:
        other = [entry for entry in self.procedures.kept if entry.id == self.view.text("compare")]
        return self.simulator.results([self.draft.entry, *other])


def _about(draft: DraftProcedure) -> str:
    return draft.entry.name + "."


@panel("draft-kind")
def _kind(stock: Stock, draft: DraftProcedure) -> Children:
    kind = draft.kind
    reasons = {name: r for name, other in KINDS.items() if (r := unavailable(stock, other))}
    options = {name: _(other.title) for name, other in KINDS.items()}
    picker = widgets.select("draft.kind", _("Kind"), options, kind.name, "wide", reasons)
    explained = widgets.help_note(_(kind.title), _(kind.explanation))
    why = [html.Small(error_text(reason)) for reason in reasons.values()]
    summary = html.Summary(_("Why some kinds cannot be chosen"))
    return [
        html.Div([picker, explained], className="slider-label"),
        html.Details([summary, *why], className="more") if why else None,
    ]


def _front_and_back(draft: DraftProcedure) -> tuple[list[Parameter], list[Parameter]]:
    """The few settings that a room asks about first, and the rest."""
    kind, values = draft.kind, draft.form.values
    first = kind.parameters[:_FRONT_SLIDERS]
    names = {parameter.name for parameter in first}
    front = [
        p
        for p in kind.all_parameters
        if p in first
        or (p.needs and p.needs[0] in names)
        or (p.name.startswith("max_change") and values["max_change"] is not None)
        or p.name == "max_change"
    ]
    back = [p for p in kind.all_parameters if p not in (*front, *kind.levers)]
    return [p for p in front if p.applies(values)], [p for p in back if p.applies(values)]


@panel("draft-sliders")
def _sliders(draft: DraftProcedure) -> Children:
    return [widgets.control(draft.form, parameter) for parameter in _front_and_back(draft)[0]]


@panel("draft-more")
def _more(draft: DraftProcedure) -> Children:
    return [widgets.control(draft.form, p) for p in _front_and_back(draft)[1]] or _(
        "This kind has no others."
    )


def _levers_title(stock: Stock, draft: DraftProcedure) -> str:
    if not draft.kind.levers:
        return ""
    return _("Small fish and fleets") if stock.size_limit else _("Fleets")


@panel("draft-jump")
def _jump(stock: Stock, draft: DraftProcedure) -> Children:
    title = _levers_title(stock, draft)
    return title and html.A(html.B(f"↓ {title}"), href="#fishing")


@panel("draft-fishing")
def _fishing(stock: Stock, draft: DraftProcedure) -> Children:
    title = _levers_title(stock, draft)
    return title and html.H2(title)


@panel("draft-levers")
def _levers(draft: DraftProcedure) -> Children:
    return [
        widgets.control(draft.form, p) for p in draft.kind.levers if p.applies(draft.form.values)
    ]


@panel("draft-gist")
def _gist(stock: Stock, trial: _Trial, period: Period) -> Children:
    """The outcome in a few numbers, which stay in sight where the charts cannot."""
    results = trial.results
    runs = results.runs["draft"].values()
    if not runs:
        raise PendingError
    names = ("avg_catch", "avg_depletion", *["releases"] * bool(stock.size_limit))
    figures = []
    for statistic in (statistics_of(stock)[name] for name in names):
        values = np.concatenate([statistic(run, period) for run in runs])
        typical = quantity(stock, statistic.typical(values), statistic.unit)
        figures.append(html.Div([html.B(typical), html.Small(_(statistic.label))]))
    years = period_text(stock, period)
    about = results.note or _("Medians of the scenarios in use, {years}", years=years)
    return [html.Div(figures, className="figures"), html.Small(about)]


@panel("draft-lever-gist")
def _lever_gist(stock: Stock, draft: DraftProcedure, trial: _Trial, period: Period) -> Children:
    return _gist(stock, trial, period) if draft.kind.levers else None


def _releases_vary(stock: Stock, draft: DraftProcedure) -> bool:
    return bool(stock.size_limit and draft.kind.levers)


@chart(
    "draft-releases",
    N_("Releases on these settings"),
    _READING,
    about=_about,
    applies=_releases_vary,
)
def _releases(trial: _Trial, canvas: Canvas) -> Figure:
    what = fleet_trajectory("releases")
    return projection.projection_figure(trial.results, what, canvas, compact=True)


@panel("draft-fleets")
def _fleets(draft: DraftProcedure, trial: _Trial, period: Period) -> Children:
    if not draft.kind.levers:
        return None
    return show_table(by_fleet(trial.results, period), _("Fleets"))


@panel("draft-compare")
def _compare(view: View, procedures: Procedures, years: Years) -> Children:
    options = {"none": _("Nothing")} | {entry.id: entry.name for entry in procedures.kept}
    return [widgets.pick(view, "compare", _("Compare with"), options), *years.picker()]


@chart(
    "rule",
    N_("The rule"),
    N_("How hard the procedure fishes at each stock level."),
    about=_about,
    simulated=False,
)
def _rule(stock: Stock, draft: DraftProcedure, assessments: Assessments, canvas: Canvas) -> Figure:
    entry = draft.entry
    status, label = None, ""
    if entry.procedure.kind.shape and not entry.procedure.sees_truth:
        # The rule is drawn at once, and today's place on it when that is known.
        with suppress(PendingError):
            now = assessments.today(entry)
            if now.reason not in (Reason.AGREED, Reason.FAILED_FIT):
                status, quota = now.status, quantity(stock, now.limit, "stock")
                label = _("Today\n{year} quota: {quota}", year=stock.last_year + 1, quota=quota)
    return rule_figure(
        stock, entry, assessments.rule_values(entry.procedure), status, label, canvas
    )


@panel("draft-quota")
def _quota(
    stock: Stock, draft: DraftProcedure, assessments: Assessments, simulator: Simulator
) -> Children:
    if draft.procedure.sees_truth:
        runs = simulator.results([draft.entry]).runs["draft"].values()
        limits, why = (
            [float(np.median(run.limit[0])) for run in runs],
            preview_note(draft.procedure),
        )
    else:
        try:
            now = assessments.today(draft.entry)
        except PendingError:
            raise PendingError(widgets.headline(_("Assessing the stock…"))) from None
        limits, why = [now.limit], reason_text(stock, now.reason, now.advice, now.limit)
    ends = dict.fromkeys(quantity(stock, end, "stock") for end in (min(limits), max(limits)))
    quota = _("Quota for {year}: {quota}", year=stock.last_year + 1, quota=" – ".join(ends))
    return widgets.headline(quota, why)


@chart("draft-stock", N_("Stock size on these settings"), _READING, about=_about)
def _stock(trial: _Trial, canvas: Canvas) -> Figure:
    return projection.projection_figure(trial.results, projection.STOCK, canvas, compact=True)


@chart("draft-catch", N_("Catch on these settings"), _READING, about=_about)
def _catch(trial: _Trial, canvas: Canvas) -> Figure:
    return projection.projection_figure(trial.results, projection.CATCH, canvas, compact=True)


@panel("draft-trouble")
def _trouble(trial: _Trial) -> Children:
    return trouble_notes(trial.results)


@panel("draft-table")
def _table(stock: Stock, trial: _Trial, period: Period) -> Children:
    results = trial.results
    usual = [statistics_of(stock)[name] for name in usual_statistics(stock)]
    rows = [
        [
            Cell(scenario_text(scenario)) if entry.id == "draft" else entry_cell(entry),
            *(number_cell(s.typical(s(run, period)), s.unit) for s in usual),
        ]
        for scenario in results.scenarios
        for entry, run in results.cells(scenario)
    ]
    title = _("Medians, {years}", years=period_text(stock, period))
    header = [title, *(statistic_title(stock, s) for s in usual)]
    return show_table(Table(header, rows, results.note), title)
