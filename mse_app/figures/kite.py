"""Radar charts, pooled or by scenario, on which further out is always better."""

import math
from collections.abc import Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.labels import Point
from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.spokes import SpokeScale, magnified, spoke_scale
from mse_app.figures.parts.style import GHOST, GRID, MUTED, see_through
from mse_app.figures.parts.text import joined, plain, wrap
from mse_app.i18n import _
from mse_app.wording import quantity, worst_text
from mse_core.performance.pooling import Measure


def kite_figure(
    results: Results,
    spokes: Sequence[Measure],
    canvas: Canvas,
    *,
    pools: Sequence[Pool] = (),
    magnify: bool = False,
) -> Figure:
    """A kite for each of `pools`, which are the scenarios unless given, all on one scale.

    Several kites have their scales in the key, and numbers for names if there is no room for those.
    A pooled kite also shows the first rule's worst scenario on each spoke.
    """
    stock, font, pools = results.stock, canvas.font, pools or results.each
    tables = [
        {e: [m.typical(results.runs[e.id], pool.weights) for m in spokes] for e in results.drawable}
        for pool in pools
    ]
    columns = zip(*(row for table in tables for row in table.values()), strict=True)
    scales = [
        magnified(spoke, list(column)) if magnify else spoke_scale(stock, spoke)
        for spoke, column in zip(spokes, columns, strict=True)
    ]
    names = [_(spoke.statistic.spoke) for spoke in spokes]
    across = len(pools) if len(pools) < 3 else math.ceil(len(pools) / 2)
    numbered = canvas.width < 34 * font * canvas.columns(across, len(pools))
    alone = len(pools) == 1 and not numbered
    keys = [entry.key(font * 0.8, line=True) for entry in results.entries]
    keys += [] if all(pool.only for pool in pools) else [(_("Worst scenario"), marks.worst_marks())]
    for place, (name, scale) in enumerate([] if alone else zip(names, scales, strict=True), 1):
        number = f"{place}. " * numbered
        keys.append((f"{number}{name} ({scale.text})", {"marker": {"color": "rgba(0,0,0,0)"}}))
    sheet = FigureSheet(
        canvas,
        [pool.title if len(pools) > 1 else pool.marked("") for pool in pools],
        keys=keys,
        columns=across,
        gutter=0,
        foot=0.2,
        least_height=9,
        narrow_columns=2,
        side_from=55,
    )
    # Clockwise from the right of the top: with six spokes, no label then costs any height.
    angles = [2 * math.pi * (i + 0.5) / len(spokes) for i in range(len(spokes))]
    ways = [(math.sin(angle), math.cos(angle)) for angle in angles]
    off_scale = False
    for panel, (pool, table) in enumerate(zip(pools, tables, strict=True)):
        radius = _draw_web(sheet, panel, ways, numbered)
        for place, (name, scale, way) in enumerate(zip(names, scales, ways, strict=True), 1):
            room = sheet.boxes[panel].width / 2 - abs(way[0]) * radius - font
            lines = [
                f"<b>{joined(wrap(name, room, font))}</b>",
                joined(wrap(scale.text, room, font)),
            ]
            _label(
                sheet,
                panel,
                way,
                f"<b>{place}</b>" if numbered else "<br>".join(lines[: 1 + alone]),
            )
        for entry, values in reversed(table.items()):
            off_scale |= any(
                not 0 <= round(s.reach(v), 2) <= 1 for s, v in zip(scales, values, strict=True)
            )
            texts = [
                plain(f"{_(spoke.statistic.label)}: {quantity(stock, value, spoke.statistic.unit)}")
                for spoke, value in zip(spokes, values, strict=True)
            ]
            _draw_kite(sheet, panel, entry, _corners(scales, values, ways), texts, len(table))
        if not pool.only:
            first = results.drawable[0]
            worst = [spoke.worst(results.runs[first.id], pool.weights) for spoke in spokes]
            texts = [
                plain(worst_text(stock, name, value, spoke.statistic.unit))
                for spoke, (name, value) in zip(spokes, worst, strict=True)
            ]
            corners = _corners(scales, [value for _name, value in worst], ways)
            sheet.add(panel, *_closed(corners), "%{text}", text=texts, **marks.worst_marks())
    capped = _("Values off the scale are drawn at its end.") if off_scale else ""
    marks.overlay_note(sheet, results.note or capped)
    return sheet.figure()


def _corners(
    scales: Sequence[SpokeScale], values: Sequence[float], ways: Sequence[Point]
) -> list[Point]:
    radii = [min(max(s.reach(v), 0), 1) for s, v in zip(scales, values, strict=True)]
    return [(r * x, r * y) for r, (x, y) in zip(radii, ways, strict=True)]


def _draw_kite(
    sheet: FigureSheet, panel: int, entry: Entry, corners: list[Point], texts: list[str], count: int
) -> None:
    style = entry.style
    look: Spec = {"line": {"color": style.colour, "dash": style.dash, "width": 3}}
    if style is not GHOST:
        look["marker"] = style.marker(sheet.font * 0.7)
    look |= {"fill": "toself", "fillcolor": see_through(style.colour, 0.12 / count)}
    text = [*texts, texts[0]]
    entry.draw(sheet, panel, *_closed(corners), "%{text}", hoveron="points", text=text, **look)


def _label(sheet: FigureSheet, panel: int, way: Point, text: str) -> None:
    x, y = way
    below = abs(x) < 0.1
    side = "center" if below else "left" if x > 0 else "right"
    shift = 0 if below else math.copysign(sheet.font * max(abs(y), 0.3) * 0.7, x)
    place = {"xanchor": side, "align": side, "yanchor": "top" if below else "middle"}
    sheet.label(panel, text, 1.04 * x, 1.04 * y if below else 0.95 * y, xshift=shift, **place)


def _closed(corners: Sequence[Point]) -> tuple[list[float], list[float]]:
    ring = [*corners, corners[0]]
    return [round(x, 4) for x, _y in ring], [round(y, 4) for _x, y in ring]


def _draw_web(sheet: FigureSheet, panel: int, ways: Sequence[Point], numbered: bool) -> float:
    """Returns its radius in pixels."""
    box = sheet.boxes[panel]
    beside, below = (1.4, 1.3) if numbered else (9, 2.9)
    spare = below if len(ways) % 2 else 0.2 if numbered else 0.9
    radius = max(min(box.width / 2 - beside * sheet.font, box.height / 2 - spare * sheet.font), 30)
    x, y = (
        {"visible": False, "range": [-half / radius, half / radius]}
        for half in (box.width / 2, box.height / 2)
    )
    sheet.axes(panel, x, y)
    spokes = [corner for way in ways for corner in ((0.0, 0.0), way)]
    half = [(x / 2, y / 2) for x, y in ways]
    sheet.add(panel, *_closed(spokes), line={"color": GRID, "width": 1.5})
    sheet.add(panel, *_closed(half), line={"color": MUTED, "width": 1, "dash": "dot"})
    sheet.add(panel, *_closed(ways), line={"color": MUTED, "width": 1})
    return radius
