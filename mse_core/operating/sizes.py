"""Each fleet's landings by the sizes that may fetch different prices."""

import numpy as np
from scipy.special import ndtr

from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.operating.effort import todays_year
from mse_core.operating.model import OperatingModel
from mse_core.stock.at_age import KG_PER_TONNE
from mse_core.stock.description import Stock

# Weight goes with the cube of length, and so varies three times as much.
_CUBE = 3
_LIGHTEST = 1e-12


def landed_under(stock: Stock, dynamics: Dynamics) -> list[Array]:
    """The selectivity for landed fish under the stock's own size limit, and then under each grade.

    The weights of one age are lognormal about their mean w, with a log-scale SD s of three times
    the CV of length. The share of the age's weight that is in fish under g kg is then

        Phi((log(g / w) - s^2 / 2) / s)

    and never less than its undersized share.
    """
    if not (stock.size_limit or stock.economics.grades):
        return []
    fleets = dynamics.fleets.members or dynamics.fleets
    weight = KG_PER_TONNE * dynamics.schedules.weight.reshape(-1, 1)
    if stock.replays:
        weight = weight * ratio(fleets.landed, fleets.killed).T
    undersized = 1 - dynamics.schedules.legal.reshape(-1, 1)
    sd, weight = _CUBE * stock.biology.length_cv, np.maximum(weight, _LIGHTEST)
    graded = (ndtr(np.log(top / weight) / sd - sd / 2) for top in stock.economics.grades)
    shares = [undersized] * bool(stock.size_limit) + [np.maximum(s, undersized) for s in graded]
    discarded = 0 if dynamics.fleets.discarded is None else dynamics.fleets.discarded
    # Either side of the limit in force has its own selectivity. Transposed, fleets are last.
    landed, legal = (fleets.landed - discarded).T, fleets.legal[:, np.newaxis]
    large = landed + (fleets.released - fleets.undersized).T
    return [
        (
            (landed - large) * ratio(np.minimum(share, 1 - legal), 1 - legal)
            + large * ratio(np.maximum(share - (1 - legal), 0), legal)
        ).T
        for share in shares
    ]


def landings_under(fished: Fished, selectivities: list[Array]) -> Array:
    """The tonnes that each of `landed_under` picks out, as [size, fleet, replicate]."""
    return np.array([fished.removals.catch(selectivity) for selectivity in selectivities])


def todays_landings(model: OperatingModel) -> Array:
    """Those of `todays_year`, under each size and then in all, as [size, fleet, draw].

    The totals are the record's, where it has any, and their sizes the model's.
    """
    stock, (dynamics, fished) = model.stock, todays_year(model)
    recorded = np.array([[tonnes] for tonnes in stock.todays_landings.values()])
    total = np.where(stock.landings[stock.todays_row] > 0, recorded, fished.landings)
    if not (selectivities := landed_under(stock, dynamics)):
        return total[np.newaxis]
    shares = ratio(landings_under(fished, selectivities), fished.landings)
    return np.array([*(shares * total), total])
