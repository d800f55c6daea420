"""A quantity through time: its past, then medians, bands and single futures (Figures 8 and 9)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, one_row_columns
from mse_app.figures.parts.style import INK, see_through
from mse_app.figures.parts.text import HOVER, plain
from mse_app.i18n import _
from mse_app.wording import scale, with_unit
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.run import Run

_PAST_YEARS = 20


@dataclass(frozen=True)
class Trajectory:
    label: str
    unit: str
    past: Callable[[OperatingModel], Array]
    future: Callable[[Run], Array]


def past_catch(model: OperatingModel) -> Array:
    total: Array = model.stock.landings.sum(axis=(1, 2))
    return total


def _catch_rate(model: OperatingModel) -> Array:
    return model.past_index(model.stock.management.catch_rate)[:, 0]


STOCK = Trajectory(N_("Stock size"), "unfished", lambda m: m.depletion, lambda run: run.depletion)
CATCH = Trajectory(N_("Catch"), "stock", past_catch, lambda run: run.catch)
CATCH_RATE = Trajectory(N_("Catch rate"), "catch_rate", _catch_rate, lambda run: run.catch_rate)


def projection_figure(
    results: Results,
    what: Trajectory,
    canvas: Canvas,
    *,
    singles: int = 0,
    compact: bool = False,
) -> Figure:
    """A `compact` figure shows its first procedure in full, and the others as lines alone."""
    stock, factor = results.stock, scale(what.unit)
    cells = [list(results.cells(scenario)) for scenario in results.scenarios]
    short = what is CATCH and any(_falls_short(run) for panel in cells for _entry, run in panel)
    keys = [entry.key(9, line=True) for entry in results.entries][int(compact) :]
    keys += marks.zone_keys() if what is STOCK else []
    keys += [marks.line_key(_("Quota, where not all caught"), INK, "dash", 1.5)] if short else []
    sheet = FigureSheet(
        canvas,
        results.titles,
        keys=keys,
        columns=one_row_columns(len(results.scenarios)),
        y_title=with_unit(stock, _(what.label), what.unit),
        gutter=3.6,
        foot=1.5,
        least_height=7,
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    models = [operating_model(stock, scenario) for scenario in results.scenarios]
    tops = []
    for panel, model in enumerate(models):
        past = what.past(model)[-_PAST_YEARS:] * factor
        tops.append(past.max())
        sheet.add(
            panel,
            list(stock.years[-_PAST_YEARS:]),
            marks.rounded(past),
            HOVER,
            line={"color": INK, "width": 2.5},
        )
        sheet.rule(panel, "x", stock.last_year)
        for position, (entry, run) in enumerate(cells[panel]):
            many = len(results.entries) > 1
            full = not compact or entry is results.entries[0]
            shaded = 1 if compact else len(results.entries)
            values = what.future(run) * factor
            tops.append(
                _draw_future(
                    sheet,
                    panel,
                    entry,
                    range(stock.last_year, run.years.stop),
                    np.concatenate([np.full((1, run.replicates), past[-1]), values]),
                    opacity=0.24 / shaded**0.7 if full else 0,
                    singles=singles if full else 0,
                    offset=position if many else None,
                )
            )
            if what is CATCH and _falls_short(run):
                quota = np.median(run.limit, axis=1)
                tops.append(quota.max())
                line = {"color": entry.style.colour, "dash": "dash", "width": 1.5}
                hover = plain(_("Quota")) + "<br>%{x}: %{y:,.3~r}"
                x, y = list(run.years), marks.rounded(quota)
                sheet.add(panel, x, y, hover, line=line)

    limits = marks.span(tops, from_zero=True, pad=0.04)
    last = max((run.years[-1] for panel in cells for _entry, run in panel), default=stock.last_year)
    for panel, model in enumerate(models):
        years = {"range": [stock.years[-_PAST_YEARS:][0], last], **marks.YEAR_AXIS}
        sheet.axes(panel, years, {"range": limits, "showgrid": what is not STOCK})
        if what is STOCK:
            marks.shade_depletion_zones(sheet, panel, "y", model, limits)
    return sheet.figure()


def _falls_short(run: Run) -> bool:
    return bool((np.median(run.catch, axis=1) < 0.99 * np.median(run.limit, axis=1)).any())


def _draw_future(
    sheet: FigureSheet,
    panel: int,
    entry: Entry,
    years: range,
    values: Array,
    *,
    opacity: float,
    singles: int,
    offset: int | None,
) -> float:
    """Returns the highest value drawn. With an `offset`, the line carries markers."""
    style = entry.style
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=1)
    if opacity:
        outline = [*years, *reversed(years)], marks.rounded(np.concatenate([high, low[::-1]]))
        shade = see_through(style.colour, opacity)
        entry.draw(sheet, panel, *outline, line={"width": 0}, fill="toself", fillcolor=shade)
    for single in values.T[:singles]:
        entry.draw(
            sheet,
            panel,
            list(years),
            marks.rounded(single),
            line={"color": see_through(style.colour, 0.7), "width": 1},
        )
    line = {"color": style.colour, "width": 3 if opacity else 2}
    x, y = list(years), marks.rounded(median)
    entry.draw(sheet, panel, x, y, HOVER, line=line, meta="median")
    # A few markers, staggered, tell the lines apart without colour.
    if offset is not None:
        every = max(len(years) // 3, 1)
        spots = slice(min((2 + 3 * offset) % every + 1, len(years) - 1), None, every)
        entry.draw(sheet, panel, x[spots], y[spots], HOVER, marker=style.marker(9))
    return float(max((high if opacity else median).max(), values[:, :singles].max(initial=0)))
