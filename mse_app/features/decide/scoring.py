"""Scores the procedures on the workshop's objectives."""

from collections.abc import Mapping, Sequence

from dash import html

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, number
from mse_app.ui import widgets
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import REPLICATE_CHOICES, Futures, Objectives, Procedures, Scenarios
from mse_app.ui.slots import Children, Provided, Reply, Target, action
from mse_app.ui.terms import linked
from mse_app.ui.view import View
from mse_app.wording import objective_details, objective_text
from mse_core.messages import N_, InputError
from mse_core.performance.funnel import Funnel, run_funnel
from mse_core.performance.objective import Objective, check_weights
from mse_core.performance.score import Score
from mse_core.stock.description import Stock

WITHIN_NOISE = N_("Results marked ≈ are within noise. More futures may settle them.")


class Scoring(Provided):
    objectives: Objectives
    scenarios: Scenarios
    procedures: Procedures
    simulator: Simulator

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
        in_use = [scenario.name for scenario in self.scenarios.in_use]
        needed = {name for objective in objectives for name in objective.weighting(in_use)}
        stresses = self.scenarios.stresses.applied if stresses is None else stresses
        chosen = self.scenarios.under(stresses, needed)
        results = paired(self.simulator.results(entries, chosen, **settings))
        return results, [
            {entry.id: objective.score_runs(results.runs[entry.id], in_use) for entry in entries}
            for objective in objectives
        ]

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


def weight_boxes(view: View, prefix: str, names: Sequence[str]) -> list[Children]:
    return [
        widgets.number_box(f"{prefix}.{name}", weight, label=name, min=0)
        for name, weight in _typed_weights(view, prefix, names).items()
    ]


def chosen_weights(view: View, prefix: str, names: Sequence[str]) -> dict[str, float]:
    weights = _typed_weights(view, prefix, names)
    check_weights(weights)
    return {name: weight for name, weight in weights.items() if weight}


def _typed_weights(view: View, prefix: str, names: Sequence[str]) -> dict[str, float]:
    return {name: view.number(f"{prefix}.{name}", 1) for name in names}


def noise_offer(futures: Futures) -> Children:
    """Says that something is within noise, and offers what would settle it."""
    more = [count for count in REPLICATE_CHOICES if count >= 2 * futures.count]
    offer = [
        widgets.button(_("Use {count} futures", count=number(n)), "more-futures", str(n), "small")
        for n in more[:1]
    ]
    return html.P([*linked(_(WITHIN_NOISE)), " ", *offer], className="warning")


@action("more-futures", anyone=True)
def _more_futures(target: Target) -> Reply:
    return Reply(choose={"replicates": target})


def objectives_caption(stock: Stock, objectives: Objectives) -> str:
    return " ".join(
        f"{i + 1}. {objective_text(stock, o)} ({objective_details(stock, o)})."
        for i, o in enumerate(objectives)
    )
