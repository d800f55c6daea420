"""Dots with ranges: statistics by procedure and scenario (Figures 11, 12 and 15)."""

from collections.abc import Sequence

from mse_app.figures import marks
from mse_app.figures.results import Results
from mse_app.figures.sheet import Canvas, Figure, Sheet
from mse_app.figures.spread import Spread, error_bars
from mse_app.figures.text import plain
from mse_app.wording import statistic_title
from mse_core.performance.period import Period
from mse_core.performance.statistics import Statistic


def intervals_figure(
    results: Results, statistics: Sequence[Statistic], period: Period, canvas: Canvas
) -> Figure:
    """A panel for each statistic, with the scenarios side by side. Bars hold 9 futures in 10."""
    stock, count = results.stock, len(results.entries)
    crowd = count * len(results.scenarios)
    sheet = Sheet(
        canvas,
        [f"{statistic_title(stock, s)}, {marks.which_is_better(s)}" for s in statistics],
        keys=[entry.key(canvas.font * 0.8) for entry in results.entries],
        columns=1 if crowd > 60 else 2 if crowd > 24 or len(statistics) == 4 else 3,
        least_height=10,
        note=results.note,
    )
    size = min(max(sheet.boxes[0].width / crowd, 6), canvas.font * 0.85)
    places = {entry: 0.8 * ((i + 0.5) / count - 0.5) for i, entry in enumerate(results.entries)}
    for panel, statistic in enumerate(statistics):
        spreads = {
            (column, entry): Spread.of(stock, statistic, run, period, 0.9)
            for column, scenario in enumerate(results.scenarios)
            for entry, run in results.cells(scenario)
        }
        for entry in results.entries:
            own = {column: s for (column, whose), s in spreads.items() if whose is entry}
            sheet.add(
                panel,
                x=[column + places[entry] for column in own],
                y=[spread.typical for spread in own.values()],
                mode="markers",
                marker=entry.style.marker(size),
                error_y=error_bars(list(own.values()), entry.style.colour),
                cliponaxis=False,
                text=[spread.text for spread in own.values()],
                hovertemplate=f"<b>{plain(entry.name)}</b><br>%{{text}}<extra></extra>",
                legendgroup=entry.id,
            )
        names = [plain(scenario.name) for scenario in results.scenarios]
        across = {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False}
        limits = marks.span((spread.high for spread in spreads.values()), from_zero=True)
        sheet.axes(panel, {**across, "range": [-0.5, len(names) - 0.5]}, {"range": limits})
        for column in range(1, len(names)):
            sheet.rule(panel, "x", column - 0.5)
    return sheet.figure()
