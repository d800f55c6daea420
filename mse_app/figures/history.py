"""The past: landings, indices with their fits, and the stock against its zones."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Pool
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, one_row_columns
from mse_app.figures.parts.style import INK, SERIES
from mse_app.figures.parts.text import FINE_HOVER, plain
from mse_app.i18n import _
from mse_app.wording import quantity, scenario_text, with_unit
from mse_core.operating.model import OperatingModel
from mse_core.stock.description import Stock

_HATCHES = ("", "x", "/", ".", "\\", "-", "+")


def landings_figure(stock: Stock, canvas: Canvas) -> Figure:
    looks: list[Spec] = []
    for i, name in enumerate(stock.fleets):
        pattern = {"shape": _HATCHES[i % len(_HATCHES)], "fillmode": "overlay", "size": 6}
        marker = {"color": SERIES[i % len(SERIES)][0], "pattern": pattern}
        looks.append({"type": "bar", "marker": marker, "legendgroup": name})
    keys = [(_(f.label), look) for f, look in zip(stock.fleets.values(), looks, strict=True)]
    title = _("Landings and dead discards") if stock.counts_discards else _("Landings")
    sheet = FigureSheet(canvas, [""], keys=keys, y_title=with_unit(stock, title, "stock"))
    sheet.axes(0, marks.year_axis(stock.years))
    for fleet, (label, look) in zip(stock.fleets.values(), keys, strict=True):
        hover = f"{plain(label)}<br>{FINE_HOVER}"
        sheet.add(0, list(stock.years), marks.rounded(fleet.landings), hover, **look)
    sheet.layout |= {"barmode": "stack", "bargap": 0.12}
    return sheet.figure()


def index_fits_figure(
    models: Sequence[OperatingModel], canvas: Canvas, pools: Sequence[Pool] = ()
) -> Figure:
    """The scenarios of one of the `pools` share a colour."""
    stock, pools = models[0].stock, pools or [Pool.of(model.scenario) for model in models]
    looks = [SERIES[i % len(SERIES)] for i in range(len(pools))]
    places = {name: place for place, pool in enumerate(pools) for name in pool.weights}
    observed = {"marker": {"color": INK, "size": 7}}
    keys = [marks.line_key(pool.name, *look) for pool, look in zip(pools, looks, strict=True)]
    titles = [f"{_(index.label)} ({_(index.unit)})" for index in stock.indices.values()]
    sheet = FigureSheet(canvas, titles, keys=[(_("Observed"), observed), *keys], gutter=4.3)
    for panel, (name, index) in enumerate(stock.indices.items()):
        seen = [i for i, value in enumerate(index.values) if value is not None]
        rows = slice(seen[0], seen[-1] + 1)
        years = list(stock.years[rows])
        sheet.axes(panel, marks.year_axis(years), {"rangemode": "tozero"})
        for model in models:
            colour, dash = looks[place := places[model.scenario.name]]
            sheet.add(
                panel,
                years,
                marks.rounded(model.past_index(name)[rows, 0]),
                plain(model.scenario.name) + "<br>%{x}: %{y:,.3~r}",
                line={"color": colour, "dash": dash, "width": 2.5 if pools[place].only else 1},
            )
        sheet.add(panel, years, list(index.values[rows]), FINE_HOVER, **observed)
    return sheet.figure()


def stock_history_figure(
    models: Sequence[OperatingModel], canvas: Canvas, pools: Sequence[Pool] = ()
) -> Figure:
    """The scenarios of one of the `pools` share a panel. Their zones differ, so it has none."""
    stock, pools = models[0].stock, pools or [Pool.of(model.scenario) for model in models]
    unshaded = marks.line_key(_("One scenario. Zones differ among them."), INK, width=1)
    sheet = FigureSheet(
        canvas,
        [pool.title for pool in pools],
        keys=marks.zone_keys() if any(pool.only for pool in pools) else [unshaded],
        columns=one_row_columns(len(pools)),
        y_title=_("Stock size (% of unfished)"),
        note=_("Illustrative history") if stock.illustrative else "",
        gutter=2.4,
        shared_y=True,
        side_legend=False,
    )
    limits = marks.span((100 * model.depletion.max() for model in models), from_zero=True)
    for panel, pool in enumerate(pools):
        own = [model for model in models if model.scenario.name in pool.weights]
        sheet.axes(
            panel, marks.year_axis(stock.years), {"range": limits, "showgrid": not pool.only}
        )
        if pool.only:
            marks.shade_depletion_zones(sheet, panel, "y", own[0], limits)
        size = 11 if pool.only else 6
        for model in own:
            name = "" if pool.only else plain(scenario_text(model.scenario)) + "<br>"
            sheet.add(
                panel,
                list(stock.years),
                marks.rounded(100 * model.depletion),
                name + "%{x}: %{y:.0f}%",
                line={"color": INK, "width": 3 if pool.only else 1},
                marker={
                    "size": np.where(np.array(stock.years) == stock.last_year, size, 0).tolist()
                },
            )
        nows = sorted(float(model.depletion[-1]) for model in own)
        ends = dict.fromkeys(quantity(stock, now, "unfished", 0) for now in (nows[0], nows[-1]))
        shift = -8 - 1.4 * canvas.font * (len(ends) - 1)
        look: Spec = {
            "yshift": canvas.font * 1.3,
            "xshift": shift,
            "bgcolor": "rgba(255,255,255,0.8)",
        }
        sheet.label(
            panel, f"<b>{plain('–'.join(ends))}</b>", stock.last_year, 100 * nows[-1], **look
        )
    return sheet.figure()
