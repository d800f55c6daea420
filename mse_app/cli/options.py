"""Options that several commands share."""

from typing import Annotated, Any

from typer import Option

from mse_app.cli import fail
from mse_app.cli.output import note
from mse_app.limits import MAX_REPLICATES
from mse_app.settings import MAX_JOBS
from mse_app.wording import stock_warnings
from mse_core.api import MAX_SEED
from mse_core.fitting.stale import open_stock
from mse_core.messages import InputError, check_range
from mse_core.stock.description import Stock


def opened(stock_name: str) -> Stock:
    """The stock that `--stock` names. Its cautions are printed."""
    stock = open_stock(stock_name)
    for text in stock_warnings(stock):
        note(f"Warning: {text}")
    return stock


def whole_number(name: str, low: int, high: int, explanation: str) -> Any:
    """An option whose error names the value and the range, which Typer's own leaves out."""

    def parse(text: str) -> int:
        try:
            check_range(name, int(text), low, high)
        except InputError as error:
            fail(error)
        except ValueError:
            template = "{field} is '{value}', but must be a whole number from {low} to {high}."
            fail(InputError(template, field=name, value=text, low=low, high=high))
        return int(text)

    return Option(f"--{name}", parser=parse, metavar="N", help=explanation)


StockName = Annotated[str, Option("--stock", help="A built-in stock, or a stock's folder.")]
Scenarios = Annotated[
    list[str] | None,
    Option(
        "--scenario", help="Repeatable. NAME or NAME:name=value,... Default: the reference set."
    ),
]
Replicates = Annotated[
    int, whole_number("replicates", 1, MAX_REPLICATES, "Simulated futures in each scenario.")
]
Seed = Annotated[int, whole_number("seed", 0, MAX_SEED, "Picks the random futures.")]
Jobs = Annotated[
    int | None,
    whole_number("jobs", 1, MAX_JOBS, "Processes to use. Default: one for each core, up to 8."),
]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor write stored results.")]
