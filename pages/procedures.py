"""The Procedures tab: move a slider, and see what it does to the catch and the stock."""

from contextlib import suppress

import dash
import numpy as np
from dash import html

from mse_app.features.explore import keeping
from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.today import rule_values, today
from mse_app.figures import projection
from mse_app.figures.fleets import fleet_trajectory
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.rule import rule_figure
from mse_app.i18n import _, error_text
from mse_app.tables.fleets import by_fleet
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.ui import controls, widgets
from mse_app.ui.layout import more_settings, sidebar
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import show_table
from mse_app.wording import period_text, quantity, reason_text, scenario_text, statistic_title
from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.performance.statistics import statistics_of
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.limits import Reason
from mse_core.procedure.procedure import unavailable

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


def _about(screen: Screen) -> str:
    return DraftProcedure(screen).entry.name + "."


@panel("draft-kind")
def _kind(screen: Screen) -> Children:
    kind = DraftProcedure(screen).kind
    reasons = {name: r for name, other in KINDS.items() if (r := unavailable(screen.stock, other))}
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
def _sliders(screen: Screen) -> Children:
    draft = DraftProcedure(screen)
    return [widgets.control(draft.form, parameter) for parameter in _front_and_back(draft)[0]]


@panel("draft-more")
def _more(screen: Screen) -> Children:
    draft = DraftProcedure(screen)
    return [widgets.control(draft.form, p) for p in _front_and_back(draft)[1]] or _(
        "This kind has no others."
    )


def _levers_title(screen: Screen) -> str:
    if not DraftProcedure(screen).kind.levers:
        return ""
    return _("Small fish and fleets") if screen.stock.size_limit else _("Fleets")


@panel("draft-jump")
def _jump(screen: Screen) -> Children:
    title = _levers_title(screen)
    return title and html.A(html.B(f"↓ {title}"), href="#fishing")


@panel("draft-fishing")
def _fishing(screen: Screen) -> Children:
    title = _levers_title(screen)
    return title and html.H2(title)


@panel("draft-levers")
def _levers(screen: Screen) -> Children:
    draft = DraftProcedure(screen)
    return [
        widgets.control(draft.form, p) for p in draft.kind.levers if p.applies(draft.form.values)
    ]


@panel("draft-gist")
def _gist(screen: Screen) -> Children:
    """The outcome in a few numbers, which stay in sight where the charts cannot."""
    stock, results = screen.stock, _results(screen)
    runs = results.runs["draft"].values()
    if not runs:
        raise PendingError
    names = ("avg_catch", "avg_depletion", *["releases"] * bool(stock.size_limit))
    figures = []
    for statistic in (statistics_of(stock)[name] for name in names):
        values = np.concatenate([statistic(run, screen.period) for run in runs])
        typical = quantity(stock, statistic.typical(values), statistic.unit)
        figures.append(html.Div([html.B(typical), html.Small(_(statistic.label))]))
    years = period_text(stock, screen.period)
    about = results.note or _("Medians of the scenarios in use, {years}", years=years)
    return [html.Div(figures, className="figures"), html.Small(about)]


@panel("draft-lever-gist")
def _lever_gist(screen: Screen) -> Children:
    return _gist(screen) if DraftProcedure(screen).kind.levers else None


@chart(
    "draft-releases",
    N_("Releases on these settings"),
    _READING,
    about=_about,
    applies=lambda screen: bool(screen.stock.size_limit and DraftProcedure(screen).kind.levers),
)
def _releases(screen: Screen, canvas: Canvas) -> Figure:
    what = fleet_trajectory("releases")
    return projection.projection_figure(_results(screen), what, canvas, compact=True)


@panel("draft-fleets")
def _fleets(screen: Screen) -> Children:
    if not DraftProcedure(screen).kind.levers:
        return None
    return show_table(by_fleet(_results(screen), screen.period), _("Fleets"))


@panel("draft-compare")
def _compare(screen: Screen) -> Children:
    options = {"none": _("Nothing")} | {entry.id: entry.name for entry in screen.entries}
    picker = widgets.select(
        "compare", _("Compare with"), options, screen.view.one("compare", options)
    )
    return [picker, *controls.period_picker(screen)]


def _results(screen: Screen) -> Results:
    other = [entry for entry in screen.entries if entry.id == screen.view.text("compare")]
    return screen.results([DraftProcedure(screen).entry, *other])


@chart(
    "rule",
    N_("The rule"),
    N_("How hard the procedure fishes at each stock level."),
    about=_about,
    simulated=False,
)
def _rule(screen: Screen, canvas: Canvas) -> Figure:
    stock, entry = screen.stock, DraftProcedure(screen).entry
    status, label = None, ""
    if entry.procedure.kind.shape and not entry.procedure.sees_truth:
        # The rule is drawn at once, and today's place on it when that is known.
        with suppress(PendingError):
            now = today(screen, entry)
            if now.reason not in (Reason.AGREED, Reason.FAILED_FIT):
                status, quota = now.status, quantity(stock, now.limit, "stock")
                label = _("Today\n{year} quota: {quota}", year=stock.last_year + 1, quota=quota)
    return rule_figure(stock, entry, rule_values(screen, entry.procedure), status, label, canvas)


@panel("draft-quota")
def _quota(screen: Screen) -> Children:
    stock, draft = screen.stock, DraftProcedure(screen)
    if draft.procedure.sees_truth:
        runs = screen.results([draft.entry]).runs["draft"].values()
        limits, why = (
            [float(np.median(run.limit[0])) for run in runs],
            controls.preview_note(draft.procedure),
        )
    else:
        try:
            now = today(screen, draft.entry)
        except PendingError:
            raise PendingError(widgets.headline(_("Assessing the stock…"))) from None
        limits, why = [now.limit], reason_text(stock, now.reason, now.advice, now.limit)
    ends = dict.fromkeys(quantity(stock, end, "stock") for end in (min(limits), max(limits)))
    quota = _("Quota for {year}: {quota}", year=stock.last_year + 1, quota=" – ".join(ends))
    return widgets.headline(quota, why)


@chart("draft-stock", N_("Stock size on these settings"), _READING, about=_about)
def _stock(screen: Screen, canvas: Canvas) -> Figure:
    return projection.projection_figure(_results(screen), projection.STOCK, canvas, compact=True)


@chart("draft-catch", N_("Catch on these settings"), _READING, about=_about)
def _catch(screen: Screen, canvas: Canvas) -> Figure:
    return projection.projection_figure(_results(screen), projection.CATCH, canvas, compact=True)


@panel("draft-trouble")
def _trouble(screen: Screen) -> Children:
    return controls.trouble_notes(_results(screen))


@panel("draft-table")
def _table(screen: Screen) -> Children:
    stock, results = screen.stock, _results(screen)
    statistics = [statistics_of(stock)[name] for name in controls.usual_statistics(stock)]
    rows = [
        [
            Cell(scenario_text(scenario)) if entry.id == "draft" else entry_cell(entry),
            *(number_cell(s.typical(s(run, screen.period)), s.unit) for s in statistics),
        ]
        for scenario in results.scenarios
        for entry, run in results.cells(scenario)
    ]
    title = _("Medians, {years}", years=period_text(stock, screen.period))
    header = [title, *(statistic_title(stock, s) for s in statistics)]
    return show_table(Table(header, rows, results.note), title)
