"""The stock against its reference points, through time."""

import dash

from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.status import kobe_figure, zones_figure
from mse_app.i18n import _
from mse_app.ui.doubts import reading_warning
from mse_app.ui.results import HighlightedResults
from mse_app.ui.selection import Procedures, Scenarios, procedure_picker
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/zones", name=N_("Zones"), order=44, tab="compare")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("zone-procedures", "row"),
        chart_slot("zones", 530),
        chart_slot("kobe", 600),
        panel_slot("zone-reading"),
        bar="period-bar",
    )


panel("zone-procedures")(procedure_picker)


@panel("zone-reading")
def _reading(scenarios: Scenarios, procedures: Procedures) -> Children:
    return reading_warning(scenarios, procedures.highlighted)


@chart("zones", N_("Time in each zone"), N_("The less of the hatched Critical zone, the better."))
def _zones(results: HighlightedResults, canvas: Canvas) -> Figure:
    return zones_figure(results, canvas)


def _about(stock: Stock, period: Period) -> str:
    return _("The paths end in {year}.", year=period.calendar(stock)[1])


@chart(
    "kobe",
    N_("Kobe plot"),
    N_("Each line is a typical path, ending at its marker. Dots are single futures at that end."),
    about=_about,
)
def _kobe(results: HighlightedResults, period: Period, canvas: Canvas) -> Figure:
    return kobe_figure(results, period, canvas)
