"""The variants of one procedure that are swept behind the trade-off plot."""

from collections.abc import Sequence
from dataclasses import replace

from dash import html

from mse_app.features.explore.draft import Candidates
from mse_app.figures.parts.results import Pool, Results
from mse_app.figures.tradeoff import Tradeoff
from mse_app.i18n import _
from mse_app.rule_words import procedure_name
from mse_app.ui import widgets
from mse_app.ui.lists import item_row
from mse_app.ui.results import Simulator
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import measure_label, quantity
from mse_core.performance.pooling import Measure
from mse_core.performance.tuning import sweep
from mse_core.stock.description import Stock

_QUICK_VARIANTS = 48
_SLOW_VARIANTS = 18


class Frontier(Provided):
    view: View
    stock: Stock
    candidates: Candidates
    simulator: Simulator

    def controls(self) -> list[Children]:
        on = self.view.flag("frontier")
        switch = widgets.switch("frontier", _("Show the frontier"), on)
        return [switch, self.candidates.picker("frontier.of", _("Frontier of")) if on else None]

    def swept(self) -> Results | None:
        """The procedure itself comes first, so that the frontier never lies behind it."""
        if not self.view.flag("frontier"):
            return None
        stock, entry = self.stock, self.candidates.chosen("frontier.of")
        count = _SLOW_VARIANTS if entry.procedure.fits_model else _QUICK_VARIANTS
        variants = dict.fromkeys([entry.procedure, *sweep(stock, entry.procedure, count)])
        return self.simulator.partial(
            [
                replace(entry, id=str(p), name=procedure_name(stock, p), procedure=p)
                for p in variants
            ]
        )

    def as_list(self, measures: tuple[Measure, Measure], pools: Sequence[Pool]) -> Children:
        """The frontier's points as buttons, for those who cannot click on a chart."""
        if (results := self.swept()) is None:
            return None
        if not results.complete:
            return html.P(results.note, className="muted")
        parts: list[Children] = [html.H2(_("The frontier as a list"))]
        plot = Tradeoff(results, measures, pools, swept=results)
        for pool in pools:
            rows = []
            for entry in plot.frontier(pool):
                runs = results.runs[entry.id]
                figures = " · ".join(
                    f"{measure_label(self.stock, m)} "
                    + quantity(self.stock, m.typical(runs, pool.weights), m.statistic.unit)
                    for m in measures
                )
                words = [entry.name, html.Small(figures)]
                rows.append(
                    item_row(entry.id, entry.name, words, [(_("Put it on the sliders"), "load")])
                )
            title = html.H3(pool.title) if pool.only or pool.level else None
            parts += [title, html.Ul(rows, className="list")]
        return parts
