"""The commands that compute a table."""

from pathlib import Path
from typing import Annotated

from typer import Option

from mse_app.cli import options
from mse_app.cli.output import command_queue, note, print_table, tell
from mse_app.cli.simulating import computed_runs, simulations
from mse_core.advice.today import advice_today
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED, history_table, reference_table
from mse_core.fitting import fit, likelihood
from mse_core.fitting.outline import draw_history
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.load import DEFAULT_STOCK, load_stock, stock_folder
from mse_core.formats.folder.save import write_file, write_fit
from mse_core.formats.slick import check_slick_destination
from mse_core.messages import InputError
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.performance.period import parse_period
from mse_core.performance.slick import check_slick_size, slick_of_runs
from mse_core.performance.summary import bias_notes, summary_columns, summary_rows
from mse_core.stock.description import Stock


def run(
    stock_name: options.StockName = DEFAULT_STOCK,
    scenario: options.Scenarios = None,
    procedure: Annotated[
        list[str] | None,
        Option(help="Repeatable. KIND or KIND:name=value,... Default: the stock's own."),
    ] = None,
    years: Annotated[
        list[str] | None,
        Option(help="Repeatable. Projection years (21-40) or calendar years (2020-2025)."),
    ] = None,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    slick: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the results as a Slick file.")
    ] = None,
    errors: Annotated[
        bool, Option("--errors", help="Add mc_error: the mean's Monte Carlo error (95%).")
    ] = False,
) -> None:
    """Simulate procedures, and print their performance statistics."""
    stock = options.opened(stock_name)
    scenarios = parse_scenarios(stock, scenario or ())
    periods = {text: parse_period(stock, text) for text in years or stock.management.periods}
    work = simulations(stock, scenarios, procedure, periods, seed=seed, replicates=replicates)
    if slick:
        check_slick_destination(slick)
        longest = max(period.last for period in periods.values())
        check_slick_size(stock, len(work) * len(scenarios), replicates, longest)
    with command_queue(jobs, no_cache) as queue:
        runs = computed_runs(queue, work, list(periods.values())[-1])
    tell([*bias_notes(stock, runs.values(), periods.values()), *doubts_by_procedure(runs)])
    if slick:
        write_file(slick, slick_of_runs(stock, scenarios, runs, list(periods.values())))
        note(f"Wrote {slick}.")
    print_table(summary_columns(errors=errors), summary_rows(stock, runs, periods, errors=errors))


def assess(
    procedure: Annotated[str, Option(help="KIND or KIND:name=value,...")],
    stock_name: options.StockName = DEFAULT_STOCK,
) -> None:
    """Apply a procedure to the real data, and print next year's catch limit."""
    found, notes = advice_today(options.opened(stock_name), procedure)
    tell(notes)
    print_table(("quantity", "value"), found.items())


def reference_points(stock_name: options.StockName = DEFAULT_STOCK) -> None:
    """Print each scenario's unfished size, present status and MSY."""
    table = reference_table(_opened_with_unit(stock_name))
    print_table(list(table.columns), table.itertuples(index=False))


def history(stock_name: options.StockName = DEFAULT_STOCK) -> None:
    """Print each scenario's past: spawning biomass, thousands of recruits, dead catch and F."""
    table = history_table(_opened_with_unit(stock_name))
    print_table(list(table.columns), table.itertuples(index=False))


def _opened_with_unit(name: str) -> Stock:
    stock = options.opened(name)
    if stock.spawning_unit:
        note(f"Spawning biomass is in {stock.spawning_unit}, and catch in {stock.unit}.")
    return stock


def condition(
    stock_name: options.StockName = DEFAULT_STOCK,
    write: Annotated[bool, Option("--write", help="Save the fit in the stock's folder.")] = False,
) -> None:
    """Fit each scenario's past recruitment, and print the residual SD of each data series.

    A stock that has an outline gets its whole history drawn again from its summary figures.
    """
    stock = load_stock(stock_name)
    if not stock.has_history:
        raise InputError(
            "{stock} starts from a given state, and has no history to fit.", stock=stock.name
        )
    if stock.scenarios[0].replay:
        raise InputError(
            "{stock} replays an assessment, and is never fitted. To change it, import it again.",
            stock=stock.name,
        )
    if stock.outline:
        stock = draw_history(stock)
    else:
        stock = stock.replace(scenarios=[fit.condition(stock, s) for s in stock.scenarios])
    if write:
        write_fit(stock, stock_folder(stock_name))
    rows = []
    for scenario in (s for s in stock.scenarios if not s.start_is_given):
        result = likelihood.history_fit(stock, scenario)
        series = {"index": result.indices, "ages": result.ages, "releases": result.releases}
        for data, misfits in series.items():
            for name, misfit in misfits.items():
                rows.append((scenario.name, data, name, float(misfit.variance[0] ** 0.5)))
    print_table(("scenario", "data", "series", "residual_sd"), rows)
