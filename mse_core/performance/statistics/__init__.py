"""Performance statistics.

To add one, declare a `Statistic` in a module of this package and list that module below.
"""

from functools import lru_cache

from mse_core.messages import unknown
from mse_core.performance.fleet_statistics import fleet_statistic_named, fleet_statistics
from mse_core.performance.money import money_statistic_named, money_statistics
from mse_core.performance.statistic import Statistic
from mse_core.registry import declared
from mse_core.stock.description import Stock

# Private: docs/python.md lists what is public.
__all__: list[str] = []

STATISTICS = declared(
    Statistic,
    "mse_core.performance.statistics.catch",
    "mse_core.performance.statistics.depletion",
    "mse_core.performance.statistics.catch_rate",
    "mse_core.performance.statistics.bmsy",
    "mse_core.performance.statistics.management",
    "mse_core.performance.statistics.agencies",
)
# The five of Forrest et al. (2018), in the order of the caption of their Figure 10
FORREST_STATISTICS = ("final_depletion", "final_b_bmsy", "avg_catch", "aav_entry_pct", "below_lrp")


@lru_cache(maxsize=32)
def statistics_of(stock: Stock) -> dict[str, Statistic]:
    """The usual ones, and those of the stock's fleets, releases and prices."""
    return STATISTICS | fleet_statistics(stock) | money_statistics(stock)


def find_statistic(name: str, stock: Stock | None = None) -> Statistic:
    """Without a stock, a fleet's name is taken on trust until a run is measured."""
    known = statistics_of(stock) if stock else STATISTICS
    if found := known.get(name):
        return found
    if not stock and (found := fleet_statistic_named(name) or money_statistic_named(name)):
        return found
    raise unknown("statistic", name, known)
