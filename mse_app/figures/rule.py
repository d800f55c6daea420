"""The shape of a harvest rule, with today's status and next year's quota on it."""

import numpy as np

from mse_app.figures.parts.labels import Label, Labeller
from mse_app.figures.parts.marks import rounded, span
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, message_figure
from mse_app.figures.parts.style import INK, YOURS, see_through
from mse_app.figures.parts.text import plain
from mse_app.i18n import _, number
from mse_app.rule_words import status_label
from mse_app.wording import quantity, scale, with_unit
from mse_core.parameter import Parameter, Values
from mse_core.procedure.kind import Kind
from mse_core.procedure.procedure import Procedure, slider_range
from mse_core.procedure.rules.rule import RuleShape
from mse_core.stock.description import Stock


def rule_figure(
    stock: Stock,
    entry: Entry,
    values: Values,
    status: float | None,
    label: str,
    canvas: Canvas,
    form: str = "",
) -> Figure:
    """`values` come from `drawn_values`. `label` is written at the stock's estimated `status`.

    Given the prefix of a `form` that holds the rule, its corners can be dragged.
    """
    kind = entry.procedure.kind
    if (shape := kind.shape) is None:
        return message_figure(canvas, _(kind.explanation))
    x_title = status_label(stock, shape)
    if shape.status_unit != "%":
        x_title = with_unit(stock, x_title, shape.status_unit)
    corners = np.array(shape.bends_at(values))
    start, reach = _statuses(stock, kind, shape, [*corners, status or 0])
    # A point just short of each corner makes a step upright.
    grid = np.unique([*np.linspace(start, reach, 61), *corners, *corners - 1e-6 * np.abs(corners)])
    rates = shape.rate(values, grid)
    x_scale, y_scale = scale(shape.status_unit), scale(shape.rate_unit)
    # The axis stays put while a slider moves, so that the line is seen to move.
    usual = slider_range(stock, kind.parameter(shape.height))[1] if shape.height else 0
    top = max(usual or (2 if rates.max() > 1 else 1), rates.max())
    across, up = [start * x_scale, reach * x_scale], span([top * y_scale], from_zero=True)
    sheet = FigureSheet(
        canvas,
        [with_unit(stock, _(shape.rate_label), shape.rate_unit)],
        x_title=x_title,
        gutter=max(2.4, 0.55 * len(number(top * y_scale, 0)) + 0.4),
        foot=1.6,
        least_height=5,
    )
    sheet.axes(0, {"range": across}, {"range": up})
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
        labeller = Labeller(sheet, 0, across, up)
        labeller.avoid(list(zip(grid * x_scale, rates * y_scale, strict=True)), 0.2)
        labeller.write(
            Label(label, (x, y), 0.9, rings=3, first_way=(0, 1), look={"bgcolor": "#ffffffd0"}),
            insist=True,
        )
    if form and not canvas.printed:
        _add_handles(sheet, stock, entry.procedure, values, reach, form)
    return sheet.figure()


def _statuses(
    stock: Stock, kind: Kind, shape: RuleShape, shown: list[float]
) -> tuple[float, float]:
    """The ends of the axis: those of the corners' sliders, unless something lies beyond them."""
    sliders = [kind.parameter(name) for name in shape.corners]
    sliders = sliders or [kind.status_scale(Parameter("status", "", "", None))]
    lows, highs, _steps = zip(*(slider_range(stock, p) for p in sliders), strict=True)
    low, high = min(0, *lows), max(highs)
    return (
        low if min(shown) >= low else 1.1 * min(shown),
        high if max(shown) <= high else 1.1 * max(shown),
    )


def _add_handles(
    sheet: FigureSheet, stock: Stock, procedure: Procedure, values: Values, reach: float, form: str
) -> None:
    """`assets/sliders.js` reads their `meta`. A handle moves what its axes show unchanged."""
    kind, shape = procedure.kind, procedure.kind.shape
    assert shape is not None

    def rate(status: float) -> float:
        return float(shape.rate(values, np.array([status]))[0])

    def control(name: str) -> Spec:
        parameter = kind.parameter(name)
        limits = dict(zip(("low", "high", "step"), slider_range(stock, parameter), strict=True))
        for smaller, larger in kind.rule.ordered:
            if name == smaller:
                limits["high"] = values[larger] - limits["step"]
            elif name == larger:
                limits["low"] = values[smaller] + limits["step"]
        return limits | {"choice": f"{form}.{name}", "scale": scale(parameter.unit)}

    names = [
        name
        for name in shape.corners
        if kind.parameter(name).applies(values)
        and isinstance(values[name], float)
        and values[name] == procedure.values[name]
    ]
    places = [values[name] for name in names] or [reach / 2]
    handles = [{"x": control(name)} for name in names] or [{}]
    if shape.height and np.isclose(rate(places[-1]), values[shape.height]):
        handles[-1]["y"] = control(shape.height)
    if any(handles):
        x = [place * scale(shape.status_unit) for place in places]
        y = [rate(place) * scale(shape.rate_unit) for place in places]
        marker = {"color": "white", "size": 15, "line": {"color": YOURS.colour, "width": 3}}
        sheet.add(0, x, y, marker=marker, cliponaxis=False, meta={"handles": handles})
