"""The stock against its reference points: the Kobe plot, and the share of futures in each zone."""

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, two_row_columns
from mse_app.figures.parts.style import INK, ZONES, see_through
from mse_app.figures.parts.text import plain
from mse_app.i18n import _
from mse_core.advice.criteria import zone_of
from mse_core.numerics.arrays import ratio
from mse_core.performance.period import Period

_MOST_DOTS = 400
_MOST_COLUMNS = 4
_HATCHES = ("/", "", "")


def kobe_figure(results: Results, period: Period, canvas: Canvas) -> Figure:
    """Median paths up to the period's last year, with single futures in that year as dots."""
    start, end = results.stock.last_year + 1, period.calendar(results.stock)[1]
    sheet = FigureSheet(
        canvas,
        results.titles,
        keys=[entry.key(canvas.font * 0.8, line=True) for entry in results.entries]
        + marks.zone_keys(),
        columns=two_row_columns(len(results.scenarios)),
        x_title=_("Stock size, as a multiple of the size that yields the most (B/BMSY)"),
        y_title=_("Harvest rate, as a multiple of the best long-term rate (U/UMSY)"),
        gutter=2.4,
        least_height=11,
        note=results.note,
    )
    dots = max(_MOST_DOTS // len(results.entries) // len(results.scenarios), 5)
    widths, heights = [1.1], [1.3]
    for panel, scenario in enumerate(results.scenarios):
        for entry, run in results.cells(scenario):
            size = ratio(run.spawning_biomass, run.bmsy)[: period.last]
            rate = ratio(ratio(run.catch, run.exploitable_biomass), run.umsy)[: period.last]
            x, y = marks.rounded(np.median(size, axis=1)), marks.rounded(np.median(rate, axis=1))
            cloud = {"x": marks.rounded(size[-1, :dots]), "y": marks.rounded(rate[-1, :dots])}
            widths += [*x, *cloud["x"]]
            heights += [*y, *cloud["y"]]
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
    across, up = marks.span(widths, from_zero=True), marks.span(heights, from_zero=True, pad=0.15)
    for panel in range(len(results.scenarios)):
        sheet.axes(panel, {"range": across, "showgrid": False}, {"range": up, "showgrid": False})
        marks.shade_zones(sheet, panel, "x", 1, across)
        for axis in "xy":
            sheet.rule(panel, axis, 1, "dash")
        corner = {"edge": "x", "xanchor": "right", "yanchor": "bottom"}
        sheet.label(panel, plain(_("overfishing ↑")), 1, 1, **corner)
    return sheet.figure()


def zones_figure(results: Results, canvas: Canvas) -> Figure:
    """A panel for each procedure in each scenario."""
    entries, scenarios = results.entries, results.scenarios
    cells = [(entry, scenario) for entry in entries for scenario in scenarios]
    columns = min(len(scenarios), _MOST_COLUMNS) if len(scenarios) > 1 else 3
    if len(scenarios) > _MOST_COLUMNS >= len(entries) > 1:
        # A procedure's scenarios would spill into the next one's row, so it gets a column.
        cells = [(entry, scenario) for scenario in scenarios for entry in entries]
        columns = len(entries)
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
        [f"{entry.name} · {scenario.name}" for entry, scenario in cells],
        keys=keys,
        columns=columns,
        y_title=_("Share of futures (%)"),
        gutter=2.4,
        foot=1.7,
        least_height=6,
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    for panel, (entry, scenario) in enumerate(cells):
        up = {"range": [0, 100], "tickvals": [0, 50, 100]}
        sheet.axes(panel, marks.YEAR_AXIS, up)
        if (run := results.runs[entry.id].get(scenario.name)) is None:
            continue
        zone = zone_of(run.spawning_biomass, run.bmsy)
        for place, area in enumerate(areas):
            share = marks.rounded(100 * (zone == place).mean(axis=1))
            sheet.add(panel, list(run.years), share, stackgroup=f"zones{panel}", **area)
    return sheet.figure()
