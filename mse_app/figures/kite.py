"""Radar charts by scenario, on which further out is always better."""

import math
from collections.abc import Sequence

from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet
from mse_app.figures.parts.style import GRID, MUTED, see_through
from mse_app.figures.parts.text import joined, plain, wrap
from mse_app.i18n import _
from mse_app.wording import quantity
from mse_core.performance.period import Period
from mse_core.performance.statistic import Statistic

_LABEL_ROOM = 7.5


def reach(statistic: Statistic, value: float, values: Sequence[float], magnify: bool) -> float:
    """How far out a value lies, from 0 to 1, among the values that share its spoke.

    Spokes keep a true zero, so that small differences look small: a share runs from 0 to 100%,
    and where less is better the rim is zero and the centre twice the worst value. Magnified,
    a spoke runs from the worst value, a third of the way out, to the best.
    """
    low, high = min(values), max(values)
    if magnify:
        behind = high - value if statistic.higher_is_better else value - low
        return 1 - 2 / 3 * behind / (high - low or 1)
    if statistic.higher_is_better:
        return value / (max(high, statistic.unit == "%") or 1)
    return 1 - value / (1 if statistic.unit == "%" else 2 * high or 1)


def kite_figure(
    results: Results,
    spokes: Sequence[Statistic],
    period: Period,
    canvas: Canvas,
    *,
    magnify: bool = False,
) -> Figure:
    stock, font = results.stock, canvas.font
    few = len(results.scenarios) <= 4
    sheet = FigureSheet(
        canvas,
        results.titles,
        keys=[entry.key(font * 0.8, line=True) for entry in results.entries],
        columns=2 if few else 3,
        gutter=0,
        foot=0.2,
        least_height=15 if few else 14,
        # Three kites need the whole width, or their labels run into each other.
        side_legend=few,
        note=results.note,
    )
    # Clockwise from the right of the top: with six spokes, no label then costs any height.
    angles = [2 * math.pi * (i + 0.5) / len(spokes) for i in range(len(spokes))]
    ways = [(math.sin(angle), math.cos(angle)) for angle in angles]
    for panel, scenario in enumerate(results.scenarios):
        box = sheet.boxes[panel]
        spare = 0.9 if len(spokes) % 2 == 0 else 2.9
        radius = max(min(box.width / 2 - _LABEL_ROOM * font, box.height / 2 - spare * font), 30)
        x_end, y_end = box.width / 2 / radius, box.height / 2 / radius
        sheet.axes(
            panel,
            {"visible": False, "range": [-x_end, x_end]},
            {"visible": False, "range": [-y_end, y_end]},
        )
        _draw_web(sheet, panel, ways)
        table = {
            entry: [spoke.typical(spoke(run, period)) for spoke in spokes]
            for entry, run in results.cells(scenario)
        }
        columns = list(zip(*table.values(), strict=True))
        for spoke, column, (x, y) in zip(spokes, columns, ways, strict=False):
            best = quantity(stock, (max if spoke.higher_is_better else min)(column), spoke.unit)
            room = box.width / 2 - abs(x) * radius - font if abs(x) > 0.1 else box.width
            sheet.label(
                panel,
                f"<b>{joined(wrap(_(spoke.spoke), room * 0.92, font * 0.9))}</b><br>"
                + plain(_("best: {value}", value=best)),
                1.06 * x,
                1.06 * y if abs(x) < 0.1 else 0.95 * y,
                xanchor="center" if abs(x) < 0.1 else "left" if x > 0 else "right",
                yanchor="top" if abs(x) < 0.1 else "middle",
                align="center" if abs(x) < 0.1 else "left" if x > 0 else "right",
                xshift=0 if abs(x) < 0.1 else math.copysign(font * max(abs(y), 0.3), x),
            )
        for entry, values in table.items():
            radii = [reach(*item, magnify) for item in zip(spokes, values, columns, strict=True)]
            corners = [(r * x, r * y) for r, (x, y) in zip(radii, ways, strict=True)]
            xs, ys = _closed(corners)
            texts = [
                plain(f"{_(spoke.label)}: {quantity(stock, value, spoke.unit)}")
                for spoke, value in zip(spokes, values, strict=True)
            ]
            entry.draw(
                sheet,
                panel,
                xs,
                ys,
                "%{text}",
                line={"color": entry.style.colour, "dash": entry.style.dash, "width": 2.5},
                marker=entry.style.marker(font * 0.7),
                fill="toself",
                fillcolor=see_through(entry.style.colour, 0.12 / len(table)),
                hoveron="points",
                text=[*texts, texts[0]],
            )
    return sheet.figure()


def _closed(corners: Sequence[tuple[float, float]]) -> tuple[list[float], list[float]]:
    ring = [*corners, corners[0]]
    return [round(x, 4) for x, _y in ring], [round(y, 4) for _x, y in ring]


def _draw_web(sheet: FigureSheet, panel: int, ways: Sequence[tuple[float, float]]) -> None:
    spokes = [corner for way in ways for corner in ((0.0, 0.0), way)]
    half = [(x / 2, y / 2) for x, y in ways]
    for corners, colour, width in ((spokes, GRID, 1.5), (half, GRID, 1.5), (ways, MUTED, 1)):
        sheet.add(panel, *_closed(corners), line={"color": colour, "width": width})
