"""The stock against its reference points, through time."""

import dash

from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.status import kobe_figure, zones_figure
from mse_app.findings import ahead
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.doubts import reading_warning
from mse_app.ui.results import HighlightedResults
from mse_app.ui.selection import Procedures, Scenarios, procedure_picker
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot, shown_when
from mse_app.ui.view import View
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/zones", name=N_("Zones"), order=44, tab="compare")

_CHARTS = {"zones": N_("Time in each zone"), "kobe": N_("Kobe plot")}


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("zone-procedures", "row"),
        *(shown_when("status", name, list(_CHARTS), chart_slot(name)) for name in _CHARTS),
        under_chart("zone-reading"),
        bar="period-bar",
    )


@panel("zone-procedures")
def _controls(view: View, procedures: Procedures) -> Children:
    charts = widgets.segments(view, "status", _("Chart"), widgets.translated(_CHARTS))
    return [charts, procedure_picker(procedures)]


@panel("zone-reading")
def _reading(scenarios: Scenarios, procedures: Procedures) -> Children:
    return reading_warning(scenarios, procedures.highlighted)


def _zones_finding(results: HighlightedResults) -> str:
    return ahead.critical(results)


@chart(
    "zones",
    _CHARTS["zones"],
    N_("The less of the hatched Critical zone, the better."),
    finding=_zones_finding,
)
def _zones(results: HighlightedResults, canvas: Canvas) -> Figure:
    return zones_figure(results, canvas)


def _about(stock: Stock, period: Period) -> str:
    return _("The paths end in {year}.", year=period.calendar(stock)[1])


def _kobe_finding(results: HighlightedResults, period: Period) -> str:
    return ahead.overfishing(results, period)


@chart(
    "kobe",
    _CHARTS["kobe"],
    N_("Each line is a typical path, ending at its marker. Dots are single futures at that end."),
    about=_about,
    finding=_kobe_finding,
)
def _kobe(results: HighlightedResults, period: Period, canvas: Canvas) -> Figure:
    return kobe_figure(results, period, canvas)
