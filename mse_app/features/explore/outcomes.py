"""Makes the outcome card of any rule, against the pinned one."""

from collections.abc import Sequence
from dataclasses import replace

from werkzeug.utils import cached_property

from mse_app.features.decide.scoring import Scoring
from mse_app.features.livelihoods.card import CardChoice
from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _
from mse_app.tables.card import OutcomeCard, outcome_card
from mse_app.ui import widgets
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Procedures, Scenarios, Years
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_core.performance.objective import Objective
from mse_core.performance.score import Score

_NOTHING = "none"


class Pinned(Provided):
    """The kept rule that changes are measured from. It is the rule in force, if there is one.

    Otherwise it is at first where the sliders start. A person may choose another for themselves.
    """

    view: View
    procedures: Procedures

    @cached_property
    def entry(self) -> Entry | None:
        first = self.procedures.in_force or next(iter(self.procedures.typical), None)
        chosen = self.view.one(self._choice, self._options, first.id if first else _NOTHING)
        return next((entry for entry in self.procedures.kept if entry.id == chosen), None)

    def picker(self) -> Children:
        chosen = self.entry.id if self.entry else _NOTHING
        return widgets.select(self._choice, _("Against"), self._options, chosen)

    @property
    def _choice(self) -> str:
        """Its name changes with the rule in force, so a new one overrules all earlier choices."""
        in_force = self.procedures.in_force
        return f"compare.{in_force.id}" if in_force else "compare"

    @cached_property
    def _options(self) -> dict[str, str]:
        names = {entry.id: entry.name for entry in self.procedures.kept}
        if in_force := self.procedures.in_force:
            names[in_force.id] = _("In force: {name}", name=in_force.name)
        return names | {_NOTHING: _("Nothing")}


class Outcomes(Provided):
    scenarios: Scenarios
    years: Years
    simulator: Simulator
    scoring: Scoring
    choice: CardChoice

    def card(
        self, entry: Entry, against: Entry | None = None, *, public: bool = False
    ) -> OutcomeCard:
        """A `public` one, as for a report, is the whole fishery's whatever the person chose."""
        results = self.simulator.partial([entry])
        if not results.ready:
            raise PendingError
        # A poll's option keeps the id of a rule that may since have been edited.
        against = against and replace(against, id="against")
        if against and (both := self.simulator.partial([entry, against])).ready:
            results = both.levelled()
        scores = list(zip(self.scoring.objectives, self._scores(entry), strict=True))
        pool, earnings = self.scenarios.pool, self.choice.earnings(public=public)
        return outcome_card(results, entry, against, pool, self.years.period, scores, earnings)

    def met(
        self, entries: Sequence[Entry], *, aside: bool = False, **settings: int
    ) -> dict[str, bool]:
        """Whether each reaches every threshold, for those with all their futures in."""
        goals = [objective for objective in self.scoring.objectives if objective.goal is not None]
        if not (goals and entries):
            return {}
        results = self.scoring.runs_for(goals, entries, None, aside, **settings)
        return {
            entry.id: all(o.verdict(self._score(results, entry, o)).met for o in goals)
            for entry in entries
            if results.has_all(entry)
        }

    def _scores(self, entry: Entry) -> Sequence[Score | None]:
        if not (objectives := self.scoring.objectives):
            return []
        results = self.scoring.runs_for(objectives, [entry])
        return [self._score(results, entry, o) if results.complete else None for o in objectives]

    def _score(self, results: Results, entry: Entry, objective: Objective) -> Score:
        return self.scoring.score(objective, results.runs[entry.id])
