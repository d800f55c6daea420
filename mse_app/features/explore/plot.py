"""The trade-off plot of the workshop's rules, as the browser's choices have it."""

from collections.abc import Sequence
from dataclasses import replace

from pydantic import FiniteFloat, TypeAdapter

from mse_app.features.explore.frontier import Frontier
from mse_app.features.explore.outcomes import Outcomes
from mse_app.features.explore.previews import with_previews
from mse_app.features.explore.trial import Trial
from mse_app.figures.parts.labels import Point
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.tradeoff import Subject, Tradeoff, tradeoff_figure
from mse_app.i18n import _
from mse_app.tables.card import EARLY_CATCH
from mse_app.ui import widgets
from mse_app.ui.memory import Memory
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Procedures, Scenarios, Statistics, Years
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import measure_label
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_core.messages import N_
from mse_core.performance.pooling import Measure
from mse_core.performance.statistic import CATCH
from mse_core.stock.description import Stock

_EARLY = "early_catch"
_EVERYONE = "my.proposals"
# The switches with which a participant sees the others' proposals
SEES_PROPOSALS = (_EVERYONE, "my.follow")
_AXES = {"across": (N_("Horizontal"), "avg_depletion"), "up": (N_("Vertical"), "avg_catch")}
_BARS = {"0": N_("None"), "0.5": N_("Half of futures"), "0.9": N_("9 in 10 futures")}
_TRAIL = TypeAdapter(list[list[tuple[FiniteFloat, FiniteFloat]]])
_TRAIL_STEPS = 25


class Plot(Provided):
    view: View
    seat: Seat
    workshop: Workshop
    stock: Stock
    scenarios: Scenarios
    years: Years
    procedures: Procedures
    statistics: Statistics
    frontier: Frontier
    trial: Trial
    outcomes: Outcomes
    memory: Memory
    simulator: Simulator

    @property
    def listed(self) -> list[Entry]:
        """Unless they ask or follow, participants do not wait for each other's proposals."""
        everyone = self.seat.facilitator or any(map(self.view.flag, SEES_PROPOSALS))
        own = {one.id for one in self.workshop.proposals if one.member == self.seat.member}
        proposed = [entry for entry in self.procedures.proposed if everyone or entry.id in own]
        return [*self.procedures.kept, *proposed]

    @property
    def measures(self) -> tuple[Measure, Measure]:
        across, up = (self._known[self._chosen(choice)] for choice in _AXES)
        self.statistics.shown |= {across.statistic, up.statistic}
        return across, up

    @property
    def compared(self) -> list[Measure]:
        """What a title speaks of. People ask about the next years' catch before any later one."""
        across, up = self.measures
        later = up.statistic.name == "avg_catch" and up != EARLY_CATCH != across
        return [EARLY_CATCH, up, across] if later else [up, across]

    def options(self) -> list[Children]:
        view, labels = (
            self.view,
            {n: measure_label(self.stock, m, short=False) for n, m in self._known.items()},
        )
        groups = self.statistics.groups
        groups[_(CATCH)].insert(0, _EARLY)
        everyone = widgets.switch(_EVERYONE, _("Everyone's proposals"), view.flag(_EVERYONE))
        return [
            *(
                widgets.select(choice, _(label), labels, self._chosen(choice), groups=groups)
                for choice, (label, _usual) in reversed(_AXES.items())
            ),
            widgets.pick(view, "bars", _("Bars"), widgets.translated(_BARS)),
            widgets.switch("zoom", _("Zoom in on the rules"), view.flag("zoom")),
            widgets.switch(
                "same-scale", _("Scenarios share a scale"), view.flag("same-scale", True)
            ),
            *self.frontier.controls(),
            None if self.seat.facilitator else everyone,
        ]

    def live(self, canvas: Canvas) -> Figure:
        """Round the rule on the sliders. Until that has results, the last figure stays."""
        trial, view = self.trial, self.view
        ready = self.simulator.partial([trial.entry]).ready
        along = trial.reach()
        reach, real = along or (None, False)
        plot = replace(
            self.about(trial.entry),
            pools=self.scenarios.pools,
            reach=None if view.flag("zoom") else reach,
            swept=self.frontier.swept(),
            share=float(view.one("bars", _BARS)),
            same_scale=view.flag("same-scale", True),
        )
        if reach and not reach.complete:
            raise PendingError
        plot = replace(plot, unheld=along.ruinous if along else ())
        if reach and real:
            tried = self.outcomes.met(reach.entries, aside=True, replicates=reach.replicates)
            plot = replace(plot, met={**plot.met, **tried})
        places = [(m.statistic.name, m.period) for m in plot.measures]
        panels = [list(pool.weights) for pool in plot.pools]
        about = trial.conditions, places, panels, self.stock.zones.digest
        framing = self.memory.framing(
            "tradeoff", (about, view.flag("zoom")), settled=plot.results.complete
        )
        if not ready:
            raise PendingError(lambda: tradeoff_figure(plot, canvas, framing))
        trail, start = self._trail(plot, about), trial.pinned.entry.id if trial.pinned.entry else ""
        subject = Subject(trial.entry.id, trial.entry.name, trail, trial.nudged(), start)
        return tradeoff_figure(replace(plot, subject=subject), canvas, framing)

    def about(self, entry: Entry) -> Tradeoff:
        """The workshop's rules and proposals, pooled, with this one as the subject."""
        others = [other for other in self.listed if other.id != entry.id]
        results = with_previews(self.simulator, [entry, *others], exact=entry)
        met = self.outcomes.met([entry, *others])
        subject = Subject(entry.id, entry.name)
        return Tradeoff(results, self.measures, [self.scenarios.pool], subject, met)

    def _trail(self, plot: Tradeoff, about: object) -> Sequence[Sequence[Point]]:
        """The earlier places of the rule, each from all of its futures."""
        steps = (self.memory.recall("trail", about, _TRAIL) or [])[-_TRAIL_STEPS:]
        steps = [step for step in steps if len(step) == len(plot.pools)]
        now = [plot.point(plot.results, self.trial.entry.id, pool) for pool in plot.pools]
        steps = steps[:-1] if steps[-1:] == [now] else steps
        self.memory.keep("trail", about, steps + [now] * plot.results.has_all(self.trial.entry))
        return steps

    @property
    def _known(self) -> dict[str, Measure]:
        period = self.years.period
        return {_EARLY: EARLY_CATCH} | {
            n: Measure(s, period) for n, s in self.statistics.known.items()
        }

    def _chosen(self, choice: str) -> str:
        return self.view.one(choice, self._known, _AXES[choice][1])
