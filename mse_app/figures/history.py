"""The past: landings, indices with their fits, and the stock against its zones."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures.parts.marks import (
    line_key,
    rounded,
    shade_depletion_zones,
    span,
    year_axis,
    zone_keys,
)
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import INK, SERIES
from mse_app.figures.parts.text import plain
from mse_app.i18n import _
from mse_app.wording import quantity, scenario_text, with_unit
from mse_core.operating.model import OperatingModel
from mse_core.stock.description import Stock

_HATCHES = ("", "x", "/", ".", "\\", "-", "+")


def landings_figure(stock: Stock, canvas: Canvas) -> Figure:
    bars = {
        _(fleet.label): {
            "type": "bar",
            "x": list(stock.years),
            "y": rounded(fleet.landings),
            "marker": {
                "color": SERIES[i % len(SERIES)][0],
                "pattern": {"shape": _HATCHES[i % len(_HATCHES)], "fillmode": "overlay", "size": 6},
            },
            "hovertemplate": f"{plain(_(fleet.label))}<br>%{{x}}: %{{y:,.4~r}}<extra></extra>",
            "legendgroup": name,
        }
        for i, (name, fleet) in enumerate(stock.fleets.items())
    }
    keys = [(n, {k: bar[k] for k in ("type", "marker", "legendgroup")}) for n, bar in bars.items()]
    sheet = FigureSheet(canvas, [""], keys=keys, y_title=with_unit(stock, _("Landings"), "stock"))
    sheet.axes(0, year_axis(stock.years))
    for bar in bars.values():
        sheet.add(0, **bar)
    sheet.layout |= {"barmode": "stack", "bargap": 0.12}
    return sheet.figure()


def index_fits_figure(models: Sequence[OperatingModel], canvas: Canvas) -> Figure:
    stock = models[0].stock
    looks = [SERIES[i % len(SERIES)] for i in range(len(models))]
    observed = {"mode": "markers", "marker": {"color": INK, "size": 7}}
    keys = [line_key(m.scenario.name, *look) for m, look in zip(models, looks, strict=True)]
    titles = [f"{_(index.label)} ({_(index.unit)})" for index in stock.indices.values()]
    sheet = FigureSheet(canvas, titles, keys=[(_("Observed"), observed), *keys], gutter=4.3)
    for panel, (name, index) in enumerate(stock.indices.items()):
        seen = [i for i, value in enumerate(index.values) if value is not None]
        rows = slice(seen[0], seen[-1] + 1)
        years = list(stock.years[rows])
        sheet.axes(panel, year_axis(years), {"rangemode": "tozero"})
        for model, (colour, dash) in zip(models, looks, strict=True):
            sheet.add(
                panel,
                x=years,
                y=rounded(model.past_index(name)[rows, 0]),
                mode="lines",
                line={"color": colour, "dash": dash, "width": 2.5},
                hovertemplate=plain(model.scenario.name) + "<br>%{x}: %{y:,.3~r}<extra></extra>",
            )
        hover = "%{x}: %{y:,.4~r}<extra></extra>"
        sheet.add(panel, x=years, y=list(index.values[rows]), hovertemplate=hover, **observed)
    return sheet.figure()


def stock_history_figure(models: Sequence[OperatingModel], canvas: Canvas) -> Figure:
    stock = models[0].stock
    sheet = FigureSheet(
        canvas,
        [scenario_text(model.scenario) for model in models],
        keys=zone_keys(),
        columns=5 if len(models) == 5 else 3 if len(models) == 6 else 4,
        y_title=_("Stock size (% of unfished)"),
        note=_("Illustrative history") if stock.illustrative else "",
        gutter=2.4,
        shared_y=True,
        side_legend=False,
    )
    limits = span((100 * model.depletion.max() for model in models), from_zero=True)
    for panel, model in enumerate(models):
        now = float(model.depletion[-1])
        sheet.axes(panel, year_axis(stock.years), {"range": limits, "showgrid": False})
        shade_depletion_zones(sheet, panel, "y", model, limits)
        sheet.add(
            panel,
            x=list(stock.years),
            y=rounded(100 * model.depletion),
            mode="lines+markers",
            line={"color": INK, "width": 3},
            marker={"size": np.where(np.array(stock.years) == stock.last_year, 11, 0).tolist()},
            hovertemplate="%{x}: %{y:.0f}%<extra></extra>",
        )
        text = f"<b>{plain(quantity(stock, now, 'unfished', 0))}</b>"
        look: Spec = {"yshift": canvas.font * 1.3, "xshift": -8, "bgcolor": "rgba(255,255,255,0.8)"}
        sheet.label(panel, text, stock.last_year, 100 * now, **look)
    return sheet.figure()
