"""How far each factor of a grid moves a statistic: a bar from the pooled figure to each level's."""

from collections.abc import Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import GHOST, INK, MUTED, SERIES
from mse_app.figures.parts.text import plain, text_width
from mse_app.grid_words import level_text
from mse_app.i18n import _
from mse_app.wording import measure_label, quantity, scale, unit_text, with_unit
from mse_core.performance.factors import Effect
from mse_core.performance.pooling import Measure
from mse_core.stock.description import Stock


def effects_figure(
    stock: Stock, measure: Measure, effects: Sequence[Effect], pooled: float, canvas: Canvas
) -> Figure:
    """The factors come in the order given, and the first is the one in colour."""
    statistic = measure.statistic
    unit, factor = statistic.unit, scale(statistic.unit)
    levels = [(e, level, score.value) for e in effects for level, score in e.levels.items()]
    rows = marks.Rows([level_text(e.factor, level) for e, level, _value in levels], canvas)
    title = with_unit(stock, measure_label(stock, measure), unit)
    title = f"{title}, {marks.which_is_better(statistic)}"
    sheet = FigureSheet(
        canvas,
        [" "],
        x_title=unit_text(stock, unit) if canvas.narrow else title,
        gutter=rows.gutter,
        least_height=rows.height(1.5),
    )
    values = [pooled * factor, *(value * factor for _effect, _level, value in levels)]
    # Room for a figure beyond the furthest dot on each side
    room = 15 + max(
        text_width(quantity(stock, value, unit), canvas.font) for *_rest, value in levels
    )
    across = marks.span(values, pad=room / max(sheet.boxes[0].width - 2 * room, room / 2))
    sheet.axes(0, {"range": across, "showgrid": False}, rows.axis() | {"showgrid": False})
    for row, (effect, _level, value) in enumerate(levels):
        colour = SERIES[0][0] if effect is effects[0] else GHOST.colour
        text, right = plain(quantity(stock, value, unit)), value >= pooled
        ends = marks.rounded([pooled * factor, value * factor])
        dot = {"color": colour, "size": [0, canvas.font], "opacity": 1}
        sheet.add(0, ends, [row, row], line={"color": colour, "width": 6}, marker=dot)
        beside: Spec = {
            "xanchor": "left" if right else "right",
            "xshift": (1 if right else -1) * 10,
        }
        sheet.label(0, text, ends[1], row, font={"size": canvas.font, "color": INK}, **beside)
        if row and effect is not levels[row - 1][0]:
            sheet.rule(0, "y", row - 0.5)
    sheet.rule(0, "x", pooled * factor, "solid")
    whole = plain(_("Whole grid: {value}", value=quantity(stock, pooled, unit)))
    look = {"size": canvas.font, "color": MUTED}
    sheet.label(0, whole, pooled * factor, 1, edge="y", yanchor="bottom", font=look)
    return sheet.figure()
