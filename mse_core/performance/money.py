"""Revenue, cost, profit and net present value, from a run and the prices that it carries.

Money is in today's terms: prices and the cost of a unit of effort never change.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mse_core.messages import N_, InputError, Phrase, unknown
from mse_core.numerics.arrays import Array
from mse_core.operating.model import operating_model
from mse_core.operating.sizes import todays_landings
from mse_core.performance.score import SHARE, UNLIMITED
from mse_core.performance.statistic import MONEY, Statistic
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.economics import Economics, FleetEconomics

# A year that breaks even is no loss, whatever the rounding.
_ROUNDING = 1e-9


def revenue(run: Run, fleets: Sequence[str] = ()) -> Array:
    """R = sum over sizes of price times reported landings, as [year, fleet, replicate].

    `fleets` are words of `run.fleets`, and by default all of them.
    """
    sizes = landings_by_size(run)
    return np.stack([_worth(run, word, sizes) for word in fleets or run.fleets], axis=1)


def landings_by_size(run: Run) -> Array:
    """Those under each size that may have a price, then in all: [year, size, fleet, replicate]."""
    return np.concatenate([run.landings_under, run.landings[:, np.newaxis]], axis=1)


def revenue_from(stock: Stock, sizes: Array) -> Array:
    """All fleets' revenue at the stock's prices, from `landings_by_size` or a mean of them."""
    market = _Market(tuple(stock.active_fleets), stock.economics_by_word)
    return np.array(sum(_worth(market, word, sizes) for word in market.fleets))


def cost(run: Run, fleets: Sequence[str] = ()) -> Array:
    """K = c R_0 E / E_0, laid out like `revenue`: cost in proportion to effort.

    c is the fleet's `cost_share`, and R_0 and E_0 its revenue and effort today.
    """
    costs = []
    for word in fleets or run.fleets:
        if (share := _terms(run, word).cost_share) is None:
            raise InputError("Profit needs the share of revenue that goes on costs.")
        effort = run.fleet_effort[:, run.fleets.index(word)]
        costs.append(share * _worth(run, word, run.todays_landings) * effort)
    return np.stack(costs, axis=1)


def todays_revenue(stock: Stock) -> dict[str, float]:
    """R_0 by the word of each fleet with a price. Its sizes are the mean of the scenarios'."""
    active = [name in stock.active_fleets.values() for name in stock.fleets]
    each = [todays_landings(operating_model(stock, scenario)) for scenario in stock.scenarios]
    market = _Market(tuple(stock.active_fleets), stock.economics_by_word)
    sizes = np.mean(each, axis=0)[:, active]
    fished = {word for word, name in stock.active_fleets.items() if stock.fleet_shares[name]}
    worth = {word: float(_worth(market, word, sizes)[0]) for word in market.economics.fleets}
    return {word: amount * (word in fished) for word, amount in worth.items()}


class _Market(NamedTuple):
    fleets: tuple[str, ...]
    economics: Economics


def _terms(run: Run | _Market, word: str) -> FleetEconomics:
    if word not in run.fleets:
        raise unknown("fleet", word, run.fleets)
    if word not in run.economics.fleets:
        raise InputError("Money needs a price, and nobody has entered one.")
    return run.economics.fleets[word]


def _worth(run: Run | _Market, word: str, under: Array) -> Array:
    """Of one fleet's landings under each size and then in all, [..., size, fleet, replicate]."""
    terms, grades = _terms(run, word), len(run.economics.grades)
    prices = [*(terms.grade_prices or [terms.price] * grades), terms.price]
    if under.shape[-3] > len(prices):
        prices.insert(0, prices[0] if terms.undersized_price is None else terms.undersized_price)
    by_size = np.diff(under[..., run.fleets.index(word), :], axis=-2, prepend=0)
    worth: Array = (by_size * np.array(prices)[:, np.newaxis]).sum(axis=-2)
    return worth


def _profit(run: Run, fleets: Sequence[str]) -> Array:
    yearly: Array = (revenue(run, fleets) - cost(run, fleets)).sum(axis=1)
    return yearly


