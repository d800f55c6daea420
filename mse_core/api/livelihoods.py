"""What procedures mean for revenue and profit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mse_core.api.common import (
    DEFAULT_REPLICATES,
    DEFAULT_SEED,
    StockLike,
    names_in,
    opened,
    table_of,
)
from mse_core.api.evaluating import evaluate
from mse_core.performance.livelihoods import (
    COLUMNS,
    ByFleet,
    livelihood_rows,
    money_periods,
    with_prices,
)

if TYPE_CHECKING:
    from pandas import DataFrame


def livelihoods(
    stock: StockLike,
    procedures: str | Sequence[str] | None = None,
    *,
    price: ByFleet[float] = None,
    cost_share: ByFleet[float] = None,
    discount_rate: float | None = None,
    undersized_price: ByFleet[float] = None,
    grades: Sequence[float] | None = None,
    grade_prices: ByFleet[Sequence[float]] = None,
    scenarios: str | Sequence[str] | None = None,
    years: str | Sequence[str] | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> "DataFrame":
    """Revenue, profit, net present value and the chance of a loss, for each fleet and in all.

    Figures that are not given are the stock's own. A built-in stock has none. A price or a cost
    share is one number for every fleet, or a dictionary by fleet, such as `{"trap": 9000}`.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        procedures: As for `evaluate`.
        price: For each unit of landings in the stock's `unit`: a tonne, and not a kilogram.
        cost_share: The share of today's revenue that goes on costs. Without it, there is only
            revenue.
        discount_rate: Per year. By default the stock's, or else 0.05.
        undersized_price: For landed fish under the stock's size limit.
        grades: The top weight in kg of one fish in each grade but the largest, rising.
        grade_prices: One for each of the `grades`. Heavier fish fetch `price`.
        scenarios: As for `evaluate`.
        years: One period or several, as "21-40" or "2020-2025". By default, the whole projection.
        replicates: The number of simulated futures in each scenario.
        seed: Picks the futures.

    Returns:
        The mean, median, and 5th and 95th percentiles over the futures, for each scenario,
        procedure, fleet, period and statistic. The fleet `all` is their sum.

    Example:
        >>> table = mse_core.livelihoods(
        ...     "sablefish-2006", "index", price=8000, cost_share=0.6, scenarios="S1", replicates=5
        ... )
        >>> list(table[table.fleet == "all"].statistic)
        ['revenue', 'profit', 'net_present_value', 'p_loss']
    """
    priced = with_prices(
        opened(stock),
        price=price,
        cost_share=cost_share,
        undersized_price=undersized_price,
        grade_prices=grade_prices,
        grades=grades,
        discount_rate=discount_rate,
    )
    periods = money_periods(priced, names_in(years))
    last = max(period.last for period in periods.values())
    runs = evaluate(
        priced, procedures, scenarios=scenarios, replicates=replicates, years=last, seed=seed
    ).runs
    return table_of(livelihood_rows(priced, runs, periods), COLUMNS)
