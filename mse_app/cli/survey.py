"""The `survey-worth` command."""

from functools import partial
from typing import Annotated

from typer import Option

from mse_app.cli import grid, options
from mse_app.cli.output import command_queue, compute, note, print_table, tell
from mse_app.compute.jobs.measuring import measure_through_queue
from mse_app.money_words import whose_prices
from mse_core.advice.breaking.question import set_notes
from mse_core.advice.survey import question as asked
from mse_core.advice.survey import worth
from mse_core.advice.survey.study import REVENUE, SurveyStudy
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.formats.folder.load import DEFAULT_STOCK


def survey_worth(
    stock_name: options.StockName = DEFAULT_STOCK,
    procedure: Annotated[str, Option(help="KIND or KIND:name=value,...")] = "index",
    plan: Annotated[
        list[str] | None,
        Option(help="Repeatable. Changes to today's: error=0.5,every=2,ages=no,cost=300000"),
    ] = None,
    today: Annotated[str, Option(help="Today's plan, in the same form: every=2,cost=500000")] = "",
    objective: Annotated[
        str | None, Option(help="The risk to hold: p_cons:threshold=0.9,years=21-40,scenario=S1")
    ] = None,
    parameter: Annotated[str | None, Option(help="The one to tune. Default: the main one.")] = None,
    low: Annotated[float | None, Option(help="Default: the slider's lowest value.")] = None,
    high: Annotated[
        float | None, Option(help="Default: the slider's highest value, or further if need be.")
    ] = None,
    measure: Annotated[
        str | None, Option(help="catch or revenue. Default: revenue, if there are prices.")
    ] = None,
    years: Annotated[str | None, Option(help="Of the yield. Default: the whole horizon.")] = None,
    scenario: options.Scenarios = None,
    factor: grid.Factors = None,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Print what each monitoring plan gains or loses, with the rule tuned to the same risk."""
    stock = options.opened(stock_name)
    usual, others = asked.parse_plans(stock, today, plan or ())
    measure, plans = asked.parse_measure(stock, measure), [usual, *others]
    with command_queue(jobs, no_cache) as queue:
        sets = grid.sets(queue, stock, scenario or (), factor, ())
        tell(set_notes(sets))
        question = asked.parse_question(
            stock,
            procedure,
            sets.reference,
            sets.weights,
            pooled=bool(scenario or factor),
            objective=objective,
            parameter=parameter,
            years=years,
            low=low,
            high=high,
        )
        study, told = SurveyStudy(question), 0
        simulate = measure_through_queue(
            partial(compute, queue, quiet=True), stock, replicates, seed
        )
        while study.advance(plans, simulate):
            if (tenths := int(10 * study.progress(plans))) > told:
                told = tenths
                note(f"Tuned: {10 * tenths}%")
    asked.check_today(found := worth.survey_worth(study, usual, others, measure))
    if measure == REVENUE:
        note(whose_prices(stock))
    tell(asked.notes_on(found))
    print_table(worth.COLUMNS, found.rows())
