"""Scores the procedures on the workshop's objectives."""

from collections.abc import Mapping, Sequence

from dash import html

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, number
from mse_app.ui import widgets
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import (
    Futures,
    Objectives,
    Procedures,
    Scenarios,
    Statistics,
)
from mse_app.ui.slots import Children, Provided, Reply, Target, action
from mse_app.ui.terms import linked
from mse_app.wording import objective_details, objective_text
from mse_core.messages import N_, InputError
from mse_core.performance.funnel import Funnel, run_funnel
from mse_core.performance.memo import once
from mse_core.performance.objective import Objective
from mse_core.performance.score import Score
from mse_core.run import Run
from mse_core.stock.description import Stock

CLOSE_CALLS = N_("A close call could go the other way in other simulated futures.")


class Scoring(Provided):
    objectives: Objectives
    scenarios: Scenarios
    procedures: Procedures
    simulator: Simulator
    statistics: Statistics

    def scores(
        self,
        objectives: Sequence[Objective],
        entries: Sequence[Entry],
        stresses: Mapping[str, float] | None = None,
        **settings: int,
    ) -> tuple[Results, list[dict[str, Score]]]:
        """For each objective, the score of each entry, on the futures that all of them have.

        `stresses` replace the ones that are applied on every tab.
        """
        results = paired(self.runs_for(objectives, entries, stresses, **settings))
        return results, [
            {entry.id: self.score(objective, results.runs[entry.id]) for entry in entries}
            for objective in objectives
        ]

    def runs_for(
        self,
        objectives: Sequence[Objective],
        entries: Sequence[Entry],
        stresses: Mapping[str, float] | None = None,
        aside: bool = False,
        /,
        **settings: int,
    ) -> Results:
        """In the scenarios that are in use or have a weight, as far as they are ready."""
        in_use = [scenario.name for scenario in self.scenarios.in_use]
        needed = {name for objective in objectives for name in objective.weighting(in_use)}
        stresses = self.scenarios.stresses.applied if stresses is None else stresses
        simulate = self.simulator.aside if aside else self.simulator.partial
        return simulate(entries, self.scenarios.under(stresses, needed), **settings)

    def score(self, objective: Objective, runs: Mapping[str, Run]) -> Score:
        """A score lasts as long as its runs, since its bootstrap is too slow for a live chart."""
        in_use = self.scenarios.weights
        self.statistics.shown.add(objective.measure)
        question = objective, *in_use.items()
        return once(runs.values(), question, lambda: objective.score_runs(runs, in_use))

    def funnel(self) -> tuple[Results, Funnel]:
        if not (objectives := self.objectives):
            raise InputError("There is no objective yet. Add one under Decide.")
        results, found = self.scores(objectives, self.procedures.kept)
        return results, run_funnel(list(zip(objectives, found, strict=True)))


def paired(results: Results) -> Results:
    if not results.ready:
        raise PendingError
    return results.levelled()


def has_objectives(objectives: Objectives) -> bool:
    return bool(objectives)


def noise_offer(futures: Futures, words: str) -> Children:
    """Says that something is within noise, and offers what would settle it."""
    more = [count for count in futures.offered if count >= 2 * futures.count]
    offer = [
        widgets.button(_("Use {count} futures", count=number(n)), "more-futures", str(n), "small")
        for n in more[:1]
    ]
    return html.P([*linked(words), " ", *offer], className="warning")


@action("more-futures", anyone=True)
def _more_futures(target: Target) -> Reply:
    return Reply(choose={"replicates": target})


def objectives_caption(stock: Stock, objectives: Objectives) -> str:
    return " ".join(
        f"{i + 1}. {objective_text(stock, o)} ({objective_details(stock, o)})."
        for i, o in enumerate(objectives)
    )
