"""One statistic against another, by scenario (Figure 10 of Cox et al. 2010)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, two_row_columns
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.style import MUTED, see_through
from mse_app.figures.parts.text import joined, plain, wrap
from mse_app.i18n import _
from mse_app.wording import scale, statistic_title
from mse_core.operating.model import operating_model
from mse_core.performance.period import Period
from mse_core.performance.score import undominated
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_FRONTIER = {
    "line": {"color": "rgba(85,98,111,0.3)", "width": 7},
    "marker": {"color": MUTED, "size": 7},
}


def tradeoff_figure(
    results: Results,
    across: Statistic,
    up: Statistic,
    period: Period,
    canvas: Canvas,
    *,
    share: float = 0.5,
    same_scale: bool = False,
    swept: Results | None = None,
) -> Figure:
    """Of the `swept` procedures, those that no other beats are drawn behind, as the frontier."""
    stock, statistics = results.stock, {"x": across, "y": up}
    size = canvas.font * 0.9
    keys = [entry.key(size) for entry in results.entries if not entry.tag]
    # Proposals are named on the plot itself, so many of them need not crowd the legend.
    proposed = [entry.key(size) for entry in results.entries if entry.tag]
    keys += proposed if len(proposed) <= 3 else []
    keys += [(_("Frontier: click a point to try it"), _FRONTIER)] if swept else []
    if "unfished" in (across.unit, up.unit):
        start = marks.line_key(_("Stock size in {year}", year=stock.last_year), MUTED, "dash", 1.5)
        keys += [start, *marks.zone_keys()]
    sheet = FigureSheet(
        canvas,
        results.titles,
        keys=keys,
        columns=two_row_columns(len(results.scenarios)),
        x_title=f"{statistic_title(stock, across)}, {marks.which_is_better(across)}",
        y_title=f"{statistic_title(stock, up)}, {marks.which_is_better(up)}",
        least_height=12 if canvas.narrow or canvas.title else 10,
        note=results.note or (swept.note if swept else ""),
    )
    extents: list[dict[str, list[float]]] = []
    tags = []
    for panel, scenario in enumerate(results.scenarios):
        points = {
            entry: (
                Spread.of(stock, across, run, period, share),
                Spread.of(stock, up, run, period, share),
            )
            for entry, run in results.cells(scenario)
        }
        best = _draw_frontier(sheet, panel, swept, (across, up), period) if swept else []
        _join_classes(sheet, panel, points)
        tags.append([(e.tag, x.typical, y.typical) for e, (x, y) in points.items()])
        for entry, (x, y) in points.items():
            faint = see_through(entry.style.colour, 0.3)
            entry.draw(
                sheet,
                panel,
                [x.typical],
                [y.typical],
                f"{x.text}<br>{y.text}",
                marker=entry.style.marker(size),
                error_x=error_bars([x], faint),
                error_y=error_bars([y], faint),
            )
        extents.append(
            {
                axis: [end for pair in points.values() for end in (pair[i].low, pair[i].high)]
                + [point[i] for point in best]
                + ([_starting_size(stock, scenario)] if statistic.unit == "unfished" else [])
                for i, (axis, statistic) in enumerate(statistics.items())
            }
        )

    for panel, scenario in enumerate(results.scenarios):
        among = extents if same_scale else [extents[panel]]
        limits = {axis: marks.span(v for extent in among for v in extent[axis]) for axis in "xy"}
        # Fewer could leave a narrow panel with one tick, and so with no scale.
        ticks = max(int(sheet.boxes[panel].width / canvas.font / 4), 5)
        sheet.axes(panel, {"range": limits["x"], "nticks": ticks}, {"range": limits["y"]})
        for axis in [axis for axis, s in statistics.items() if s.unit == "unfished"][:1]:
            model = operating_model(stock, scenario)
            marks.shade_depletion_zones(sheet, panel, axis, model, limits[axis])
            sheet.rule(panel, axis, _starting_size(stock, scenario), "dash")
        _point_to_better(sheet, panel, across, up)
        marks.name_points(sheet, panel, tags[panel], limits["x"], limits["y"])
    return sheet.figure()


def frontier_of(
    swept: Results, scenario: Scenario, statistics: Sequence[Statistic], period: Period
) -> dict[Entry, list[float]]:
    """The typical values of the procedures that no other beats, in order of the first."""
    points = {
        entry: [statistic.typical(statistic(run, period)) for statistic in statistics]
        for entry, run in swept.cells(scenario)
    }
    table = np.array(list(points.values())).reshape(-1, len(statistics))
    free = undominated(table, [statistic.higher_is_better for statistic in statistics])
    return dict(sorted(compress(points.items(), free), key=lambda item: item[1]))


def _draw_frontier(
    sheet: FigureSheet, panel: int, swept: Results, statistics: Sequence[Statistic], period: Period
) -> list[list[float]]:
    best = frontier_of(swept, swept.scenarios[panel], statistics, period)
    points = [
        [v * scale(s.unit) for v, s in zip(p, statistics, strict=True)] for p in best.values()
    ]
    # What a click does: an action and its target
    clicks = [["load", str(entry.procedure)] for entry in best]
    sheet.add(
        panel,
        [x for x, _y in points],
        [y for _x, y in points],
        "<b>%{text}</b><br>%{x:,.3~r}; %{y:,.3~r}",
        text=[joined(wrap(entry.name, 20, 1)) for entry in best],
        customdata=clicks,
        **_FRONTIER,
    )
    return points


def _starting_size(stock: Stock, scenario: Scenario) -> float:
    return 100 * float(operating_model(stock, scenario).depletion[-1])


def _join_classes(
    sheet: FigureSheet, panel: int, points: dict[Entry, tuple[Spread, Spread]]
) -> None:
    """A line joins procedures that differ only in their main setting, and follows that."""
    classes = defaultdict(list)
    for entry in points:
        kind, values = entry.procedure.kind, entry.procedure.values
        if not entry.tag:
            classes[kind.name, *(values[p.name] for p in kind.all_parameters[1:])].append(entry)
    for members in classes.values():
        if len(members) > 1 and (parameters := members[0].procedure.kind.parameters):
            members.sort(key=lambda entry: entry.procedure.values[parameters[0].name] or 0)
            style = members[0].style
            sheet.add(
                panel,
                [points[entry][0].typical for entry in members],
                [points[entry][1].typical for entry in members],
                line={"color": style.colour, "dash": style.dash, "width": 2},
            )


def _point_to_better(sheet: FigureSheet, panel: int, across: Statistic, up: Statistic) -> None:
    right, top = across.higher_is_better, up.higher_is_better
    arrow, better = (("↙", "↖"), ("↘", "↗"))[right][top], plain(_("better"))
    sheet.label(
        panel,
        f"{better} {arrow}" if right else f"{arrow} {better}",
        int(right),
        int(top),
        edge="xy",
        xanchor="right" if right else "left",
        yanchor="top" if top else "bottom",
    )
