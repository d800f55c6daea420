"""Charts and tables as they leave the dashboard: each with a caption, so that it stands alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias, TypeVar

from mse_app.export.pictures import SIZES, Size
from mse_app.export.spreadsheets import Titled
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.grid_words import is_cell
from mse_app.i18n import _
from mse_app.limits import UnavailableError
from mse_app.ui.doubts import Doubts, reading_notes
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.scope import Scope
from mse_app.ui.selection import Years
from mse_app.ui.slots import CHARTS, Exhibit, F, Provided, page_of
from mse_app.ui.tables import TABLES
from mse_app.wording import as_sentence, period_text, stock_warnings, stress_caption
from mse_app.zone_words import zones_text
from mse_core.messages import InputError
from mse_core.performance.period import Period
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.zones import USUAL_ZONES

T = TypeVar("T")
# By chart, as the browser drew them
Pictures: TypeAlias = Mapping[str, bytes]


@dataclass(frozen=True)
class Download:
    """A file, the charts that it needs drawn, and how it is built once they are."""

    file_name: str
    build: Callable[[Pictures], bytes]
    charts: Sequence[str] = ()
    form: str = "svg"
    size: Size = field(default_factory=lambda: SIZES["page"])


DOWNLOADS: dict[str, Callable[..., Download]] = {}


def download(kind: str) -> Callable[[F], F]:
    """Like an action, it is given the `Target` of its button."""

    def register(prepare: F) -> F:
        DOWNLOADS[kind] = prepare
        return prepare

    return register


class Exhibits(Provided):
    """Draws the slots of any page, for downloads and the report."""

    scope: Scope
    stock: Stock
    years: Years
    simulator: Simulator
    doubts: Doubts

    def offered(self, exhibits: Mapping[str, Exhibit]) -> list[str]:
        """The names of the charts or tables that apply, in the order of the tabs."""
        names = [n for n, e in exhibits.items() if e.exportable and self.scope.call(e.applies)]
        return sorted(names, key=lambda name: page_of(exhibits[name])["order"])

    def compose(self, *sections: Callable[..., list[T]]) -> list[T]:
        """Joins the sections of a document. Like a slot, each is given what it asks for."""
        return [block for section in sections for block in self.scope.call(section)]

    def table(self, name: str) -> Titled:
        exhibit = TABLES[name]
        self.doubts.forget()
        scenarios = self.simulator.scenarios
        content = scenarios.keyed(self.scope.call(exhibit.draw))
        caption = self._caption(exhibit)
        found = exhibit.finding and self.scope.call(exhibit.finding)
        return Titled(_(exhibit.title), caption, content, scenarios.worded(found or ""))

    def figure(self, name: str, size: Size) -> Figure:
        chart = CHARTS[name]

        def draw(canvas: Canvas) -> Figure:
            return self.scope.call(chart.draw, canvas=canvas)

        self.doubts.forget()
        if chart.inset_height:
            return draw(replace(size.canvas, height=chart.inset_height, printed=True))
        draw(size.canvas)
        caption = self._caption(chart)
        if found := chart.finding and self.scope.call(chart.finding):
            found = self.simulator.scenarios.worded(found)
            return size.draw(draw, found, f"{as_sentence(_(chart.title))} {caption}")
        return size.draw(draw, _(chart.title), caption)

    def pictures(self, download: Download) -> list[dict[str, Any]]:
        """What the browser must draw. Of several charts, one that does not apply is left out."""
        orders, pending, jobs = [], False, self.simulator.jobs
        for name in download.charts:
            try:
                figure = self.figure(name, download.size)
            except PendingError:
                pending = True
                continue
            except InputError as error:
                if (
                    len(download.charts) == 1
                    or isinstance(error, UnavailableError)
                    or jobs.order.error
                ):
                    raise
                continue
            png = download.form == "png"
            scale = download.size.magnification(figure) if png else 1
            options = {"format": "png" if png else "svg", "scale": scale}
            orders.append({"name": name, "figure": figure, "options": options})
        if pending or jobs.unfinished:
            raise PendingError
        return orders

    def _caption(self, exhibit: Exhibit) -> str:
        """For the exhibit that was just drawn, from what it used. Nothing provisional may leave."""
        stock, used, chosen = self.stock, self.simulator.used, self.simulator.scenarios
        if not all(results.complete for results in used):
            raise PendingError
        scenarios = [s for results in used for s in results.scenarios] or chosen.in_use
        parts = [
            _(exhibit.reading),
            self.scope.call(exhibit.about) if exhibit.about else "",
            f"{_(stock.title)}.",
            *stock_warnings(stock),
            *self.doubts.in_print(),
            _scenarios_text(scenarios),
            *stress_caption(stock, chosen.stresses.applied),
            *[zones_text(stock)] * (stock.zones != USUAL_ZONES),
        ]
        if used and len({results.scenarios for results in used}) == 1:
            parts += reading_notes(used[0])
        if exhibit.simulated:
            period = self.years.period if exhibit.by_period else Period(1, stock.management.horizon)
            parts.append(_("Years: {years}.", years=period_text(stock, period)))
            parts.append(self.simulator.futures.text)
        return " ".join(filter(None, parts))


def _scenarios_text(scenarios: Sequence[Scenario]) -> str:
    names = list(dict.fromkeys(one.name for one in scenarios if not is_cell(one)))
    if count := len({one.name for one in scenarios if is_cell(one)}):
        names.append(_("{count} of the grid", count=count))
    return _("Scenarios: {names}.", names=", ".join(names))
