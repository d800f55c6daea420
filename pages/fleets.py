"""What the procedures mean for one fleet: its landings, and the fish that it puts back."""

from dataclasses import replace

import dash
from dash import html

from mse_app.figures.fleets import fleet_trajectory
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.projection import projection_figure
from mse_app.findings import ahead, standings
from mse_app.i18n import _
from mse_app.tables.fleets import by_procedure
from mse_app.tables.release_readings import readings_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.doubts import reading_warning
from mse_app.ui.fleet import OwnFleet, fleet_caption
from mse_app.ui.results import HighlightedResults, KeptResults, PendingError, Simulator
from mse_app.ui.selection import Procedures, Scenarios, procedure_picker
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot, shown_when
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_core.advice.release_readings import both_readings, depends_on_reading, without_levers
from mse_core.messages import N_
from mse_core.performance.fleet_statistics import fate_statistic
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/fleets", name=N_("Fleets"), order=45, tab="compare")

_PART = "fleet.part"
_PARTS = {"table": N_("Table"), "landings": N_("Landings"), "releases": N_("Releases")}
_READING = N_("Thick lines are medians. Bands and bars hold 9 futures in 10.")


def layout(**_query: object) -> Children:
    controls = ("fleet-part", "fleet-choice", "fleet-procedures")
    parts = list(_PARTS)
    return frame(
        __name__,
        html.Div([panel_slot(name, "row") for name in controls], className="row"),
        shown_when(
            _PART, "table", parts, table_slot("fleet-outcomes"), table_slot("release-readings")
        ),
        shown_when(_PART, "landings", parts, chart_slot("fleet-landings")),
        shown_when(_PART, "releases", parts, chart_slot("fleet-releases")),
        under_chart("fleet-reading"),
        bar="period-bar",
    )


@panel("fleet-choice")
def _choice(fleet: OwnFleet) -> Children:
    if (picker := fleet.picker()) is None:
        return html.P(_("One fleet takes the whole quota, so these are the fishery's totals."))
    return picker


@panel("fleet-part")
def _part(view: View, stock: Stock) -> Children:
    # The choice may have been made for another stock, and then needs a way back.
    releases = _has_size_limit(stock) or view.one(_PART, _PARTS) == "releases"
    parts = {name: _(label) for name, label in _PARTS.items() if releases or name != "releases"}
    return widgets.segments(view, _PART, _("Show"), parts)


@panel("fleet-procedures")
def _procedures(view: View, procedures: Procedures) -> Children:
    """The table has every rule."""
    return None if view.one(_PART, _PARTS) == "table" else procedure_picker(procedures)


@panel("fleet-reading")
def _reading(view: View, scenarios: Scenarios, procedures: Procedures) -> Children:
    """The table says the same in its footnote."""
    charted = view.one(_PART, _PARTS) != "table"
    return reading_warning(scenarios, procedures.highlighted) if charted else None


def _outcomes_finding(fleet: OwnFleet, results: KeptResults, period: Period) -> str:
    return standings.by_rule(results, Measure(fate_statistic("landings", fleet.word), period))


@table(
    "fleet-outcomes",
    N_("What each rule means for the fleet"),
    by_period=True,
    about=fleet_caption,
    finding=_outcomes_finding,
)
def _outcomes(fleet: OwnFleet, results: KeptResults, period: Period) -> Table:
    return by_procedure(results, period, fleet.word)


def _with_levers(stock: Stock, procedures: Procedures) -> list[Entry]:
    return [entry for entry in procedures.kept if depends_on_reading(stock, entry.procedure)]


def _has_levers(stock: Stock, procedures: Procedures) -> bool:
    return bool(_with_levers(stock, procedures))


def _fished_as_today(entry: Entry) -> Entry:
    name, procedure = _("{name}, fished as today", name=entry.name), without_levers(entry.procedure)
    return replace(entry, id=f"{entry.id} today", name=name, procedure=procedure)


@table(
    "release-readings",
    N_("Gain or loss against today's fishing, by how many released fish die"),
    by_period=True,
    applies=_has_levers,
)
def _readings(
    stock: Stock, scenarios: Scenarios, procedures: Procedures, simulator: Simulator, period: Period
) -> Table:
    entries = _with_levers(stock, procedures)
    twins = {entry.id: _fished_as_today(entry) for entry in entries}
    readings = [
        simulator.partial([*entries, *twins.values()], variants).levelled()
        for variants in both_readings(scenarios.in_use)
    ]
    if not all(results.ready for results in readings):
        raise PendingError
    return readings_table(readings, twins, period)


def _landings_finding(fleet: OwnFleet, results: HighlightedResults) -> str:
    return ahead.lowest_catch(results, fleet_trajectory("landings", fleet.word))


@chart(
    "fleet-landings",
    N_("The fleet's landings ahead"),
    _READING,
    about=fleet_caption,
    finding=_landings_finding,
)
def _landings(fleet: OwnFleet, results: HighlightedResults, canvas: Canvas) -> Figure:
    return projection_figure(results, [fleet_trajectory("landings", fleet.word)], canvas)


def _has_size_limit(stock: Stock) -> bool:
    return bool(stock.size_limit)


def _releases_finding(fleet: OwnFleet, results: HighlightedResults) -> str:
    return ahead.ending(results, fleet_trajectory("releases", fleet.word))


@chart(
    "fleet-releases",
    N_("The fleet's releases ahead"),
    _READING,
    about=fleet_caption,
    applies=_has_size_limit,
    finding=_releases_finding,
)
def _releases(fleet: OwnFleet, results: HighlightedResults, canvas: Canvas) -> Figure:
    return projection_figure(results, [fleet_trajectory("releases", fleet.word)], canvas)
