"""Options that several commands share."""

from typing import Annotated

from typer import Option

from mse_app.settings import MAX_JOBS

StockName = Annotated[str, Option("--stock", help="A built-in stock, or a stock's folder.")]
Scenarios = Annotated[
    list[str] | None, Option("--scenario", help="Repeatable. Default: the reference set.")
]
Years = Annotated[
    list[str] | None,
    Option("--years", help="Repeatable. Projection years (21-40) or calendar years (2020-2025)."),
]
Replicates = Annotated[int, Option(help="Simulated futures in each scenario.")]
Seed = Annotated[int, Option(help="Picks the random futures.")]
Jobs = Annotated[
    int | None, Option(min=1, max=MAX_JOBS, help="Processes to use. Default: one for each core.")
]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor write stored results.")]
