"""What monitoring plans gain or lose, at the same conservation risk."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mse_core.advice.breaking.question import set_notes
from mse_core.advice.measuring import measure_here
from mse_core.advice.survey import question as asked
from mse_core.advice.survey import worth
from mse_core.advice.survey.study import SurveyStudy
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

if TYPE_CHECKING:
    from pandas import DataFrame


def survey_worth(
    stock: StockLike,
    procedure: str = "index",
    plans: str | Sequence[str] | None = None,
    *,
    today: str = "",
    objective: str | None = None,
    parameter: str | None = None,
    low: float | None = None,
    high: float | None = None,
    measure: str | None = None,
    years: str | None = None,
    scenarios: str | Sequence[str] | None = None,
    factors: GivenFactors | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """Tune a procedure to the same risk under each monitoring plan, and compare their yields.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        procedure: One that reads data, such as "index" or "catch-age".
        plans: Changes to today's plan, such as "error=0.5,every=2,ages=no,cost=300000". By default
            half and twice the error, every second and third year, and no ages.
        today: Today's plan, if it has a cost or is not a yearly survey: "every=2,cost=500000".
        objective: The risk to hold, such as "risk_1:threshold=0.05,years=11-40". It is taken as a
            mean over futures. By default, the first with which a workshop starts.
        parameter: The one to tune. By default, the procedure's main one.
        low: The lowest value to try. By default, its slider's.
        high: The highest. By default its slider's, or up to four times as far if need be.
        measure: "catch" or "revenue". By default, revenue if the stock has prices.
        years: The period of the yield. By default, the stock's whole `management.horizon`.
        scenarios: As for `evaluate`. By default, all of the stock's.
        factors: As for `grid`, to pool over its reference cells by their weights.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures, which are the same under every plan.

    Returns:
        A table with the columns of the command `survey-worth`, and today's plan first. `gain` is
        against today's, and `finding` says whether it is clear of its `mc_error`. The table's
        `attrs["notes"]` say what was assumed.

    Example:
        >>> table = mse_core.survey_worth(
        ...     "sablefish-2006", "index", "ages=no", scenarios="S1", replicates=20
        ... )
        >>> table.gain.tolist(), table.finding.tolist()
        ([0.0, 0.0], ['today', 'no difference'])
    """
    stock = opened(stock)
    check_futures(replicates, seed)
    usual, others = asked.parse_plans(stock, today, names_in(plans))
    measure = asked.parse_measure(stock, measure)
    sets = scenario_sets(stock, names_in(scenarios), factors, ())
    question = asked.parse_question(
        stock,
        procedure,
        sets.reference,
        sets.weights,
        pooled=bool(scenarios or factors),
        objective=objective,
        parameter=parameter,
        years=years,
        low=low,
        high=high,
    )
    study, simulate = SurveyStudy(question), measure_here(stock, replicates, seed)
    while study.advance([usual, *others], simulate):
        pass
    asked.check_today(found := worth.survey_worth(study, usual, others, measure))
    warn(notes := [*sets.notes, *set_notes(sets), *asked.notes_on(found)])
    table = table_of(found.rows(), worth.COLUMNS)
    table = table.astype({name: float for name in worth.COLUMNS if name not in worth.TEXT_COLUMNS})
    table.attrs["notes"] = [note.text() for note in notes]
    return table
