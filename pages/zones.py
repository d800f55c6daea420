"""The stock against its reference points, through time."""

import dash

from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.status import kobe_figure, zones_figure
from mse_app.i18n import _
from mse_app.ui import controls
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_core.messages import N_

dash.register_page(__name__, path="/zones", name=N_("Zones"), order=52, tab="projections")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("zone-procedures", "row"),
        chart_slot("zones", 530),
        chart_slot("kobe", 600),
        panel_slot("zone-reading"),
        bar="period-bar",
    )


panel("zone-procedures")(controls.procedure_picker)
panel("zone-reading")(lambda screen: controls.reading_warning(screen, screen.highlighted))


@chart("zones", N_("Time in each zone"), N_("The less of the hatched Critical zone, the better."))
def _zones(screen: Screen, canvas: Canvas) -> Figure:
    return zones_figure(screen.results(screen.highlighted), canvas)


@chart(
    "kobe",
    N_("Kobe plot"),
    N_("Each line is a typical path, ending at its marker. Dots are single futures at that end."),
    about=lambda screen: _(
        "The paths end in {year}.", year=screen.period.calendar(screen.stock)[1]
    ),
)
def _kobe(screen: Screen, canvas: Canvas) -> Figure:
    return kobe_figure(screen.results(screen.highlighted), screen.period, canvas)
