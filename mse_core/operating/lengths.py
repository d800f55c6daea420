"""The mean length of the catch above a length at first capture, true and as sampled."""

from functools import lru_cache, partial
from typing import cast
from weakref import ref

import numpy as np

from mse_core.equations.growth import length_above, share_longer_than
from mse_core.equations.recruitment import lognormal_multiplier
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.kept import kept
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Fished
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.stock.description import Stock
from mse_core.stock.lengths import LengthTerms, length_terms
from mse_core.stock.management import STATUS_QUO, Regulations


def mean_length(model: OperatingModel, fished: Fished, rules: Regulations = STATUS_QUO) -> Array:
    """The true mean in cm of all fleets' fish over Lc, kept or not, by replicate.

        L = sum of C_a E[l; l > Lc] / sum of C_a P(l > Lc)

    C_a is the catch in numbers, and the lengths l of one age are normal. It is NaN without a catch.
    """
    stock, terms = model.stock, length_terms(model.stock)
    assert terms
    above = partial(_above, terms, stock.biology.length_cv)
    counted = above(terms.first_capture)
    if stock.replays:
        # Its fleets' selectivities are by catch weight, and those of its past are not kept.
        survival = fished.survival.reshape(terms.at_age.size, -1)
        dead = fished.numbers.reshape(survival.shape) * (1 - survival)
        sums = _summed(counted, dead * np.log(fished.removals.spared) / np.log(survival))
    else:
        fleets, weight = fished.fleets, model.dynamics.schedules.weight.reshape(-1, 1)
        limit = stock.size_limit if rules.size_limit is None else rules.size_limit
        legal, share = above(max(limit, terms.first_capture)), fleets.legal[:, np.newaxis]
        # Fleets may avoid fish under the size limit, so each side of it has its own catch.
        large = fished.removals.by_class(fleets.landed + fleets.released - fleets.undersized)
        sums = _summed(ratio(legal, share * weight), large)
        if fleets.undersized.any():
            small = fished.removals.by_class(fleets.undersized)
            sums += _summed(ratio(counted - legal, (1 - share) * weight), small)
    fish, centimetres = sums
    mean: Array = centimetres / np.where(fish > 0, fish, np.nan)
    return mean


@lru_cache(maxsize=64)
def _above(terms: LengthTerms, cv: float, length: float) -> Array:
    """P(l > length) and E[l; l > length], as [2, class, 1]."""
    lengths = terms.at_age.reshape(-1, 1)
    return np.array([share_longer_than(length, lengths, cv), length_above(length, lengths, cv)])


def _summed(each: Array, caught: Array) -> Array:
    """[2, class, replicate or 1] times [class, replicate], summed over the classes."""
    sums: Array = np.einsum("kcr,cr->kr", each, caught)
    return sums


def length_error(stock: Stock, streams: RandomStreams, year: int) -> Array:
    """A lognormal multiplier that averages 1, by replicate."""
    sd = stock.lengths.sd
    deviation: Array = sd * streams.normal("mean length", year)[0]
    return lognormal_multiplier(deviation, sd**2)


def past_mean_length(model: OperatingModel) -> Array:
    """The true mean in each year of a scenario's history, as [year, draw]."""
    return np.array([mean_length(model, year) for year in model.past().years])


def simulated_lengths(model: OperatingModel, streams: RandomStreams) -> Array:
    """Samples of a scenario's own history, as [year, replicate], for a stock with no real ones."""
    return _simulated(ref(model), streams)


def historical_mean_length(stock: Stock) -> Array:
    """By year, in cm: the real means, or else the first scenario's true ones. NaN is no value."""
    if stock.lengths.values:
        return np.array(stock.lengths.values, dtype=float)
    if length_terms(stock) is None:
        return np.full(len(stock.years), np.nan)
    return past_mean_length(operating_model(stock, stock.scenarios[0]))[:, 0]


@kept(megabytes=4)
def _simulated(source: ref[OperatingModel], streams: RandomStreams) -> Array:
    model = cast("OperatingModel", source())
    errors = np.array([length_error(model.stock, streams, year) for year in model.stock.years])
    sampled: Array = past_mean_length(model) * errors
    return sampled
