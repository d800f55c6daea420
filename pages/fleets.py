"""What the procedures mean for one fleet: its landings, and the fish that it puts back."""

from dataclasses import replace

import dash
from dash import html

from mse_app.figures.fleets import fleet_trajectory
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.projection import projection_figure
from mse_app.i18n import _
from mse_app.tables.fleets import by_procedure
from mse_app.tables.release_readings import readings_table
from mse_app.tables.table import Table
from mse_app.ui import controls, widgets
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_core.advice.release_readings import both_readings, depends_on_reading, without_levers
from mse_core.messages import N_

dash.register_page(__name__, path="/fleets", name=N_("Fleets"), order=53, tab="projections")

# A person's own choice, which stays while they follow the facilitator
_FLEET = "my.fleet"
# No fleet's word can start like this.
_ALL = "_all"
_READING = N_("Lines are medians, and bands hold 9 futures in 10.")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("fleet-choice", "row"),
        table_slot("fleet-outcomes"),
        table_slot("release-readings"),
        panel_slot("fleet-procedures", "row"),
        chart_slot("fleet-landings", 255),
        chart_slot("fleet-releases", 255),
        bar="period-bar",
    )


def _options(screen: Screen) -> dict[str, str]:
    labels = {word: _(label) for word, label in screen.stock.fleet_labels.items()}
    return {_ALL: _("All fleets")} | (labels if len(labels) > 1 else {})


def _word(screen: Screen) -> str | None:
    chosen = screen.view.one(_FLEET, _options(screen))
    return None if chosen == _ALL else chosen


def _about(screen: Screen) -> str:
    return _options(screen)[_word(screen) or _ALL] + "."


@panel("fleet-choice")
def _choice(screen: Screen) -> Children:
    options = _options(screen)
    if len(options) == 1:
        return html.P(_("One fleet takes the whole quota, so these are the fishery's totals."))
    return widgets.select(_FLEET, _("Your fleet"), options, _word(screen) or _ALL)


panel("fleet-procedures")(controls.procedure_picker)


@table(
    "fleet-outcomes", N_("What each procedure means for the fleet"), by_period=True, about=_about
)
def _outcomes(screen: Screen) -> Table:
    return by_procedure(screen.results(screen.entries), screen.period, _word(screen))


def _with_levers(screen: Screen) -> list[Entry]:
    return [entry for entry in screen.entries if depends_on_reading(screen.stock, entry.procedure)]


@table(
    "release-readings",
    N_("Gain or loss against today's fishing, by how many released fish die"),
    by_period=True,
    applies=lambda screen: bool(_with_levers(screen)),
)
def _readings(screen: Screen) -> Table:
    entries = _with_levers(screen)
    twins = {
        entry.id: replace(
            entry,
            id=f"{entry.id} today",
            name=_("{name}, fished as today", name=entry.name),
            procedure=without_levers(entry.procedure),
        )
        for entry in entries
    }
    readings = [
        screen.partial([*entries, *twins.values()], scenarios).levelled()
        for scenarios in both_readings(screen.scenarios)
    ]
    if not all(results.ready for results in readings):
        raise PendingError
    return readings_table(readings, twins, screen.period)


def _draw(screen: Screen, fate: str, canvas: Canvas) -> Figure:
    what = fleet_trajectory(fate, _word(screen))
    return projection_figure(screen.results(screen.highlighted), what, canvas)


@chart("fleet-landings", N_("The fleet's landings ahead"), _READING, about=_about)
def _landings(screen: Screen, canvas: Canvas) -> Figure:
    return _draw(screen, "landings", canvas)


@chart(
    "fleet-releases",
    N_("The fleet's releases ahead"),
    _READING,
    about=_about,
    applies=lambda screen: bool(screen.stock.size_limit),
)
def _releases(screen: Screen, canvas: Canvas) -> Figure:
    return _draw(screen, "releases", canvas)
