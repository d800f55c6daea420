"""How strong each stress must be before a procedure misses an objective."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mse_core.advice.breaking import question
from mse_core.advice.breaking.analysis import Breaking, effects
from mse_core.advice.breaking.probes import Subject
from mse_core.advice.breaking.strengths import parse_stresses, usual_strengths
from mse_core.advice.measuring import measure_here
from mse_core.api.common import (
    DEFAULT_REPLICATES,
    DEFAULT_SEED,
    StockLike,
    check_futures,
    names_in,
    opened,
    table_of,
    warn,
)
from mse_core.fitting.factorial import GivenFactors
from mse_core.fitting.sets import scenario_sets
from mse_core.messages import check_name
from mse_core.procedure.procedure import parse_procedure

if TYPE_CHECKING:
    from pandas import DataFrame


def breaking_points(
    stock: StockLike,
    procedure: str,
    *,
    objectives: str | Sequence[str] | None = None,
    stresses: str | Sequence[str] | None = None,
    table: str = "points",
    scenarios: str | Sequence[str] | None = None,
    factors: GivenFactors | None = None,
    robustness: str | Sequence[str] | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """Find how strong each stress test may be before a procedure misses an objective.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        procedure: Such as "index:lambda2=180".
        objectives: One or several, such as "p_cons:threshold=0.9,years=21-40". By default, those
            with which a workshop starts.
        stresses: Names, or "overage=0.8" to search up to that strength. By default, all that have
            a strength, each up to the end of its slider.
        table: "points", or "effects" for what each stress does to stock size and catch, at its
            usual strength or the one given.
        scenarios: As for `evaluate`. By default, all of the stock's.
        factors: As for `grid`, to pool over a weighted grid that starts from the scenarios.
        robustness: Scenarios or cells to leave out of the pool.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures, which are the same at every strength.

    Returns:
        A table with the columns of the command `breaking-points`. `limit` is the strongest stress
        that was seen to meet the objective, with every milder one that was tried.

    Example:
        >>> table = mse_core.breaking_points(
        ...     "sablefish-2006", "index", stresses="recruitment-shift", replicates=5
        ... )
        >>> table.result[0]
        'breaks'
    """
    stock = opened(stock)
    check_futures(replicates, seed)
    check_name("table", table, question.TABLES)
    tests, measure = (
        parse_stresses(stock, names_in(stresses)),
        measure_here(stock, replicates, seed),
    )
    rule, named, apart = (
        parse_procedure(stock, procedure),
        names_in(scenarios),
        names_in(robustness),
    )
    sets = scenario_sets(stock, named, factors, apart)
    subject, weights = Subject(stock, rule, sets.reference), sets.weights
    goals = question.asked_goals(stock, names_in(objectives), weights, named)
    warn(sets.notes)
    if table == "effects":
        moved = effects(subject, weights, usual_strengths(stock, tests), measure) or []
        warn(question.effect_notes(subject, moved))
        rows = table_of(question.effect_rows(moved), question.EFFECT_COLUMNS)
    else:
        found = Breaking(subject, goals, tests).solve(measure)
        warn(question.point_notes(subject, found, replicates))
        rows = table_of(question.point_rows(found), question.POINT_COLUMNS)
    # A column that holds only missing figures is still one of numbers.
    return rows.astype(dict.fromkeys(rows.columns[3:], float))
