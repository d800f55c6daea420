"""Quantities through time: their past, then medians, ranges and single futures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.labels import Label, Labeller, Point
from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, one_row_columns
from mse_app.figures.parts.style import GHOST, INK, MUTED, see_through
from mse_app.figures.parts.text import HOVER, plain, shortened
from mse_app.grid_words import cell_words, is_cell
from mse_app.i18n import _
from mse_app.wording import scale, with_unit
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.performance.pooling import quantiles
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
    whats: Sequence[Trajectory],
    canvas: Canvas,
    *,
    pools: Sequence[Pool] = (),
    singles: int = 0,
    focus: bool = False,
    reach: Results | None = None,
    framing: marks.Framing = marks.tight_span,
) -> Figure:
    """A panel for each quantity in each of `pools`, which are the scenarios unless given.

    With `focus`, only the first rule has a range and a worst scenario. Otherwise bands would
    merge, so a second rule's is outlined, and more rules have bars in place of bands. The axes
    also hold the ranges of the rules in `reach`, which are not drawn.
    """
    stock, pools, one = results.stock, pools or results.each, len(whats) == 1
    labels = [with_unit(stock, _(what.label), what.unit) for what in whats]
    alone = len(pools) == 1 and not one
    columns = len(whats) if alone else one_row_columns(len(pools)) if one else len(pools)
    # With a row for each quantity, the title at the side names them, reading upwards.
    in_strips = not (one or canvas.narrow) and 3 < len(pools) <= canvas.most_columns
    if one:
        titles = [pool.title for pool in pools]
    else:
        names = [pool.name for pool in pools]
        titles = labels if alone else [f"{name}: {label}" for label in labels for name in names]
        titles = names * len(whats) if in_strips else titles
        titles = list(map(pools[0].marked, titles))
    shortfalls = (
        _falls_short([results.runs[e.id][name] for name in p.weights], list(p.weights.values()))
        for e, p in product(results.drawable, pools)
    )
    short = CATCH in whats and not alone and any(shortfalls)
    keys = [] if alone else [entry.key(9, line=True) for entry in results.entries]
    keys += marks.zone_keys() if STOCK in whats and any(pool.only for pool in pools) else []
    keys += [marks.line_key(_("Quota, where not all caught"), INK, "dash", 1.5)] if short else []
    in_rows = len(pools) % canvas.columns(2 if canvas.narrow else columns, len(titles)) == 0
    sheet = FigureSheet(
        canvas,
        titles,
        keys=keys,
        columns=columns,
        x_title=_("Shading holds 9 futures in 10") if alone else "",
        y_title=" · ".join(labels[::-1]) if one or in_strips else "",
        gutter=3.4,
        foot=1.5,
        least_height=5,
        shared_y=one or in_rows,
        side_legend=False,
        narrow_columns=1 if one or alone else 2,
    )
    for row, what in enumerate(whats):
        panels = [
            _Panel(sheet, row * len(pools) + i, results, what, pool) for i, pool in enumerate(pools)
        ]
        for panel in panels:
            panel.draw_futures(singles, focus, with_quota=short and what is CATCH)
        tops = [top for panel in panels for top in panel.tops]
        for own, pool in product(reach.runs.values() if reach else (), pools):
            futures = [what.future(own[name]) * scale(what.unit) for name in pool.weights]
            tops.append(float(quantiles(futures, list(pool.weights.values()), [0.95]).max()))
        limits = framing(what.label, tops, True)
        for panel in panels:
            panel.frame(limits, named=alone)
    marks.overlay_note(sheet, results.note)
    return sheet.figure()


def _falls_short(runs: Sequence[Run], weights: Sequence[float]) -> bool:
    catch = quantiles([run.catch for run in runs], weights, [0.5])
    return bool((catch < 0.99 * quantiles([run.limit for run in runs], weights, [0.5])).any())


class _Panel:
    def __init__(
        self, sheet: FigureSheet, place: int, results: Results, what: Trajectory, pool: Pool
    ) -> None:
        self._sheet, self._place, self._results = sheet, place, results
        self._what, self._pool, self._weights = what, pool, list(pool.weights.values())
        self._models = [operating_model(results.stock, scenario) for scenario in pool.scenarios]
        self._pasts = [
            what.past(m)[-_PAST_YEARS:, np.newaxis] * scale(what.unit) for m in self._models
        ]
        [past] = quantiles(self._pasts, self._weights, [0.5])
        self._years = list(results.stock.years[-_PAST_YEARS:])
        self.tops = [float(past.max())]
        self._lines: list[Point] = list(zip(self._years, past.tolist(), strict=True))
        self._labels: list[Label] = []
        sheet.add(place, self._years, marks.rounded(past), HOVER, line={"color": INK, "width": 2.5})
        sheet.rule(place, "x", results.stock.last_year)

    def draw_futures(self, singles: int, focus: bool, *, with_quota: bool) -> None:
        entries = self._results.drawable
        # The first rule is drawn last, and so on top.
        for position, entry in reversed(list(enumerate(entries))):
            runs = [self._results.runs[entry.id][name] for name in self._pool.weights]
            futures = [
                np.vstack([past[-1:].repeat(run.replicates, 1), self._what.future(run) * factor])
                for past, run in zip(self._pasts, runs, strict=True)
                for factor in [scale(self._what.unit)]
            ]
            years = list(range(self._results.stock.last_year, runs[0].years.stop))
            low, median, high = quantiles(futures, self._weights, [0.05, 0.5, 0.95])
            ranged = not (focus and position)
            self.tops.append(float((high if ranged else median).max()))
            # A few markers, staggered, tell the lines apart without colour.
            every = max(len(years) // 3, 1)
            spots = slice(min((2 + 2 * position) % every + 1, len(years) - 1), None, every)
            bars = {}
            if ranged and (focus or len(entries) <= 2):
                self._band(entry, years, low, high, filled=not position)
            elif ranged:
                reach = {"array": (high - median)[spots], "arrayminus": (median - low)[spots]}
                ends = {name: marks.rounded(values) for name, values in reach.items()}
                bars["error_y"] = ends | {"color": entry.style.colour, "thickness": 1.5, "width": 3}
            # From each of a pool's scenarios in turn
            for i in range(min(singles * ranged, runs[0].replicates)):
                single = futures[i % len(futures)][:, i]
                self._line(entry, years, single, {"width": 1}, opacity=0.7)
                self.tops.append(float(single.max()))
            self._line(
                entry, years, median, {"width": 3.5 if ranged else 2.5}, HOVER, meta="median"
            )
            if len(entries) > 1 and entry.style is not GHOST:
                x, y = years[spots], marks.rounded(median)[spots]
                entry.draw(
                    self._sheet, self._place, x, y, HOVER, marker=entry.style.marker(9), **bars
                )
            if with_quota and _falls_short(runs, self._weights):
                [quota] = quantiles([run.limit for run in runs], self._weights, [0.5])
                self.tops.append(float(quota.max()))
                hover = plain(_("Quota")) + "<br>%{x}: %{y:,.3~r}"
                self._line(entry, years[1:], quota, {"dash": "dash", "width": 1.5}, hover)
            colour = MUTED if entry.style is GHOST else entry.style.colour
            self._name(shortened(entry.name), years, median, colour, 3 + position)
            if len(futures) > 1 and focus and not position:
                self._worst(entry, years, futures)

    def _worst(self, entry: Entry, years: list[int], futures: list[Array]) -> None:
        """The scenario whose median lies lowest."""
        medians = [np.median(values, axis=1) for values in futures]
        place = int(np.argmin([median.mean() for median in medians]))
        worst = self._pool.scenarios[place]
        text = _("Dotted: worst scenario, {name}", name=worst.name)
        hover = plain(f"{text}: {cell_words(worst)}" if is_cell(worst) else text)
        line = {"dash": "dot", "width": 2}
        self._line(entry, years, medians[place], line, f"{hover}<br>{HOVER}", meta="worst")
        self._name(text, years, medians[place], entry.style.colour, 5, bold=False)

    def _band(self, entry: Entry, years: list[int], low: Array, high: Array, filled: bool) -> None:
        outline = [*years, *reversed(years)], np.concatenate([high, low[::-1]])
        if filled:
            shade = see_through(entry.style.colour, 0.18)
            self._line(entry, *outline, {"width": 0}, fill="toself", fillcolor=shade)
        else:
            self._line(entry, *outline, {"width": 1})

    def _line(
        self, entry: Entry, x: list[int], y: Array, line: Spec, hover: str = "", **look: object
    ) -> None:
        line = {"color": entry.style.colour} | line
        entry.draw(self._sheet, self._place, x, marks.rounded(y), hover, line=line, **look)

    def _name(
        self, text: str, years: list[int], y: Array, colour: str, part: int, bold: bool = True
    ) -> None:
        """At its own part of the line, so that names of lines that run together keep apart."""
        self._lines += zip(years, y.tolist(), strict=True)
        at = len(years) * (2 * part % 5 + 3) // 8
        self._labels.insert(0, Label(text, (years[at], y[at]), 0.95, colour, bold, gap=0.5))

    def frame(self, limits: list[float], *, named: bool) -> None:
        sheet, place = self._sheet, self._place
        across = [self._years[0], round(max(year for year, _y in self._lines))]
        years: Spec = {"range": across, **marks.YEAR_AXIS}
        if sheet.boxes[place].width < 11 * sheet.font:
            years["tickvals"] = [year for year in range(across[0], across[1]) if year % 40 == 0]
        zoned = self._what is STOCK and bool(self._pool.only)
        sheet.axes(place, years, {"range": limits, "showgrid": not zoned})
        if zoned:
            marks.shade_depletion_zones(sheet, place, "y", self._models[0], limits)
        if named:
            labeller = Labeller(sheet, place, across, limits)
            labeller.avoid(self._lines, 0.15)
            for label in self._labels:
                labeller.write(label, insist=True)
