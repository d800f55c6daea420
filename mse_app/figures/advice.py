"""Rebuilding (Hamel 2005, Figures 5 and 6), and present status (Edwards et al. 2012)."""

from collections.abc import Mapping, Sequence

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, message_figure
from mse_app.figures.parts.style import INK, SERIES
from mse_app.figures.parts.text import HOVER, headed, plain
from mse_app.i18n import _
from mse_app.wording import quantity, with_unit, worst_text
from mse_core.advice.decision import DecisionTable
from mse_core.advice.delay import Delay
from mse_core.advice.rebuilding import Outlook
from mse_core.performance.doubts import VISIBLE_GAP
from mse_core.stock.description import Stock

_STAR: Spec = {"marker": {"symbol": "star", "size": 18, "color": INK}}


def rebuilding_figure(
    stock: Stock,
    outlooks: Mapping[str, Outlook | None],
    goal: tuple[int, float],
    through: int,
    canvas: Canvas,
) -> Figure:
    """The first two strategies are the person's own, and are drawn thicker."""
    looks = {
        name: marks.line_key(name, *SERIES[i % len(SERIES)], 4 if i < 2 else 2)[1]
        for i, (name, outlook) in enumerate(outlooks.items())
        if outlook
    }
    worst = {
        n: o.worst(goal[0]) for n, o in outlooks.items() if o and len(o.chance_by_scenario) > 1
    }
    sheet = FigureSheet(
        canvas,
        [_("Chance of being rebuilt (%)"), with_unit(stock, _("Typical catch"), "stock")],
        keys=[*looks.items(), (_("The goal"), _STAR), *[marks.worst_key()] * bool(worst)],
        side_legend=False,
    )
    years = marks.YEAR_AXIS | {"range": [stock.last_year + 1, through + 0.5]}
    sheet.axes(0, years, {"range": [0, 103]})
    sheet.axes(1, years, {"rangemode": "tozero"})
    for name, outlook in outlooks.items():
        if outlook:
            shown = slice(through - stock.last_year)
            hover = headed(name, HOVER)
            for panel, values in enumerate((100 * np.array(outlook.chance), outlook.catch)):
                x, y = list(outlook.years[shown]), marks.rounded(values[shown])
                sheet.add(panel, x, y, hover, **looks[name])
    for name, (scenario, chance) in worst.items():
        sheet.add(
            0,
            [goal[0]],
            [100 * chance],
            "%{text}",
            text=[plain(f"{name}, {worst_text(stock, scenario, chance, '%')}")],
            cliponaxis=False,
            **marks.worst_marks(looks[name]["line"]["color"]),
        )
    sheet.rule(0, "x", goal[0])
    sheet.add(0, [goal[0]], [100 * goal[1]], HOVER, cliponaxis=False, **_STAR)
    return sheet.figure()


def delay_figure(stock: Stock, delays: Sequence[Delay], by: int, canvas: Canvas) -> Figure:
    if not delays:
        return message_figure(
            canvas, _("No year in reach gives that chance, even with no fishing.")
        )
    titles = (_("First year's catch"), _("Gain from one more year"))
    sheet = FigureSheet(
        canvas, [with_unit(stock, t, "stock") for t in titles], x_title=_("Year to rebuild by")
    )
    years, colour = [delay.by for delay in delays], SERIES[0][0]
    catches = marks.rounded([delay.first_catch for delay in delays])
    gains = marks.rounded([delay.gain or 0 for delay in delays])
    line = {"color": colour, "width": 3}
    sheet.add(0, years, catches, HOVER, line=line)
    sheet.add(1, years, gains, HOVER, type="bar", marker={"color": colour})
    for panel in range(2):
        sheet.axes(panel, marks.YEAR_AXIS, {"rangemode": "tozero"})
        sheet.rule(panel, "x", by)
    return sheet.figure()


def status_figure(stock: Stock, found: DecisionTable, canvas: Canvas) -> Figure:
    status, (scenario, critical) = found.status, found.most_critical
    chances = (status.critical, status.cautious, status.healthy)
    keys = [
        (_("{name}: {label}", name=name, label=quantity(stock, chance, "%", 1)), look)
        for (name, look), chance in zip(marks.zone_keys(), chances, strict=True)
    ]
    if critical - status.critical >= VISIBLE_GAP:
        keys[0] = f"{keys[0][0]} ({worst_text(stock, scenario, critical, '%')})", keys[0][1]
    x_title = _("Stock size in {year}, as a multiple of BMSY", year=status.year)
    sheet = FigureSheet(
        canvas, [""], keys=keys, x_title=x_title, gutter=0.6, least_height=2.5, side_legend=False
    )
    low, lower, middle, upper, high = marks.rounded(status.against_bmsy)
    limits = marks.span([high, 1.2], from_zero=True)
    sheet.axes(0, {"range": limits, "showgrid": False}, {"range": [-1, 1], "visible": False})
    marks.shade_zones(sheet, 0, "x", status.edges, limits)
    hover = "%{x:.2f}"
    for ends, width in (([low, high], 2), ([lower, upper], 10)):
        line = {"color": INK, "width": width}
        sheet.add(0, ends, [0, 0], hover, line=line)
    marker = {"color": "white", "size": 14, "line": {"color": INK, "width": 3}}
    sheet.add(0, [middle], [0], hover, marker=marker)
    return sheet.figure()
