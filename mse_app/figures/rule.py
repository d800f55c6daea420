"""The shape of a harvest rule, with today's status and next year's quota on it."""

import numpy as np

from mse_app.figures.parts.marks import rounded, span
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, message_figure
from mse_app.figures.parts.style import INK, see_through
from mse_app.figures.parts.text import plain
from mse_app.i18n import _
from mse_app.wording import quantity, scale, status_label, with_unit
from mse_core.parameter import Values
from mse_core.procedure.procedure import slider_range
from mse_core.stock.description import Stock


def rule_figure(
    stock: Stock, entry: Entry, values: Values, status: float | None, label: str, canvas: Canvas
) -> Figure:
    """`values` come from `drawn_values`. `label` is written at the stock's estimated `status`."""
    kind = entry.procedure.kind
    if (shape := kind.shape) is None:
        return message_figure(canvas, _(kind.explanation))
    x_title = status_label(stock, shape)
    if shape.status_unit != "%":
        x_title = with_unit(stock, x_title, shape.status_unit)
    sheet = FigureSheet(
        canvas,
        [with_unit(stock, _(shape.rate_label), shape.rate_unit)],
        x_title=x_title,
        gutter=2.4,
        foot=1.6,
        least_height=5,
    )
    corners = [values[name] for name in shape.corners]
    sliders = [slider_range(stock, kind.parameter(name))[1] for name in shape.corners]
    reach = max([*sliders, *(1.1 * x for x in [*corners, status or 0])]) or 1
    grid = np.unique([*np.linspace(0, reach, 61), *corners])
    rates = shape.rate(values, grid)
    x_scale, y_scale = scale(shape.status_unit), scale(shape.rate_unit)
    # The axis stays put while a slider moves, so that the line is seen to move.
    top = max(slider_range(stock, kind.parameter(shape.height))[1], rates.max())
    sheet.axes(0, {"range": [0, reach * x_scale]}, {"range": span([top * y_scale], from_zero=True)})
    sheet.add(
        0,
        rounded(grid * x_scale),
        rounded(rates * y_scale),
        "%{x:,.3~r}: %{y:,.3~r}",
        line={"color": entry.style.colour, "width": 4},
        fill="tozeroy",
        fillcolor=see_through(entry.style.colour, 0.1),
    )
    if status is not None:
        rate = float(shape.rate(values, np.array([status]))[0])
        x, y = status * x_scale, rate * y_scale
        sheet.rule(0, "x", x)
        sheet.add(
            0,
            [x],
            [y],
            plain(quantity(stock, rate, shape.rate_unit)),
            marker={"color": INK, "size": 13, "line": {"color": "white", "width": 2}},
            cliponaxis=False,
        )
        sheet.label(
            0,
            "<br>".join(map(plain, label.split("\n"))),
            x,
            0 if rate > 0.55 * top else 1,
            edge="y",
            xanchor="right" if status > reach / 2 else "left",
            yanchor="bottom" if rate > 0.55 * top else "top",
            align="right" if status > reach / 2 else "left",
            bgcolor="rgba(255,255,255,0.8)",
        )
    return sheet.figure()
