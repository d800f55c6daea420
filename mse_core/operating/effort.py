"""Today's fishing effort, by which costs and a procedure that sets effort are measured."""

from dataclasses import replace

import numpy as np

from mse_core.equations.catch import Removals, baranov
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.operating.model import OperatingModel
from mse_core.stock.description import Stock
from mse_core.stock.management import Regulations

# Of today's catch. It stands in for that of a fleet that had none, to find its catch rate.
_NOTIONAL = 0.01


def fleet_fishing(dynamics: Dynamics, removals: Removals) -> Array:
    """Each fleet's fully selected F per year. A share u taken at once is -log(1 - u)."""
    return removals.rates if dynamics.harvest is baranov else -np.log1p(-removals.rates)


def todays_year(model: OperatingModel) -> tuple[Dynamics, Fished]:
    """The last year with a catch, in which each fleet takes its own. Costs are set against it.

    A replay's future may share F among fleets otherwise than that year did, or give some to a fleet
    that then had none.
    """
    stock, dynamics, row = model.stock, model.dynamics, model.stock.todays_row
    numbers, quota = model.numbers[row], stock.landings[row]
    if model.replayed:
        dynamics = replace(dynamics, fleets=dynamics.fleets.apart(np.ones_like(quota)))
        numbers = numbers * model.replayed.heavier[row]
        active = np.array([[name in stock.active_fleets.values()] for name in stock.fleets])
        quota = np.where(quota > 0, quota, active * _NOTIONAL * quota.sum())
    return dynamics, dynamics.fish(numbers, quota)


def todays_fishing(model: OperatingModel, rules: Regulations) -> Array:
    """The F of a unit of effort: `fleet_fishing` in the last year with a catch, as [fleet, draw].

    Fleets are those of `Dynamics.under` the `rules`.
    """
    stock, dynamics = model.stock, model.dynamics
    if not model.replayed:
        return fleet_fishing(dynamics, todays_year(model)[1].removals)
    rates: Array = model.replayed.fishing[stock.todays_row].max().reshape(1, 1)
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
