"""Relates each abundance index to the biomass of a history (Cox et al. 2010, eq. C2.23)."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.operating.past import Past
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario
from mse_core.stock.schedules import Schedules


@dataclass(frozen=True, eq=False)
class IndexFit:
    """I = q_1 B^q_2 by replicate. The index is hyperstable if the `power` q_2 is under 1.

    `log_ratios` is log(I / B^q_2), as [observed year, replicate]. An `absolute` index has q_1 = 1.
    """

    log_ratios: Array
    power: Array
    absolute: bool

    @cached_property
    def catchability(self) -> Array:
        """q_1, as an arithmetic mean, so that simulated values have the mean of the real ones."""
        return np.ones_like(self.power) if self.absolute else np.exp(self.log_ratios).mean(axis=0)

    def expected(self, biomass: Array) -> Array:
        """The index without error, in its own unit, at a vulnerable biomass in tonnes."""
        index: Array = self.catchability * biomass**self.power
        return index


def fit_indices(
    stock: Stock, scenario: Scenario, schedules: Schedules, past: Past
) -> dict[str, IndexFit]:
    """By name. A hyperstable index gets its power by least squares on the log scale."""

    # Many indices often follow the same biomass.
    @cache
    def followed(gear: str, timing: float, in_numbers: bool) -> Array:
        numbers = past.weighed(timing, in_numbers=in_numbers)
        return np.log(schedules.vulnerable_biomass(gear, numbers))

    fits = {}
    for name, index in stock.indices.items():
        log_index = np.log(index.observed)[:, np.newaxis]
        log_biomass = followed(index.gear, index.timing, index.in_numbers)[index.rows]
        power = np.ones(log_biomass.shape[1])
        if name in scenario.observation.hyperstable and not index.absolute:
            x, y = log_biomass - log_biomass.mean(axis=0), log_index - log_index.mean()
            power = (x * y).sum(axis=0) / (x * x).sum(axis=0)
        fits[name] = IndexFit(log_index - power * log_biomass, power, index.absolute)
    return fits
