"""Each rule's revenue, profit, years at a loss and net present value, side by side."""

import math
from collections.abc import Mapping

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.text import plain, shortened, text_width
from mse_app.i18n import _
from mse_app.money_words import money_figure
from mse_app.wording import quantity, scale, worst_text
from mse_core.performance.pooling import Measure

_LOSS = "#f9dcd8"


def livelihood_figure(
    results: Results,
    measures: Mapping[str, Measure],
    weights: Mapping[str, float],
    met: Mapping[str, bool],
    canvas: Canvas,
) -> Figure:
    """`measures` are by their panels' titles. Bars hold 9 futures in 10, and losses are shaded."""
    entries, failing = results.drawable, not all(met.values())
    names = ["✗ " * (not met.get(e.id, True)) + shortened(e.name, 60) for e in entries]
    rows, unseen = marks.Rows(names, canvas), {"marker": {"color": "rgba(0,0,0,0)"}}
    keys = [(_("Worst scenario"), marks.worst_marks())] * (len(weights) > 1)
    sheet = FigureSheet(
        canvas,
        list(measures),
        keys=keys + [(_("A name with ✗ fails an objective"), unseen)] * failing,
        columns=2 if canvas.printed else 4,
        gutter=rows.gutter,
        least_height=rows.height(),
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    for panel, measure in enumerate(measures.values()):
        across = _draw_panel(sheet, panel, results, measure, weights)
        sheet.axes(panel, across, rows.axis())
    return sheet.figure()


def _draw_panel(
    sheet: FigureSheet, panel: int, results: Results, measure: Measure, weights: Mapping[str, float]
) -> Spec:
    """Returns its horizontal axis, which leaves room at the right for each typical value."""
    stock, unit, ends, labels = results.stock, measure.statistic.unit, [], []
    for row, entry in enumerate(results.drawable):
        runs, style = results.runs[entry.id], entry.style
        spread = Spread.pooled(stock, measure, runs, weights, 0.9)
        if len(weights) > 1:
            name, worst = measure.worst(runs, weights)
            ends.append(worst * scale(unit))
            words = [plain(worst_text(stock, name, worst, unit))]
            entry.draw(sheet, panel, ends[-1:], [row], "%{text}", text=words, **marks.worst_marks())
        bars = error_bars([spread], style.colour)
        look: Spec = {"marker": style.marker(sheet.font), "error_x": bars, "cliponaxis": False}
        entry.draw(sheet, panel, [spread.typical], [row], "%{text}", text=[spread.text], **look)
        ends += [spread.low, spread.high]
        share = quantity(stock, float(f"{spread.typical:.2g}"), "points")
        labels.append(money_figure(spread.typical) if unit == "money" else share)
    for row, text in enumerate(labels):
        sheet.label(panel, f"<b>{text}</b>", 1, row, edge="x", xanchor="right", bgcolor="white")
    low, high = marks.span(ends, from_zero=True)
    if min(ends) < 0:
        sheet.band(panel, "x", low, 0, _LOSS)
    width = sheet.boxes[panel].width
    room = min(max(text_width(text, sheet.font) for text in labels) / width, 0.6)
    ticks = max(int(width * (1 - room) / sheet.font / 3), 2)
    return {"range": [low, low + (high - low) / (1 - room)], **_ticks(low, high, ticks)}


def _ticks(low: float, high: float, most: int) -> Spec:
    """Round values that stop where the marks do, so that none stands under the labels.

    Zero alone would give no scale, so there are two at least.
    """
    least = (high - low) / most
    power = 10 ** math.floor(math.log10(least))

    def every(step: float) -> list[float]:
        return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]

    steps = [power * one for one in (0.5, 1, 2, 5, 10) if len(every(power * one)) > 1]
    return {"tickvals": every(next((step for step in steps if step >= least), steps[-1]))}
