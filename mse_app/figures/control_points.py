"""Rules that act at estimated control points (Forrest et al. 2018, Figures 3, 11 and 12)."""

from collections.abc import Mapping, Sequence

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, two_row_columns
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.style import MUTED
from mse_app.i18n import _
from mse_app.wording import scenario_text, with_unit
from mse_core.operating.model import OperatingModel
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.procedure.corners import Corners


def rules_figure(
    models: Sequence[OperatingModel], corners: Sequence[Mapping[Entry, Corners]], canvas: Canvas
) -> Figure:
    """A panel for each scenario, with each rule's corners over that scenario's true zones."""
    stock, size = models[0].stock, canvas.font * 0.8
    keys = [entry.key(size, line=True) for entry in corners[0]]
    keys += [marks.line_key(_("True FMSY"), MUTED, "dash", 1.5), *marks.zone_keys()]
    sheet = FigureSheet(
        canvas,
        [scenario_text(model.scenario) for model in models],
        keys=keys,
        x_title=with_unit(stock, _("Spawning stock"), "spawning"),
        y_title=_("Fishing rate (F, per year)"),
        columns=two_row_columns(len(models)),
        gutter=2.8,
        least_height=10 if canvas.narrow or canvas.printed else 6,
    )
    every = [one for own in corners for one in own.values()]
    right = max(
        *(1.25 * max(c.upper, c.cutoff) for c in every), *(m.reference_points.bmsy for m in models)
    )
    rates = [*(c.rate for c in every), *(m.reference_points.fmsy for m in models)]
    for panel, (model, own) in enumerate(zip(models, corners, strict=True)):
        up = {"range": marks.span(rates, from_zero=True), "showgrid": False}
        sheet.axes(panel, {"range": [0, right], "showgrid": False}, up)
        marks.shade_zones(sheet, panel, "x", model.zone_edges, [0, right])
        sheet.rule(panel, "y", model.reference_points.fmsy, "dash")
        for entry, one in own.items():
            entry.draw(
                sheet,
                panel,
                marks.rounded([0, one.cutoff, max(one.upper, one.cutoff), right]),
                marks.rounded([0, 0, one.rate, one.rate]),
                "%{x:,.3~r}: %{y:.3~r}",
                line={"color": entry.style.colour, "width": 3},
                marker=entry.style.marker(size) | {"size": [0, size, size, 0], "opacity": 1},
                cliponaxis=False,
            )
    return sheet.figure()


def errors_figure(results: Results, period: Period, canvas: Canvas) -> Figure:
    """Bars hold 9 futures in 10."""
    errors = [
        {entry: relative_errors(run, period) for entry, run in results.cells(scenario)}
        for scenario in results.scenarios
    ]
    labels = list(dict.fromkeys(e.label for own in errors for found in own.values() for e in found))
    rows = marks.Rows([_(label) for label in labels] or [""], canvas)
    # Panels are tall, so a screen has room for only one row of them.
    columns = canvas.columns(len(errors), len(errors))
    sheet = FigureSheet(
        canvas,
        [s.name for s in results.scenarios]
        if columns > 4 and not canvas.narrow
        else results.titles,
        columns=columns,
        keys=[entry.key(canvas.font * 0.8) for entry in results.entries],
        x_title=_("Error of the estimate (% of the true value); above 0 is too high"),
        gutter=rows.gutter,
        least_height=rows.height(0.45 * len(results.entries)),
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    ends = [-5.0, 5.0]
    offsets = dict(zip(results.entries, marks.side_by_side(len(results.entries)), strict=True))
    for panel, own in enumerate(errors):
        for entry, found in own.items():
            quantiles = [100 * np.quantile(error.values, [0.5, 0.05, 0.95]) for error in found]
            spreads = [
                Spread(middle, low, high, "") for middle, low, high in map(marks.rounded, quantiles)
            ]
            ends += [end for spread in spreads for end in (spread.low, spread.high)]
            entry.draw(
                sheet,
                panel,
                [spread.typical for spread in spreads],
                [labels.index(error.label) + offsets[entry] for error in found],
                "%{x:+.0f}%",
                marker=entry.style.marker(canvas.font * 0.65),
                error_x=error_bars(spreads, entry.style.colour),
            )
    for panel in range(len(errors)):
        up = rows.axis() | {"showgrid": False}
        # In a narrow panel, 0 would otherwise be the only tick.
        ticks = {"nticks": 4} if columns > 4 else {}
        sheet.axes(panel, {"range": marks.span(ends)} | ticks, up)
        sheet.rule(panel, "x", 0, "solid")
        for place in range(1, len(labels)):
            sheet.rule(panel, "y", place - 0.5)
    return sheet.figure()
