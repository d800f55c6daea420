"""Today's fishing effort, by which a procedure that sets effort is measured."""

import numpy as np

from mse_core.equations.catch import baranov
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.model import OperatingModel
from mse_core.stock.management import Regulations


def todays_fishing(model: OperatingModel, rules: Regulations) -> Array:
    """Each fleet's fully selected F per year in the last year with a catch, as [fleet, draw].

    Fleets are those of `Dynamics.under` the `rules`. One that is given another share of the catch
    has its F changed in proportion.
    """
    stock, dynamics = model.stock, model.dynamics
    row = max(np.flatnonzero(stock.landings.sum(axis=(1, 2))), default=-1)
    if model.replayed:
        rates: Array = model.replayed.fishing[row].max().reshape(1, 1)
        if dynamics.under(stock, rules).fleets.members:
            return rates
        assert dynamics.fleets.members
        rates = rates * dynamics.fleets.members.killed.max(axis=1, keepdims=True)
    else:
        rates = dynamics.fish(model.numbers[row], stock.landings[row]).removals.rates
        rates = rates if dynamics.harvest is baranov else -np.log1p(-rates)
    if rules.shares is None:
        return rates
    new = np.array([[rules.shares.get(name, 0)] for name in stock.fleets], dtype=float)
    return rates * ratio(new, np.array([[share] for share in stock.fleet_shares.values()]))
