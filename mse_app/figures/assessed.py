"""An imported assessment: its own figures beside ours, and its stock and recruits."""

import numpy as np

from mse_app.figures.parts.marks import YEAR_AXIS, line_key, rounded
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import GHOST, INK, SERIES
from mse_app.figures.parts.text import FINE_HOVER, shortened
from mse_app.i18n import _
from mse_app.wording import compared_title
from mse_core.equations.recruitment import Curve
from mse_core.importing.comparison import comparisons
from mse_core.importing.curves import CURVE_LABELS, fit_curves, stock_and_recruits
from mse_core.numerics.arrays import Array
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.replay import FISH_PER_THOUSAND

_THEIRS: Spec = {"marker": {"color": INK, "size": 5}}
_FORECAST: Spec = {"marker": {"color": INK, "size": 6, "symbol": "circle-open"}}
_FROM_ZERO = {"rangemode": "tozero"}
_HISTORY = ("spawning_biomass", "recruits", "catch")


def _titled(stock: Stock, file: str, title: str) -> str:
    """With its file, where there are several."""
    several = len(comparisons(stock)) > 1
    return _("{name}: {label}", name=shortened(file), label=title) if several else title


def comparison_figure(stock: Stock, canvas: Canvas) -> Figure:
    """A row for each file. A forecast goes on from the spawning output."""
    compared = list(comparisons(stock).values())
    cells = [(one, name) for one in compared for name in _HISTORY]
    name, ours = line_key(_("Here"), SERIES[5][0], width=4)
    keys = [(_("The assessment"), _THEIRS), (name, ours)]
    keys += [(_("Its forecast"), _FORECAST)] * any("forecast" in one.series for one in compared)
    titles = [_titled(stock, one.file, compared_title(stock, name)) for one, name in cells]
    sheet = FigureSheet(canvas, titles, keys=keys, columns=3, least_height=7, side_legend=False)
    for panel, (one, name) in enumerate(cells):
        sheet.axes(panel, YEAR_AXIS | {"nticks": 5}, _FROM_ZERO)
        shown = [(one.series[name], _THEIRS)]
        if name == _HISTORY[0] and "forecast" in one.series:
            shown.append((one.series["forecast"], _FORECAST))
        for series, theirs in shown:
            for values, look in ((series.ours, ours), (series.theirs, theirs)):
                if values:
                    sheet.add(panel, list(series.years), rounded(values), FINE_HOVER, **look)
    return sheet.figure()


def curves_figure(stock: Stock, canvas: Canvas) -> Figure:
    """A panel for each file, with the curves of its scenarios and those that were left out."""
    panels = [_curves(stock, name) for name in comparisons(stock)]
    looks: dict[tuple[str, bool], tuple[str, Spec]] = {}
    for (name, label), (colour, dash) in zip(CURVE_LABELS.items(), SERIES, strict=False):
        words = _(label)[:1].upper() + _(label)[1:]
        looks[name, True] = line_key(words, colour, dash, 3)
        looks[name, False] = line_key(_("{curve}: not used", curve=words), GHOST.colour, dash, 1.5)
    drawn = {key for *_data, curves in panels for key in curves}
    keys = [(_("One year"), _THEIRS), *(look for key, look in looks.items() if key in drawn)]
    several = len(panels) > 1
    sheet = FigureSheet(
        canvas,
        [shortened(one.file) * several for one in comparisons(stock).values()],
        keys=keys,
        columns=3,
        x_title=compared_title(stock, "spawning_biomass"),
        y_title=compared_title(stock, "recruits"),
    )
    for panel, (spawning, recruits, sizes, curves) in enumerate(panels):
        sheet.axes(panel, _FROM_ZERO, _FROM_ZERO)
        for key, values in curves.items():
            sheet.add(panel, rounded(sizes), rounded(values), **looks[key][1])
        sheet.add(panel, rounded(spawning), rounded(recruits), FINE_HOVER, **_THEIRS)
    return sheet.figure()


def _curves(stock: Stock, first: str) -> tuple[Array, Array, Array, dict[tuple[str, bool], Array]]:
    """A file's spawners and recruits, some stock sizes, and each curve's recruits at those."""
    model = operating_model(stock, stock.scenario(first))
    own = model.scenario.replay
    assert own
    young, age = model.recruits / FISH_PER_THOUSAND, stock.biology.recruitment_age
    spawning, recruits = stock_and_recruits(model.spawning_biomass, young, age)
    sizes = np.linspace(0, 1.15 * spawning.max(initial=0), 100)
    curves: dict[tuple[str, bool], Array] = {}
    for scenario in stock.scenarios:
        if (replay := scenario.replay) and replay.file == own.file:
            terms = sizes / replay.curve_b0, scenario.stock_recruit.steepness, replay.r0
            curves.setdefault(
                (replay.curve, True), Curve(replay.curve, replay.power).recruits(*terms)
            )
    if own.curve_is_fitted and len(spawning) > 2:
        for fit in fit_curves(spawning, recruits, own.curve_b0 / own.r0):
            if (fit.name, True) not in curves:
                curves[fit.name, False] = fit.shape.recruits(sizes)
    return spawning, recruits, sizes, curves
