"""Stock, catch and catch rate through time."""

import dash

from mse_app.figures import projection
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import ahead
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.results import HighlightedResults
from mse_app.ui.selection import Procedures, procedure_picker
from mse_app.ui.shell import frame, under_chart
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot, shown_when
from mse_app.ui.view import View
from mse_core.messages import N_

dash.register_page(
    __name__,
    path="/projections",
    name=N_("Through time"),
    order=42,
    tab="compare",
)

_CHARTS = {
    "stock-projection": projection.STOCK.label,
    "catch-projection": projection.CATCH.label,
    "catch-rate-projection": projection.CATCH_RATE.label,
}
_SINGLES = ("0", "1", "3", "10")
_READING = N_("Thick lines are medians. Bands and bars hold 9 futures in 10.")


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("projection-controls", "row"),
        *(shown_when("ahead", name, list(_CHARTS), chart_slot(name)) for name in _CHARTS),
        under_chart("projection-trouble", live=True),
    )


@panel("projection-controls")
def _controls(view: View, procedures: Procedures) -> Children:
    options = {count: count for count in _SINGLES}
    return [
        widgets.segments(view, "ahead", _("Chart"), widgets.translated(_CHARTS)),
        procedure_picker(procedures),
        widgets.select("singles", _("Single futures"), options, view.one("singles", _SINGLES)),
    ]


def _draw(
    view: View, results: HighlightedResults, what: projection.Trajectory, canvas: Canvas
) -> Figure:
    singles = int(view.one("singles", _SINGLES))
    return projection.projection_figure(results, [what], canvas, singles=singles)


def _stock_finding(results: HighlightedResults) -> str:
    return ahead.ending(results, projection.STOCK)


@chart("stock-projection", N_("Stock size ahead"), _READING, finding=_stock_finding)
def _stock(view: View, results: HighlightedResults, canvas: Canvas) -> Figure:
    return _draw(view, results, projection.STOCK, canvas)


def _catch_finding(results: HighlightedResults) -> str:
    return ahead.lowest_catch(results, projection.CATCH)


@chart("catch-projection", N_("Catch ahead"), _READING, finding=_catch_finding)
def _catch(view: View, results: HighlightedResults, canvas: Canvas) -> Figure:
    return _draw(view, results, projection.CATCH, canvas)


def _catch_rate_finding(results: HighlightedResults) -> str:
    return ahead.ending(results, projection.CATCH_RATE)


@chart("catch-rate-projection", N_("Catch rate ahead"), _READING, finding=_catch_rate_finding)
def _catch_rate(view: View, results: HighlightedResults, canvas: Canvas) -> Figure:
    return _draw(view, results, projection.CATCH_RATE, canvas)


@panel("projection-trouble")
def _trouble(results: HighlightedResults) -> Children:
    return trouble_notes(results)
