"""Be the manager: what a player sees, and then what really happened to everyone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_app.figures.future import OneFuture
from mse_app.figures.parts import marks
from mse_app.figures.parts.labels import Label, Labeller
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import INK, MUTED, see_through
from mse_app.figures.parts.text import HOVER, headed
from mse_app.i18n import _
from mse_app.wording import with_unit
from mse_core.operating.model import operating_model
from mse_core.run import Run
from mse_core.stock.description import Stock

_PAST_YEARS = 15


@dataclass(frozen=True)
class Player:
    name: str
    run: Run
    is_reader: bool


def player_figure(
    stock: Stock, future: OneFuture, played: int, years: int, canvas: Canvas
) -> Figure:
    """Only the survey and the catches, for the years that have been `played`."""
    survey = stock.indices[stock.management.survey]
    titles = [with_unit(stock, _(survey.label), "survey"), with_unit(stock, _("Catch"), "stock")]
    sheet = FigureSheet(canvas, titles, least_height=7)
    rows = slice(max(len(stock.years) - _PAST_YEARS, 0), len(stock.years) + played)
    x = future.years[rows].tolist()
    for panel, values in enumerate((future.survey, future.catch)):
        across = marks.YEAR_AXIS | {"range": [x[0] - 0.6, stock.last_year + years + 0.6]}
        sheet.axes(panel, across, {"rangemode": "tozero"})
        sheet.rule(panel, "x", stock.last_year + 0.5)
        look: Spec = {"type": "bar"} if panel else {"line": {"width": 1}}
        y = marks.rounded(values[rows])
        sheet.add(panel, x, y, HOVER, marker={"color": "#0b62a4"}, **look)
    return sheet.figure()


def truth_figure(results: Results, players: Sequence[Player], canvas: Canvas) -> Figure:
    stock, [scenario] = results.stock, results.scenarios
    own: Spec = {"line": {"color": INK, "width": 4}}
    other: Spec = {"line": {"color": see_through(MUTED, 0.5), "width": 1.2}}
    keys = [(_("You"), own)] if any(player.is_reader for player in players) else []
    keys += [(_("Other people"), other)] if any(not p.is_reader for p in players) else []
    sheet = FigureSheet(
        canvas,
        [with_unit(stock, _("Stock size"), "unfished"), with_unit(stock, _("Catch"), "stock")],
        keys=keys + [entry.key(8, line=True) for entry in results.entries] + marks.zone_keys(),
        side_legend=False,
    )
    lines = [(p.name, p.run, own if p.is_reader else other) for p in players]
    lines += [(e.name, run, e.key(6, line=True)[1]) for e, run in results.cells(scenario)]
    for name, run, look in lines:
        hover = headed(name, HOVER)
        for panel, values in enumerate((100 * run.depletion, run.catch)):
            y = marks.rounded(values[:, 0])
            sheet.add(panel, list(run.years), y, hover, **look)
    limits = marks.span((100 * run.depletion.max() for _n, run, _l in lines), from_zero=True)
    sheet.axes(0, marks.YEAR_AXIS, {"range": limits, "showgrid": False})
    sheet.axes(1, marks.YEAR_AXIS, {"rangemode": "tozero"})
    marks.shade_depletion_zones(sheet, 0, "y", operating_model(stock, scenario), limits)
    return sheet.figure()


def outcomes_figure(results: Results, players: Sequence[Player], canvas: Canvas) -> Figure:
    """Of the `players` who finished, and of the procedures in the same future."""
    stock, [scenario] = results.stock, results.scenarios
    person = {"marker": {"color": INK, "size": canvas.font * 0.7}}
    sheet = FigureSheet(
        canvas,
        [""],
        keys=[
            (_("People"), person),
            *(e.key(canvas.font) for e in results.entries),
            *marks.zone_keys(),
        ],
        x_title=with_unit(stock, _("Final stock size"), "unfished"),
        y_title=with_unit(stock, _("Average catch"), "stock"),
        least_height=14,
    )
    runs = [(e.name, run, e.key(canvas.font)[1]) for e, run in results.cells(scenario)]
    runs += [(player.name, player.run, person) for player in players]
    points = np.array([(100 * run.depletion[-1, 0], run.catch.mean()) for _n, run, _l in runs])
    for (name, _run, look), (x, y) in zip(runs, points.tolist(), strict=True):
        hover = headed(name, "%{x:.0f}%; %{y:,.3~r}")
        sheet.add(0, [x], [y], hover, **look)
    across, up = (marks.span(values, from_zero=True, pad=0.12) for values in points.T.tolist())
    sheet.axes(0, {"range": across}, {"range": up})
    marks.shade_depletion_zones(sheet, 0, "x", operating_model(stock, scenario), across)
    labeller = Labeller(sheet, 0, across, up)
    labeller.avoid(points.tolist())
    for player, point in zip(players, points.tolist()[len(runs) - len(players) :], strict=True):
        labeller.write(Label(player.name, point, bold=True))
    return sheet.figure()
