"""Scores a screen's procedures on its objectives."""

from collections.abc import Mapping, Sequence

from dash import html

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, number
from mse_app.ui import controls, widgets
from mse_app.ui.screen import REPLICATE_CHOICES, PendingError, Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.ui.terms import linked
from mse_app.wording import objective_details, objective_text
from mse_core.fitting.variant import under_stress
from mse_core.messages import N_, InputError
from mse_core.performance.funnel import Funnel, run_funnel
from mse_core.performance.objective import Objective, check_weights
from mse_core.performance.score import Score
from mse_core.performance.statistic import Statistic

WITHIN_NOISE = N_("Results marked ≈ are within noise. More futures may settle them.")


def scores(
    screen: Screen,
    objectives: Sequence[Objective],
    entries: Sequence[Entry],
    stresses: Mapping[str, float] | None = None,
    **settings: int,
) -> tuple[Results, list[dict[str, Score]]]:
    """For each objective, the score of each entry, on the futures that all of them have.

    `stresses` replace the ones that the screen applies.
    """
    in_use = [scenario.name for scenario in screen.scenarios]
    needed = {name for objective in objectives for name in objective.weighting(in_use)}
    stresses = screen.applied_stresses if stresses is None else stresses
    chosen = [under_stress(s, stresses) for s in screen.workshop.all_scenarios if s.name in needed]
    results = paired(screen.results(entries, chosen, **settings))
    return results, [
        {entry.id: objective.score_runs(results.runs[entry.id], in_use) for entry in entries}
        for objective in objectives
    ]


def paired(results: Results) -> Results:
    if not results.ready:
        raise PendingError
    return results.levelled()


def funnel(screen: Screen) -> tuple[Results, Funnel]:
    if not (objectives := screen.objectives):
        raise InputError("There is no objective yet. Add one under Decide.")
    results, found = scores(screen, objectives, screen.entries)
    return results, run_funnel(list(zip(objectives, found, strict=True)))


def statistics(screen: Screen) -> list[Statistic]:
    """Those that the procedures are to be compared on."""
    if not (chosen := controls.chosen_statistics(screen)):
        raise InputError("Choose at least one statistic.")
    return chosen


def weight_boxes(screen: Screen, prefix: str, names: Sequence[str]) -> list[Children]:
    return [
        widgets.number_box(f"{prefix}.{name}", weight, label=name, min=0)
        for name, weight in _typed_weights(screen, prefix, names).items()
    ]


def chosen_weights(screen: Screen, prefix: str, names: Sequence[str]) -> dict[str, float]:
    weights = _typed_weights(screen, prefix, names)
    check_weights(weights)
    return {name: weight for name, weight in weights.items() if weight}


def _typed_weights(screen: Screen, prefix: str, names: Sequence[str]) -> dict[str, float]:
    return {name: screen.view.number(f"{prefix}.{name}", 1) for name in names}


def noise_offer(screen: Screen) -> Children:
    """Says that something is within noise, and offers what would settle it."""
    more = [count for count in REPLICATE_CHOICES if count >= 2 * screen.replicates]
    offer = [
        widgets.button(_("Use {count} futures", count=number(n)), "more-futures", str(n), "small")
        for n in more[:1]
    ]
    return html.P([*linked(_(WITHIN_NOISE)), " ", *offer], className="warning")


@action("more-futures", anyone=True)
def _more_futures(_screen: Screen, target: str) -> Reply:
    return Reply(choose={"replicates": target})


def objectives_caption(screen: Screen) -> str:
    return " ".join(
        f"{i + 1}. {objective_text(screen.stock, o)} ({objective_details(screen.stock, o)})."
        for i, o in enumerate(screen.objectives)
    )
