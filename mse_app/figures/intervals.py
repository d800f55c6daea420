"""Dots with ranges: statistics by procedure and scenario (Figures 11, 12 and 15), or by stress."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.text import joined, plain, wrap
from mse_app.wording import scale, statistic_title, worst_text
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock


def intervals_figure(
    results: Results, statistics: Sequence[Statistic], period: Period, canvas: Canvas
) -> Figure:
    """A panel for each statistic, with the scenarios side by side. Bars hold 9 futures in 10."""
    stock, pools = results.stock, results.each
    crowd = len(results.entries) * len(pools)
    columns = 1 if crowd > 120 else 2 if crowd > 60 or len(statistics) == 4 else 3
    columns = 1 if canvas.narrow else canvas.columns(columns, len(statistics))
    room = canvas.width / columns / len(pools) * (0.85 if results.grouping.levels else 0.6)
    names = [wrap(pool.name, room, canvas.font) for pool in pools]
    sheet = FigureSheet(
        canvas,
        _titles(stock, statistics),
        keys=[entry.key(canvas.font * 0.8) for entry in results.entries],
        columns=columns,
        foot=0.6 + 1.3 * max(map(len, names)),
        least_height=8 if canvas.narrow or canvas.printed else 4.5,
        side_legend=columns < 3,
        note=results.note,
    )
    groups = [(results, pool.weights) for pool in pools]
    size = min(max(sheet.boxes[0].width / crowd, 6), canvas.font * 0.85)
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(joined, names))}
    for panel, statistic in enumerate(statistics):
        limits = _draw_dots(sheet, panel, "yx", results, groups, statistic, period, size)
        across = ticks | {"showgrid": False, "range": [-0.5, len(names) - 0.5]}
        sheet.axes(panel, across, {"range": limits})
    return sheet.figure()


def stress_figure(
    conditions: Mapping[str, Results],
    statistics: Sequence[Statistic],
    period: Period,
    canvas: Canvas,
) -> Figure:
    """A row for each condition, with the futures of all its scenarios pooled.

    A risk also gets a mark for its worst scenario.
    """
    first, rows = next(iter(conditions.values())), marks.Rows(list(conditions), canvas)
    risks = [s for s in statistics if s.is_risk and len(first.scenarios) > 1]
    keys = [entry.key(canvas.font * 0.8) for entry in first.entries]
    sheet = FigureSheet(
        canvas,
        _titles(first.stock, statistics),
        keys=keys + [marks.worst_key()] * bool(risks),
        gutter=rows.gutter,
        least_height=rows.height(0.75 * len(first.entries)),
        shared_y=True,
        side_legend=False,
        note=min(conditions.values(), key=lambda results: results.ready).note,
    )
    groups = [(results, results.weights) for results in conditions.values()]
    for panel, statistic in enumerate(statistics):
        limits = _draw_dots(sheet, panel, "xy", first, groups, statistic, period, canvas.font * 0.8)
        if statistic in risks:
            worst = _draw_worst(sheet, panel, list(conditions.values()), statistic, period)
            limits[1] = max(limits[1], marks.span(worst, from_zero=True)[1])
        up = rows.axis() | {"showgrid": False}
        sheet.axes(panel, {"range": limits}, up)
    return sheet.figure()


def _draw_worst(
    sheet: FigureSheet,
    panel: int,
    conditions: Sequence[Results],
    statistic: Statistic,
    period: Period,
) -> list[float]:
    """Returns the values that were drawn."""
    stock, entries, drawn = conditions[0].stock, conditions[0].entries, []
    pick = min if statistic.higher_is_better else max
    for entry, offset in zip(entries, marks.side_by_side(len(entries)), strict=True):
        found = {
            place + offset: pick((statistic(run, period).mean(), n) for n, run in runs.items())
            for place, results in enumerate(conditions)
            if (runs := results.runs[entry.id])
        }
        values = [float(value) * scale(statistic.unit) for value, _name in found.values()]
        entry.draw(
            sheet,
            panel,
            values,
            list(found),
            "%{text}",
            text=[
                plain(worst_text(stock, n, value, statistic.unit)) for value, n in found.values()
            ],
            cliponaxis=False,
            **marks.worst_marks(entry.style.colour),
        )
        drawn += values
    return drawn


def _titles(stock: Stock, statistics: Sequence[Statistic]) -> list[str]:
    return [f"{statistic_title(stock, s)}, {marks.which_is_better(s)}" for s in statistics]


def _draw_dots(
    sheet: FigureSheet,
    panel: int,
    axes: str,
    results: Results,
    groups: Sequence[tuple[Results, Mapping[str, float]]],
    statistic: Statistic,
    period: Period,
    size: float,
) -> list[float]:
    """`axes` names the axis of the values, then that of the groups. Returns the values' range."""
    ends = []
    measure, offsets = Measure(statistic, period), marks.side_by_side(len(results.entries))
    for entry, offset in zip(results.entries, offsets, strict=True):
        spreads = {
            place + offset: Spread.pooled(results.stock, measure, runs, weights, 0.9)
            for place, (own, weights) in enumerate(groups)
            if (runs := own.runs[entry.id])
        }
        ends += [end for spread in spreads.values() for end in (spread.low, spread.high)]
        values, places = [spread.typical for spread in spreads.values()], list(spreads)
        x, y = (values, places) if axes == "xy" else (places, values)
        look: Spec = {
            f"error_{axes[0]}": error_bars(list(spreads.values()), entry.style.colour),
            "marker": entry.style.marker(size),
            "text": [spread.text for spread in spreads.values()],
        }
        entry.draw(sheet, panel, x, y, "%{text}", cliponaxis=False, **look)
    for place in range(1, len(groups)):
        sheet.rule(panel, axes[1], place - 0.5)
    if min(ends, default=0) < 0:
        sheet.rule(panel, axes[0], 0, "solid")
    return marks.span(ends, from_zero=True)
