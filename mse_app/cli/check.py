"""The `check` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

from mse_app.cli import options
from mse_app.cli.importing import Decimal
from mse_app.cli.output import command_queue, compute, note, print_table
from mse_app.compute.jobs.simulation import Simulation
from mse_app.tables.reality_check import cautions, remarks, verdict
from mse_core.advice import reality_check
from mse_core.api import ADVICE_REPLICATES, DEFAULT_SEED
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.files import DECIMAL_MARKS
from mse_core.formats.folder.later_table import later_file, load_later
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import InputError, unknown

_LATER = "A table of year, catch and indices. Default: the stock's later.csv."


def check(
    stock_name: options.StockName = DEFAULT_STOCK,
    later_path: Annotated[Path | None, Option("--later", help=_LATER)] = None,
    level: Annotated[
        str, Option(metavar="SHARE", help="The share of futures that the range holds, 0.5 to 0.99.")
    ] = str(reality_check.DEFAULT_LEVEL),
    decimal: Decimal = None,
    scenario: options.Scenarios = None,
    weight: Annotated[
        list[str] | None, Option(help="Repeatable. SCENARIO=WEIGHT. Default: 1 for each.")
    ] = None,
    replicates: options.Replicates = ADVICE_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Set later observations against the range projected under the catches really taken."""
    stock = options.opened(stock_name)
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise unknown("decimal", decimal, DECIMAL_MARKS)
    path = later_path or later_file(stock_name)
    later, notes = load_later(stock, path, DECIMAL_MARKS.get(decimal or ""))
    scenarios, share = parse_scenarios(stock, scenario or ()), _number("level", level)
    names = [one.name for one in scenarios]
    weights = reality_check.check_settings(names, _weights(weight or []), share)
    job = Simulation.of(reality_check.trial_of(stock, scenarios, later), replicates, seed)
    with command_queue(jobs, no_cache) as queue:
        runs = job.runs(compute(queue, [job], quiet=True))
    found = reality_check.check_runs(stock, later, runs, weights, share)
    print_table(reality_check.COLUMNS, found.rows())
    headline, reason = verdict(stock, found)
    said = [one.text() for one in notes]
    said += [f"Did the world stay inside the simulations? {headline}.", reason]
    note("\n".join(filter(None, said + remarks(stock, found) + cautions(stock, found))))


def _weights(texts: list[str]) -> dict[str, float]:
    weights: dict[str, float] = {}
    for text in texts:
        # A changed scenario has = in its name.
        name, _equals, value = (part.strip() for part in text.rpartition("="))
        if not name:
            raise InputError("--weight is '{text}', but must be written as in S1=2.", text=text)
        if name in weights:
            raise InputError("--weight is given twice for {name}.", name=name)
        weights[name] = _number(f"The weight of {name}", value)
    return weights


def _number(field: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(
            "{field} is '{text}', but must be a number.", field=field, text=text
        ) from None
