"""The stock against its reference points: the Kobe plot, and the share of futures in each zone."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.sheet import (
    Canvas,
    Figure,
    FigureSheet,
    Spec,
    one_row_columns,
    two_row_columns,
)
from mse_app.figures.parts.style import INK, ZONES, see_through
from mse_app.figures.parts.text import joined, plain, shortened, wrap
from mse_app.i18n import _, number
from mse_core.advice.criteria import zone_of
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.model import operating_model
from mse_core.performance.period import Period
from mse_core.performance.pooling import quantiles

_MOST_DOTS = 400
# One collapse would flatten every other path, so the axis goes higher only for a path's end.
_HIGHEST_RATE = 3.0
# In font sizes
_NAME_WIDTH = 10
_KOBE_GREEN = see_through("#4caf6e", 0.28)
_HATCHES = ("/", "", "")


def kobe_figure(results: Results, period: Period, canvas: Canvas) -> Figure:
    """Median paths up to the period's last year, with single futures in that year as dots."""
    start, end = results.stock.last_year + 1, period.calendar(results.stock)[1]
    pools = results.each
    sheet = FigureSheet(
        canvas,
        [pool.title for pool in pools],
        keys=[entry.key(canvas.font * 0.8, line=True) for entry in results.entries]
        + marks.zone_keys(),
        columns=two_row_columns(len(pools)),
        x_title=_("Stock size, as a multiple of the size that yields the most (B/BMSY)"),
        y_title=_("Fishing, as a multiple of the best long-term rate (F/FMSY)"),
        gutter=2.4,
        least_height=11 if canvas.narrow or canvas.printed else 6,
        note=results.note,
    )
    dots = max(_MOST_DOTS // len(results.entries) // len(pools), 5)
    widths, endings = [1.1], [_HIGHEST_RATE]
    tops = [1.3] * len(pools)
    for panel, pool in enumerate(pools):
        weights = list(pool.weights.values())
        for entry in results.drawable:
            runs = [results.runs[entry.id][name] for name in pool.weights]
            size = [ratio(run.spawning_biomass, run.bmsy)[: period.last] for run in runs]
            rate = [run.f_fmsy[: period.last] for run in runs]
            x, y = (marks.rounded(quantiles(own, weights, [0.5])[0]) for own in (size, rate))
            cloud = {"x": _last_dots(size, weights, dots), "y": _last_dots(rate, weights, dots)}
            widths += [*x, *cloud["x"]]
            tops[panel] = max(tops[panel], *y, *cloud["y"])
            endings.append(y[-1])
            faint = {"color": see_through(entry.style.colour, 0.45), "size": 4}
            entry.draw(sheet, panel, cloud["x"], cloud["y"], marker=faint)
            entry.draw(
                sheet,
                panel,
                x,
                y,
                "%{text}: %{x:.2f}; %{y:.2f}",
                line={"color": entry.style.colour, "width": 2},
                marker=entry.style.marker(0)
                | {"size": [0] * (len(x) - 1) + [canvas.font], "opacity": 1},
                text=list(map(str, range(start, end + 1))),
            )
    across = marks.span(widths, from_zero=True)
    up = marks.span([min(max(tops), max(endings))], from_zero=True, pad=0.15)
    for panel, top in enumerate(tops):
        sheet.axes(panel, {"range": across, "showgrid": False}, {"range": up, "showgrid": False})
        models = [operating_model(results.stock, s) for s in pools[panel].scenarios]
        each = [ratio(np.array(m.zone_edges), np.array(m.reference_points.bmsy)) for m in models]
        # Zones that are set by B0 lie elsewhere in each scenario of a level.
        if np.allclose(each, edges := np.max(each, axis=0), rtol=0.01):
            marks.shade_zones(sheet, panel, "x", edges.tolist(), across)
        # Under a limit that lies over BMSY, Critical matters more.
        sheet.patch(panel, (min(max(1, edges[0]), across[1]), across[1]), (0, 1), _KOBE_GREEN)
        for axis in "xy":
            sheet.rule(panel, axis, 1, "dash")
        corner = {"edge": "x", "xanchor": "right", "yanchor": "bottom"}
        sheet.label(panel, plain(_("overfishing ↑")), 1, 1, **corner)
        sheet.label(panel, plain(_("Kobe green")), 1, 0, **corner)
        if top > up[1]:
            beyond = plain(_("up to {value} ↑", value=number(top, digits=2)))
            sheet.label(panel, beyond, 1, 1, edge="xy", xanchor="right", yanchor="top")
    return sheet.figure()


def _last_dots(series: Sequence[Array], weights: Sequence[float], most: int) -> list[float]:
    """The ends of single futures, taken from the scenarios in proportion to their weights."""
    count = min(most, series[0].shape[-1])
    shares = np.cumsum(weights) / sum(weights)
    owners = np.searchsorted(shares, (np.arange(count) + 0.5) / count)
    return marks.rounded([series[owner][-1, future] for future, owner in enumerate(owners)])


def zones_figure(results: Results, canvas: Canvas) -> Figure:
    """A panel for each rule in each scenario. Where there is room, each rule has one row."""
    entries, pools = results.entries, results.each
    cells = [(entry, pool) for entry in entries for pool in pools]
    columns = len(pools)
    in_rows = (
        min(len(entries), columns) > 1 and columns <= canvas.most_columns and not canvas.narrow
    )
    if in_rows:
        titles = [pool.name for pool in pools] + [""] * (len(cells) - columns)
    else:
        titles = [f"{entry.name} · {pool.name}" for entry, pool in cells]
        columns = one_row_columns(len(cells))
    outline = {"color": INK, "width": 1}
    keys = []
    areas: list[Spec] = []
    for (name, colour), hatch in zip(ZONES, _HATCHES, strict=True):
        pattern = {"shape": hatch, "bgcolor": colour, "solidity": 0.15, "fgcolor": INK}
        marker = {"color": colour, "pattern": pattern, "line": outline}
        keys.append((_(name), {"type": "bar", "marker": marker}))
        hover = plain(_(name)) + "<br>%{x}: %{y:.0f}%"
        areas.append({"hover": hover, "line": outline, "fillcolor": colour, "fillpattern": pattern})
    sheet = FigureSheet(
        canvas,
        titles,
        keys=keys,
        columns=columns,
        # The years under the last row stand in the room of an empty title.
        x_title=" " * in_rows,
        y_title=_("Share of futures (%)"),
        gutter=2.4 + _NAME_WIDTH * in_rows,
        foot=0 if in_rows else 1.7,
        least_height=2.5 if in_rows else 5,
        narrow_columns=2,
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    for panel, (entry, pool) in enumerate(cells):
        up = {"range": [0, 100], "tickvals": [0, 50, 100]}
        dated = not in_rows or entry is entries[-1]
        sheet.axes(panel, marks.YEAR_AXIS | {"showticklabels": dated}, up)
        if in_rows and pool is pools[0]:
            _name_row(sheet, panel, entry)
        if not (own := results.runs[entry.id]):
            continue
        runs, weights = [own[name] for name in pool.weights], list(pool.weights.values())
        zones = np.array([zone_of(run) for run in runs])
        for place, area in enumerate(areas):
            share = marks.rounded(100 * np.average((zones == place).mean(axis=-1), 0, weights))
            sheet.add(panel, list(runs[0].years), share, stackgroup=f"zones{panel}", **area)
    return sheet.figure()


def _name_row(sheet: FigureSheet, panel: int, entry: Entry) -> None:
    name = f"{entry.style.glyph} {shortened(entry.name, 48)}"
    lines = joined(wrap(name, (_NAME_WIDTH - 1) * sheet.font, 0.9 * sheet.font))
    font = {"size": 0.9 * sheet.font, "color": entry.style.colour, "weight": "bold"}
    place = {"xanchor": "right", "align": "right", "xshift": -2.6 * sheet.font}
    sheet.label(panel, lines, 0, 0.5, edge="xy", font=font, **place)