def _discounted(run: Run, fleets: Sequence[str]) -> Array:
    """Each year's profit over (1 + r)^t, where t is 0 in the first projection year."""
    factors = (1 + run.economics.discount_rate) ** -np.arange(float(len(run.years)))
    discounted: Array = _profit(run, fleets) * factors[:, np.newaxis]
    return discounted


def _at_a_loss(run: Run, fleets: Sequence[str]) -> Array:
    spent, earned = cost(run, fleets).sum(axis=1), revenue(run, fleets).sum(axis=1)
    return np.array(spent > earned * (1 + _ROUNDING), dtype=float)


class _Figure(NamedTuple):
    """Words for all fleets and for one, and the series [year, replicate] of some fleets."""

    label: str
    fleet_label: str
    explanation: str
    series: Callable[[Run, Sequence[str]], Array]


_FIGURES = {
    "revenue": _Figure(
        N_("Revenue"),
        N_("{fleet}: revenue"),
        N_("What the reported landings fetch in an average year, at the prices that were entered."),
        lambda run, fleets: revenue(run, fleets).sum(axis=1),
    ),
    "profit": _Figure(
        N_("Profit"),
        N_("{fleet}: profit"),
        N_("Revenue less costs in an average year. Costs rise with the effort that a catch needs."),
        _profit,
    ),
    "net_present_value": _Figure(
        N_("Net present value"),
        N_("{fleet}: net present value"),
        N_("The period's profits added up, with each discounted to the first projection year."),
        _discounted,
    ),
    "p_loss": _Figure(
        N_("Chance of a year at a loss"),
        N_("{fleet}: chance of a year at a loss"),
        N_("The share of years in which costs are over revenue. A closed year is not one."),
        _at_a_loss,
    ),
}
MONEY_NAMES = tuple(_FIGURES)


def money_statistics(stock: Stock) -> dict[str, Statistic]:
    """Those that its prices allow. A total needs the figures of every fleet."""
    terms = {word: stock.economics_by_word.fleets.get(word) for word in stock.active_fleets}

    def allowed(name: str, fleet: FleetEconomics | None) -> bool:
        return fleet is not None and (name == "revenue" or fleet.cost_share is not None)

    found = [money_statistic(n) for n in _FIGURES if all(allowed(n, t) for t in terms.values())]
    if len(terms) > 1:
        for word, label in stock.fleet_labels.items():
            found += [money_statistic(n, word, label) for n in _FIGURES if allowed(n, terms[word])]
    return {statistic.name: statistic for statistic in found}


def money_statistic_named(name: str) -> Statistic | None:
    """Whatever the stock. The fleet's word, such as trap in profit_trap, is taken on trust."""
    for figure in _FIGURES:
        if name == figure or name.startswith(f"{figure}_"):
            return money_statistic(figure, name[len(figure) + 1 :])
    return None


def money_statistic(name: str, word: str = "", label: str = "") -> Statistic:
    """One of `MONEY_NAMES`, for the fleet with that word or else for all."""
    figure, is_loss = _FIGURES[name], name == "p_loss"

    def compute(run: Run, rows: slice) -> Array:
        years = figure.series(run, [word] if word else ())[rows]
        value: Array = years.sum(axis=0) if name == "net_present_value" else years.mean(axis=0)
        return value

    title, spoke = figure.label, N_("Few years at a loss") if is_loss else figure.label
    if word:
        title = Phrase(figure.fleet_label, fleet=label or word)
        spoke = (
            Phrase(N_("{fleet}: few years at a loss"), fleet=label or word) if is_loss else title
        )
    return Statistic(
        f"{name}_{word}" if word else name,
        title,
        spoke,
        figure.explanation,
        "%" if is_loss else "money",
        compute,
        higher_is_better=not is_loss,
        by_mean=is_loss,
        limits={"revenue": (0, np.inf), "p_loss": SHARE}.get(name, UNLIMITED),
        group=MONEY,
    )
