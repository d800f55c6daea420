"""Rules that act at estimated control points (Forrest et al. 2018, Figures 3, 11 and 12)."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, two_row_columns
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.style import MUTED
from mse_app.i18n import _
from mse_app.wording import with_unit
from mse_core.numerics.arrays import Array
from mse_core.operating.model import OperatingModel
from mse_core.performance.errors import relative_errors
from mse_core.performance.period import Period
from mse_core.performance.pooling import quantiles
from mse_core.procedure.corners import Corners
from mse_core.run import Run


def rules_figure(
    models: Sequence[OperatingModel],
    corners: Sequence[Mapping[Entry, Corners]],
    canvas: Canvas,
    pools: Sequence[Pool] = (),
) -> Figure:
    """A panel for each scenario, with each rule's corners over that scenario's true zones.

    The scenarios of one of the `pools` share a panel, which then has no zones.
    """
    pools = pools or [Pool.of(model.scenario) for model in models]
    places = {name: place for place, pool in enumerate(pools) for name in pool.weights}
    stock, size = models[0].stock, canvas.font * 0.8
    keys = [entry.key(size, line=True) for entry in corners[0]]
    keys += [marks.line_key(_("True FMSY"), MUTED, "dash", 1.5), *marks.zone_keys()]
    sheet = FigureSheet(
        canvas,
        [pool.title for pool in pools],
        keys=keys,
        x_title=with_unit(stock, _("Spawning stock"), "spawning"),
        y_title=_("Fishing rate (F, per year)"),
        columns=two_row_columns(len(pools)),
        gutter=2.8,
        least_height=10 if canvas.narrow or canvas.printed else 6,
    )
    every = [one for own in corners for one in own.values()]
    right = max(
        *(1.25 * max(c.upper, c.cutoff) for c in every), *(m.reference_points.bmsy for m in models)
    )
    rates = [*(c.rate for c in every), *(m.reference_points.fmsy for m in models)]
    for model, own in zip(models, corners, strict=True):
        panel = places[model.scenario.name]
        alone = pools[panel].only
        up = {"range": marks.span(rates, from_zero=True), "showgrid": False}
        sheet.axes(panel, {"range": [0, right], "showgrid": False}, up)
        if alone:
            marks.shade_zones(sheet, panel, "x", model.zone_edges, [0, right])
        sheet.rule(panel, "y", model.reference_points.fmsy, "dash")
        for entry, one in own.items():
            entry.draw(
                sheet,
                panel,
                marks.rounded([0, one.cutoff, max(one.upper, one.cutoff), right]),
                marks.rounded([0, 0, one.rate, one.rate]),
                "%{x:,.3~r}: %{y:.3~r}",
                line={"color": entry.style.colour, "width": 3 if alone else 1.2},
                marker=entry.style.marker(size) | {"size": [0, size, size, 0], "opacity": 1},
                cliponaxis=False,
            )
    return sheet.figure()


def _error_spreads(runs: Mapping[str, Run], pool: Pool, period: Period) -> dict[str, Spread]:
    """In percent, by the label of what was estimated."""
    found: dict[str, dict[str, Array]] = {}
    for name in pool.weights:
        for error in relative_errors(runs[name], period):
            found.setdefault(error.label, {})[name] = 100 * error.values
    spreads = {}
    for label, own in found.items():
        weights = [pool.weights[name] for name in own]
        middle, low, high = marks.rounded(quantiles([*own.values()], weights, [0.5, 0.05, 0.95]))
        spreads[label] = Spread(middle, low, high, "")
    return spreads


def errors_figure(results: Results, period: Period, canvas: Canvas) -> Figure:
    """Bars hold 9 futures in 10."""
    pools = results.each
    errors = [
        {entry: _error_spreads(results.runs[entry.id], pool, period) for entry in results.drawable}
        for pool in pools
    ]
    labels = list(dict.fromkeys(name for own in errors for found in own.values() for name in found))
    rows = marks.Rows([_(label) for label in labels] or [""], canvas)
    # Panels are tall, so a screen has room for only one row of them.
    columns = canvas.columns(len(errors), len(errors))
    sheet = FigureSheet(
        canvas,
        [pool.name if columns > 4 and not canvas.narrow else pool.title for pool in pools],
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
            spreads = list(found.values())
            ends += [end for spread in spreads for end in (spread.low, spread.high)]
            entry.draw(
                sheet,
                panel,
                [spread.typical for spread in spreads],
                [labels.index(label) + offsets[entry] for label in found],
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
