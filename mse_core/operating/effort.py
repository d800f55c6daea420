"""Today's fishing effort, by which costs and a procedure that sets effort are measured."""

import numpy as np

from mse_core.equations.catch import Removals, baranov
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import OperatingModel
from mse_core.stock.description import Stock
from mse_core.stock.management import Regulations


def fleet_fishing(dynamics: Dynamics, removals: Removals) -> Array:
    """Each fleet's fully selected F per year. A share u taken at once is -log(1 - u)."""
    return removals.rates if dynamics.harvest is baranov else -np.log1p(-removals.rates)


def todays_fishing(model: OperatingModel, rules: Regulations) -> Array:
    """`fleet_fishing` in the last year with a catch, as [fleet, draw].

    Fleets are those of `Dynamics.under` the `rules`.
    """
    stock, dynamics = model.stock, model.dynamics
    row = stock.todays_row
    if not model.replayed:
        fished = dynamics.fish(model.numbers[row], stock.landings[row])
        return fleet_fishing(dynamics, fished.removals)
    rates: Array = model.replayed.fishing[row].max().reshape(1, 1)
    if dynamics.under(stock, rules).fleets.members:
        return rates
    assert dynamics.fleets.members
    return np.array(rates * dynamics.fleets.members.killed.max(axis=1, keepdims=True))


def reallocation(stock: Stock, rules: Regulations) -> Array:
    """Each fleet's share of the catch over today's, as [fleet or 1, 1]."""
    if rules.shares is None:
        return np.ones((1, 1))
    new = np.array([[rules.shares.get(name, 0)] for name in stock.fleets], dtype=float)
    return ratio(new, np.array([[share] for share in stock.fleet_shares.values()]))
