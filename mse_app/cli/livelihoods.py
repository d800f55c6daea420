"""The command that gives revenue and profit."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from typer import Option

from mse_app.cli import options
from mse_app.cli.output import command_queue, note, print_table, tell
from mse_app.cli.simulating import computed_runs, simulations
from mse_app.tables.prices import grades_text, today_text
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.fitting.variant import parse_scenarios
from mse_core.formats.folder.load import DEFAULT_STOCK
from mse_core.messages import InputError
from mse_core.performance import livelihoods as money
from mse_core.performance.doubts import doubts_by_procedure
from mse_core.stock.description import Stock

T = TypeVar("T")


def _by_fleet_option(explanation: str, metavar: str = "N") -> Any:
    return Option(metavar=f"[FLEET=]{metavar}", help=f"Repeatable. {explanation}")


def livelihoods(
    stock_name: options.StockName = DEFAULT_STOCK,
    price: Annotated[
        list[str] | None, _by_fleet_option("For each unit of landings, such as a tonne.")
    ] = None,
    cost_share: Annotated[
        list[str] | None, _by_fleet_option("The share of today's revenue that goes on costs.")
    ] = None,
    discount_rate: Annotated[
        float | None, Option(metavar="N", help="Per year. Default: the stock's, or 0.05.")
    ] = None,
    undersized_price: Annotated[
        list[str] | None, _by_fleet_option("For landed fish under the size limit.")
    ] = None,
    grades: Annotated[
        str | None, Option(metavar="KG/KG", help="The top weight of each grade but the largest.")
    ] = None,
    grade_prices: Annotated[
        list[str] | None, _by_fleet_option("One for each of the grades.", "N/N")
    ] = None,
    scenario: options.Scenarios = None,
    procedure: Annotated[
        list[str] | None,
        Option(help="Repeatable. KIND or KIND:name=value,... Default: the stock's own."),
    ] = None,
    years: Annotated[
        list[str] | None, Option(help="Repeatable. As for run. Default: the whole projection.")
    ] = None,
    replicates: options.Replicates = DEFAULT_REPLICATES,
    seed: options.Seed = DEFAULT_SEED,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
) -> None:
    """Print revenue, profit, net present value and the chance of a loss, at your prices."""
    own = options.opened(stock_name)
    stock = money.with_prices(
        own,
        price=_by_fleet(own, "--price", price, _number),
        cost_share=_by_fleet(own, "--cost-share", cost_share, _number),
        undersized_price=_by_fleet(own, "--undersized-price", undersized_price, _number),
        grade_prices=_by_fleet(own, "--grade-prices", grade_prices, _numbers),
        grades=None if grades is None else _numbers("--grades", grades),
        discount_rate=discount_rate,
    )
    scenarios = parse_scenarios(stock, scenario or ())
    periods = money.money_periods(stock, years or ())
    work = simulations(stock, scenarios, procedure, periods, seed=seed, replicates=replicates)
    with command_queue(jobs, no_cache) as queue:
        runs = computed_runs(queue, work, list(periods.values())[-1])
    for text in (*today_text(stock), *grades_text(stock)):
        note(text)
    tell([*money.omissions(stock), *doubts_by_procedure(runs)])
    print_table(money.COLUMNS, money.livelihood_rows(stock, runs, periods))


def _by_fleet(
    stock: Stock, option: str, texts: list[str] | None, parse: Callable[[str, str], T]
) -> dict[str, T]:
    """One that names a fleet overrules one for all, in whichever order they come."""
    found: dict[str, T] = {}
    for given in sorted(texts or (), key=lambda text: "=" in text):
        word, _sign, text = given.rpartition("=")
        found |= dict.fromkeys([word] if word else stock.active_fleets, parse(option, text))
    return found


def _number(option: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        template = "{field} is '{text}', but must be a number."
        raise InputError(template, field=option, text=text) from None


def _numbers(option: str, text: str) -> list[float]:
    return [_number(option, part) for part in text.split("/")]
