"""The `grid` command."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated

from typer import Option

from mse_app.cli import options
from mse_app.cli.output import command_queue, compute, print_table, tell
from mse_app.cli.simulating import computed_runs, simulations
from mse_app.compute.jobs.fitting import GridFits
from mse_app.compute.queue import JobQueue
from mse_core.advice.release_readings import one_reading_warnings
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.fitting.sets import ScenarioSets, scenario_sets
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.performance import factors as tables
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.performance.period import parse_period
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.description import Stock
from mse_core.stock.grid import Design, Grid

Factors = Annotated[
    list[str] | None,
    Option("--factor", help="Repeatable. NAME=LEVEL/LEVEL@WEIGHT/LEVEL@robustness"),
]
Robustness = Annotated[
    list[str] | None,
    Option("--robustness", help="Repeatable. A cell or scenario to report apart, never pooled."),
]


class Shown(StrEnum):
    SUMMARY = "summary"
    CELLS = "cells"
    EFFECTS = "effects"


def grid(
    factor: Factors = None,
    stock_name: options.StockName = DEFAULT_STOCK,
    scenario: Annotated[
        list[str] | None,
        Option(help="To start from. Several are one more factor. Default: the stock's first."),
    ] = None,
    robustness: Robustness = None,
    procedure: Annotated[
        list[str] | None,
        Option(help="Repeatable. KIND or KIND:name=value,... Default: the stock's own."),
    ] = None,
    years: Annotated[
        list[str] | None, Option(help="Repeatable. Default: the stock's last period.")
    ] = None,
    show: Annotated[
        Shown, Option(help="Pooled and by level, each cell, or how far each factor moves each.")
    ] = Shown.SUMMARY,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Cross factors into a weighted grid of scenarios, and print statistics over it."""
    stock = options.opened(stock_name)
    periods = {text: parse_period(stock, text) for text in years or stock.management.periods[-1:]}
    # A wrong procedure must be found before the fits, which can take minutes.
    work = simulations(stock, (), procedure, periods, seed=seed, replicates=replicates)
    for text in work:
        parse_procedure(stock, text)
    with command_queue(jobs, no_cache) as queue:
        asked = sets(queue, stock, scenario or (), factor or (), robustness or ())
        chosen = (*asked.reference, *asked.robustness)
        work = {text: job.replace(scenarios=chosen) for text, job in work.items()}
        runs = computed_runs(queue, work, None, asked.text)
    doubts = doubts_by_procedure({(asked.text(name), t): run for (name, t), run in runs.items()})
    tell([*doubts, *one_reading_warnings(stock, chosen, work)])
    assert asked.grid
    found = tables.GridTables(stock, asked.grid, runs, periods, asked.text)
    match show:
        case Shown.SUMMARY:
            print_table(tables.SUMMARY_COLUMNS, found.summary())
        case Shown.CELLS:
            print_table(tables.CELL_COLUMNS, found.cells())
        case Shown.EFFECTS:
            print_table(tables.EFFECT_COLUMNS, found.effects())


def sets(
    queue: JobQueue,
    stock: Stock,
    texts: Sequence[str],
    factors: Sequence[str] | None,
    robustness: Sequence[str],
) -> ScenarioSets:
    """What `--scenario`, `--factor` and `--robustness` ask for. It tells of unfitted cells."""

    def fit(design: Design) -> Grid:
        fits = GridFits(stock, design)
        return fits.grid(compute(queue, fits.jobs, label="Fitted"))

    found = scenario_sets(stock, texts, factors, robustness, fit)
    tell(found.notes)
    return found
