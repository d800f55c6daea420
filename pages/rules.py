"""Reference-point rules side by side, and how far their assessments miss."""

from typing import NewType

import dash
from dash import html

from mse_app.features.explore.today import Assessments
from mse_app.figures.control_points import errors_figure, rules_figure
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import control_points
from mse_app.i18n import _
from mse_app.tables.listing import corner_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Procedures, Scenarios
from mse_app.ui.shell import frame
from mse_app.ui.slots import (
    Children,
    Reply,
    action,
    chart,
    chart_slot,
    panel,
    panel_slot,
    provider,
    shown_when,
)
from mse_app.ui.tables import table, table_slot
from mse_app.ui.terms import linked
from mse_app.ui.view import View
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept
from mse_core.messages import N_, InputError
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.performance.period import Period
from mse_core.procedure.corners import Corners, true_corners
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import unavailable
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/rules", name=N_("Control points"), order=46, tab="compare")

# Each scenario's model, and the control points of each rule in it
_Corners = NewType("_Corners", tuple[list[OperatingModel], list[dict[Entry, Corners]]])

_SOURCES = {"true": N_("With a perfect assessment"), "fitted": N_("As assessed today")}
_PART = "rules.part"
_PARTS = {"rules": N_("Rules"), "table": N_("Table"), "errors": N_("Assessment errors")}


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("rules-controls", "row"),
        shown_when(_PART, "rules", list(_PARTS), chart_slot("rules")),
        shown_when(_PART, "table", list(_PARTS), table_slot("control-points")),
        shown_when(_PART, "errors", list(_PARTS), chart_slot("assessment-errors")),
        bar="period-bar",
    )


def _entries(procedures: Procedures) -> list[Entry]:
    return [entry for entry in procedures.kept if entry.procedure.kind.control_points]


def _has_rules(procedures: Procedures) -> bool:
    return bool(_entries(procedures))


def _sources(stock: Stock) -> list[str]:
    """Without a history there is nothing to assess."""
    return list(_SOURCES) if stock.has_history else ["true"]


def _source(view: View, stock: Stock) -> str:
    return view.one("corners", _sources(stock))


@panel("rules-controls")
def _controls(view: View, stock: Stock, procedures: Procedures) -> Children:
    if not _has_rules(procedures):
        return widgets.card(
            _("Reference-point rules"),
            _(
                "Canadian and US policy point to rules that cut fishing at estimated control "
                "points. This workshop has none yet."
            ),
            widgets.button(_("Add the rules"), "add-rules"),
        )
    parts = widgets.segments(view, _PART, _("Show"), widgets.translated(_PARTS))
    if view.one(_PART, _PARTS) == "errors":
        return parts
    sources = {name: _(_SOURCES[name]) for name in _sources(stock)}
    note = _("Control points are where a rule acts. Reference points are what it is judged by.")
    source = widgets.select("corners", _("Control points"), sources, _source(view, stock))
    return [parts, source, html.Span(linked(note), className="muted")]


@action("add-rules")
def _add(editor: Editor) -> Reply:
    def add(workshop: Workshop) -> Workshop:
        stock = workshop.stock
        for kind in (k for k in KINDS.values() if k.control_points and not unavailable(stock, k)):
            workshop = workshop.put(Kept(serial=workshop.next_serial(Kept), procedure=kind.name))
        return workshop

    editor.change(add)
    return Reply()


@provider
def _corners(
    view: View, stock: Stock, scenarios: Scenarios, procedures: Procedures, assessments: Assessments
) -> _Corners:
    entries, fitted = _entries(procedures), _source(view, stock) == "fitted"
    found = assessments.corners([entry.procedure for entry in entries] if fitted else [])

    def find(model: OperatingModel, entry: Entry) -> Corners:
        if not fitted:
            return true_corners(stock, model.scenario, entry.procedure)
        if (corners := found[entries.index(entry)]) is None:
            raise InputError(
                "The assessment failed on this stock's data, so it gives no control points."
            )
        return corners

    models = [operating_model(stock, scenario) for scenario in scenarios.in_use]
    return _Corners((models, [{entry: find(m, entry) for entry in entries} for m in models]))


def _about(view: View, stock: Stock) -> str:
    return _(_SOURCES[_source(view, stock)]) + "."


def _rules_finding(stock: Stock, corners: _Corners) -> str:
    return control_points.closures(stock, corners[1])


@chart(
    "rules",
    N_("The rules together"),
    N_("Markers are each rule's control points. Zones come from the true reference points."),
    simulated=False,
    applies=_has_rules,
    about=_about,
    finding=_rules_finding,
)
def _rules(corners: _Corners, scenarios: Scenarios, canvas: Canvas) -> Figure:
    return rules_figure(*corners, canvas, scenarios.each)


@table("control-points", N_("Control points"), simulated=False, applies=_has_rules, about=_about)
def _table(corners: _Corners, scenarios: Scenarios) -> Table:
    return corner_table(*corners, scenarios.each)


def _errors_finding(procedures: Procedures, simulator: Simulator, period: Period) -> str:
    return control_points.stock_errors(simulator.results(_entries(procedures)), period)


@chart(
    "assessment-errors",
    N_("How far the assessments miss"),
    N_("Markers are typical futures. Bars hold 9 futures in 10. Nearer to 0 is better."),
    by_period=True,
    finding=_errors_finding,
    applies=_has_rules,
)
def _errors(procedures: Procedures, simulator: Simulator, period: Period, canvas: Canvas) -> Figure:
    return errors_figure(simulator.results(_entries(procedures)), period, canvas)
