"""The `breaking-points` command."""

from functools import partial
from typing import Annotated

from typer import Option

from mse_app.cli import grid, options
from mse_app.cli.output import command_queue, compute, note, print_table, tell
from mse_app.compute.jobs.measuring import measure_through_queue
from mse_app.figures.parts.limits import Reading
from mse_app.findings.breaking import headline, largest_stress_effect
from mse_core.advice.breaking import question
from mse_core.advice.breaking.analysis import Breaking, effects
from mse_core.advice.breaking.probes import Subject
from mse_core.advice.breaking.strengths import parse_stresses, usual_strengths
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.api.common import names_in
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import InputError, check_name
from mse_core.procedure.procedure import parse_procedure

_OBJECTIVE = (
    "Repeatable. STATISTIC:threshold=X, and any of years, probability, mean and scenario. "
    "Default: a new workshop's."
)
_STRESS = "Repeatable. NAME, or NAME=STRENGTH to search that far. Default: all with a strength."


def breaking_points(
    procedure: Annotated[list[str], Option(help="KIND or KIND:name=value,...")],
    stock_name: options.StockName = DEFAULT_STOCK,
    objective: Annotated[list[str] | None, Option(help=_OBJECTIVE)] = None,
    stress: Annotated[list[str] | None, Option(help=_STRESS)] = None,
    table: Annotated[str, Option(help="What to print: points or effects.")] = "points",
    scenario: options.Scenarios = None,
    factor: grid.Factors = None,
    robustness: grid.Robustness = None,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Find how strong each stress test may be before a procedure misses an objective."""
    stock = options.opened(stock_name)
    check_name("table", table, question.TABLES)
    if len(procedure) > 1:
        raise InputError("--procedure is given {count} times. Give one.", count=len(procedure))
    tests = parse_stresses(stock, names_in(stress))
    rule = parse_procedure(stock, procedure[0])
    with command_queue(jobs, no_cache) as queue:
        sets = grid.sets(queue, stock, names_in(scenario), factor or None, names_in(robustness))
        subject, weights = Subject(stock, rule, sets.reference), sets.weights
        goals = question.asked_goals(stock, names_in(objective), weights, names_in(scenario))
        tell(question.set_notes(sets))
        results_of = partial(compute, queue, quiet=not rule.fits_model)
        measure = measure_through_queue(results_of, stock, replicates, seed)
        if table == "effects":
            moved = effects(subject, weights, usual_strengths(stock, tests), measure) or []
            note(f"{largest_stress_effect(stock, moved)}.")
            tell(question.effect_notes(subject, moved))
            print_table(question.EFFECT_COLUMNS, question.effect_rows(moved))
            return
        search, told = Breaking(subject, goals, tests), 0.0
        while search.advance(measure):
            if (done := search.found().progress) > told:
                note(f"Searched: {(told := done):.0%}")
    found = search.found()
    numbers = {place: place + 1 for place in range(len(goals))}
    note(f"{headline(Reading(stock, found, numbers))}.")
    tell(question.point_notes(subject, found, replicates))
    print_table(question.POINT_COLUMNS, question.point_rows(found))
