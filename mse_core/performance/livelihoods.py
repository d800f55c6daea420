"""A stock's money statistics by fleet, and the same stock at other prices."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from mse_core.messages import InputError, check_name, check_range
from mse_core.operating.model import operating_model
from mse_core.operating.sizes import todays_landings
from mse_core.parameter import value_text
from mse_core.performance.money import MONEY_NAMES, todays_revenue
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period, parse_period
from mse_core.performance.statistic import MONEY, Statistic
from mse_core.performance.statistics import statistics_of
from mse_core.performance.summary import Summary
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.economics import MAX_COST_SHARE, FleetEconomics
from mse_core.stock.note import Note, remark

T = TypeVar("T")
# One for every fleet, or one for each by its word
ByFleet: TypeAlias = T | Mapping[str, T] | None

COLUMNS = ("scenario", "procedure", "fleet", "years", "statistic", *Summary._fields)
ALL_FLEETS = "all"

_todays_revenue = lru_cache(maxsize=32)(todays_revenue)


def figures_of(stock: Stock, word: str | None = None) -> dict[str, Statistic]:
    """Those of `MONEY_NAMES` that the prices allow, for the fleet with that word or else all."""
    known, ending = statistics_of(stock), f"_{word}" if word else ""
    return {name: known[name + ending] for name in MONEY_NAMES if name + ending in known}


def priced_fleets(stock: Stock) -> list[str | None]:
    """The words that have any `figures_of`. None comes first, for all fleets together."""
    return [word for word in (None, *stock.active_fleets) if figures_of(stock, word)]


def lacks_prices(stock: Stock, objective: Objective) -> bool:
    """Whether it is about money that the stock's prices and costs cannot give."""
    return objective.measure.group == MONEY and objective.statistic not in statistics_of(stock)


def as_today(stock: Stock, statistic: str, period: Period) -> tuple[float, float]:
    """An amount of money if every year were like today, and the same before costs."""
    name = next(name for name in MONEY_NAMES if statistic.startswith(name))
    word, economics = statistic[len(name) + 1 :], stock.economics_by_word
    earned = {w: amount for w, amount in _todays_revenue(stock).items() if word in ("", w)}
    shares = {w: economics.fleets[w].cost_share or 0 for w in earned}
    revenue = sum(earned.values())
    spent = 0 if name == "revenue" else sum(shares[w] * earned[w] for w in earned)
    years = range(period.first - 1, period.last) if name == "net_present_value" else [0]
    factor = sum((1 + economics.discount_rate) ** -t for t in years)
    return factor * (revenue - spent), factor * revenue


def todays_grades(stock: Stock) -> list[float]:
    """The share of today's landings under the top weight of each grade, over the scenarios."""
    each = [todays_landings(operating_model(stock, s)).sum(axis=(1, 2)) for s in stock.scenarios]
    *under, whole = np.mean(each, axis=0)
    return [float(tonnes / (whole or 1)) for tonnes in under[bool(stock.size_limit) :]]


def with_prices(
    stock: Stock,
    *,
    price: ByFleet[float] = None,
    cost_share: ByFleet[float] = None,
    undersized_price: ByFleet[float] = None,
    grade_prices: ByFleet[Sequence[float]] = None,
    grades: Sequence[float] | None = None,
    discount_rate: float | None = None,
) -> Stock:
    """What is given takes the place of the stock's own figures. Some fleet must have a price."""
    own = stock.economics
    terms = {w: dict(own.fleets.get(name, ())) for w, name in stock.active_fleets.items()}
    given: dict[str, Any] = {"price": price, "cost_share": cost_share}
    given |= {"undersized_price": undersized_price, "grade_prices": grade_prices}
    for field, value in given.items():
        each = value if isinstance(value, Mapping) else dict.fromkeys(terms, value)
        for word, one in each.items():
            check_name("fleet", word, terms)
            if one is not None:
                terms[word][field] = one
    if not any("price" in fleet for fleet in terms.values()):
        raise InputError("This stock has no prices, and none is made up. Give a price (--price).")
    fleets = {stock.active_fleets[w]: _fleet(w, fleet) for w, fleet in terms.items() if fleet}
    rate = own.discount_rate if discount_rate is None else discount_rate
    check_range("discount_rate", rate, 0, 1)
    grades = own.grades if grades is None else grades
    # Changed prices are no longer those of whoever gave the stock's.
    whose = own.entered_by if fleets == own.fleets else ""
    economics = own.replace(fleets=fleets, grades=grades, discount_rate=rate, entered_by=whose)
    return stock.with_parts(economics=economics)


def _fleet(word: str, terms: Mapping[str, Any]) -> FleetEconomics:
    if "price" not in terms:
        raise InputError("{fleet} has other figures, but no price.", fleet=word)
    if isinstance(share := terms.get("cost_share"), int | float):
        check_range("cost_share", share, 0, MAX_COST_SHARE)
    return FleetEconomics.parse(terms)


def price_options(stock: Stock) -> list[tuple[str, str]]:
    """The options of the command `livelihoods` that give another stock this one's prices."""
    economics, options = stock.economics, []
    for word, name in stock.active_fleets.items():
        start = f"{word}=" * (len(stock.active_fleets) > 1)
        for field, value in economics.fleets.get(name, ()):
            if value not in (None, ()):
                options.append((f"--{field.replace('_', '-')}", start + value_text(value)))
    options += [("--grades", value_text(economics.grades))] * bool(economics.grades)
    return [*options, ("--discount-rate", value_text(economics.discount_rate))]


def money_periods(stock: Stock, years: Sequence[str]) -> dict[str, Period]:
    """By default the whole projection, since a net present value must count the first years."""
    return {text: parse_period(stock, text) for text in years or [f"1-{stock.management.horizon}"]}


def omissions(stock: Stock) -> list[Note]:
    """Says which figures the prices do not allow."""
    terms = {word: stock.economics_by_word.fleets.get(word) for word in stock.active_fleets}
    notes = []
    if unpriced := ", ".join(word for word, fleet in terms.items() if not fleet):
        notes.append(remark("No price for {names}, so there are no totals.", names=unpriced))
    if free := ", ".join(w for w, fleet in terms.items() if fleet and fleet.cost_share is None):
        notes.append(remark("No cost share for {names}, so only its revenue is known.", names=free))
    return notes


def livelihood_rows(
    stock: Stock, runs: Mapping[tuple[str, str], Run], periods: Mapping[str, Period]
) -> Iterator[tuple[object, ...]]:
    """Under `COLUMNS`. The keys of `runs` are a scenario and a procedure."""
    for names, run in runs.items():
        for word in priced_fleets(stock):
            for years, period in periods.items():
                for name, statistic in figures_of(stock, word).items():
                    summary = Summary.of(statistic, run, period)
                    yield *names, word or ALL_FLEETS, years, name, *summary
