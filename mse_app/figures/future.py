"""One future up to one year: assessments against the truth (Figures 13 and 14), survey, quota."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import INK
from mse_app.figures.parts.text import FINE_HOVER
from mse_app.figures.projection import past_catch
from mse_app.i18n import _
from mse_app.wording import with_unit
from mse_core.numerics.arrays import Array
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import OperatingModel
from mse_core.operating.sampling import simulated_past
from mse_core.run import Run

_EARLIER = "#aab4be"


@dataclass(frozen=True, eq=False)
class OneFuture:
    """`run` has one replicate, whose random numbers are `streams`.

    Series start with the history, and are NaN where there is none.
    """

    model: OperatingModel
    run: Run
    streams: RandomStreams

    @property
    def years(self) -> Array:
        return np.arange(self.model.stock.first_year, self.run.years.stop)

    @property
    def spawning(self) -> Array:
        return np.concatenate([self.model.spawning_by_draw, self.run.spawning_biomass])[:, 0]

    @property
    def exploitable(self) -> Array:
        return np.concatenate([self.model.exploitable_by_draw, self.run.exploitable_biomass])[:, 0]

    def assessed_by(self, entry: Entry) -> Array:
        """The true biomass that a rule's assessment aims at."""
        return self.spawning if _tracks_spawners(entry) else self.exploitable

    @cached_property
    def survey(self) -> Array:
        stock, future = self.model.stock, self.run.survey[:, 0]
        past = np.array(stock.indices[stock.management.survey].values, dtype=float)
        if stock.management.simulated_past:
            past = simulated_past(self.model, self.streams)[0][stock.management.survey][:, 0]
        return np.concatenate([past, np.where(future > 0, future, np.nan)])

    @property
    def catch(self) -> Array:
        return np.concatenate([past_catch(self.model), self.run.catch[:, 0]])

    @property
    def true_catch(self) -> Array:
        return np.concatenate([past_catch(self.model), self.run.true_catch[:, 0]])


def _tracks_spawners(entry: Entry) -> bool:
    return entry.procedure.kind.indicator.tracks_spawners or not entry.procedure.fits_model


def future_figure(future: OneFuture, entry: Entry, year: int, canvas: Canvas) -> Figure:
    """What had happened when the quota for `year` was set. The axes stay put as it moves on."""
    stock, run, colour = future.model.stock, future.run, entry.style.colour
    step, years = year - run.first_year, future.years
    fits, spawners = entry.procedure.fits_model, _tracks_spawners(entry)
    looks: dict[str, Spec] = {
        "truth": {"line": {"color": INK, "width": 3}},
        "earlier": {"line": {"color": _EARLIER, "width": 1}},
        "latest": {"line": {"color": colour, "width": 3, "dash": "dash"}},
        "survey": {"marker": {"color": INK, "size": 6}},
        "advice": {"marker": {"color": INK, "size": 7, "symbol": "circle-open"}},
        "quota": {"line": {"color": colour, "width": 3}},
    }
    names = {"truth": _("Truth")}
    if fits:
        names |= {"latest": _("Latest assessment"), "earlier": _("Earlier ones")}
    names |= {"advice": _("What the rule gave"), "quota": _("Quota")}
    size = (_("Spawning stock"), "spawning") if spawners else (_("Fishable stock"), "stock")
    sheet = FigureSheet(
        canvas,
        [
            with_unit(stock, *size),
            with_unit(stock, _(stock.indices[stock.management.survey].label), "survey"),
            with_unit(stock, _("Catch and quota"), "stock"),
        ],
        keys=[(name, looks[look]) for look, name in names.items()],
        columns=3,
        gutter=4.2,
        side_legend=False,
    )
    start = min(max(stock.management.first_year, stock.last_year - 20), stock.last_year - 1)
    shown, known = years >= start, (years >= start) & (years < year)

    def draw(panel: int, look: str, rows: Array, values: Array) -> None:
        rows = rows & np.isfinite(values)
        x, y = years[rows].tolist(), marks.rounded(values[rows])
        sheet.add(panel, x, y, FINE_HOVER, meta=look, **looks[look])

    tracks = np.where(run.assessments[..., 0] > 0, run.assessments[..., 0], np.nan)
    truth = future.assessed_by(entry)
    for earlier in tracks[:step] if fits else ():
        draw(0, "earlier", known, earlier)
    draw(0, "truth", known, truth)
    if fits:
        draw(0, "latest", known, tracks[step])
    draw(1, "survey", known, future.survey)
    advice, quota = (
        np.r_[np.full(len(stock.years), np.nan), s[:, 0]] for s in (run.advice, run.limit)
    )
    draw(2, "truth", known, future.true_catch)
    draw(2, "quota", years <= year, quota)
    draw(2, "advice", years <= year, advice)

    for panel, series in enumerate(
        ([truth, *tracks], [future.survey], [future.true_catch, advice, quota])
    ):
        top = np.nanmax(np.array(series)[:, shown], initial=0)
        across = marks.YEAR_AXIS | {"range": [start - 0.5, run.years.stop]}
        sheet.axes(panel, across, {"range": marks.span([float(top)], from_zero=True)})
        sheet.rule(panel, "x", year)
    return sheet.figure()
