"""A stock's biology and gears as arrays, indexed [sex, age]."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Schedules:
    """Weight w_a (t), spawning weight m_a w_a (t) and selectivity s_ga by gear (C2.2-C2.6).

    While a fit varies it, selectivity has a replicate axis too.
    """

    weight: Array
    spawning_weight: Array
    selectivity: dict[str, Array]

    @classmethod
    def of(cls, stock: Stock, scenario: Scenario | None = None) -> "Schedules":
        """With the gears that are true in a scenario, or else with the stock's stated ones."""
        biology = stock.biology
        ages = biology.ages[np.newaxis]
        weight = biology.growth.weight(ages)
        gears = stock.gears | (scenario.gears if scenario else {})
        unscaled = {name: biology.selectivity(gear)[np.newaxis] for name, gear in gears.items()}
        return cls(
            weight=weight,
            spawning_weight=weight * biology.maturity.share(ages),
            selectivity={name: s / s.max(axis=1, keepdims=True) for name, s in unscaled.items()},
        )

    def spawning_biomass(self, numbers: Array) -> Array:
        """S (C2.22) from numbers [..., sex, age, replicate]."""
        return _total(self.spawning_weight, numbers)

    def total_biomass(self, numbers: Array) -> Array:
        """B^Tot (Forrest et al. 2018, A.2.19) from numbers [..., sex, age, replicate]."""
        return _total(self.weight, numbers)

    def vulnerable_biomass(self, gear: str, numbers: Array) -> Array:
        """B*_g (C2.21) from numbers [..., sex, age, replicate]."""
        selectivity = self.selectivity[gear]
        if selectivity.ndim == 3:
            per_fish = selectivity * self.weight[..., np.newaxis]
            total: Array = np.einsum("sar,...sar->...r", per_fish, numbers)
            return total
        return _total(selectivity * self.weight, numbers)

    def vulnerable_numbers(self, gear: str, numbers: Array) -> Array:
        """s_ga N_a with the sexes pooled, as [..., age, replicate]."""
        selectivity = np.atleast_3d(self.selectivity[gear])
        pooled: Array = np.einsum("sar,...sar->...ar", selectivity, numbers)
        return pooled


def _total(per_fish: Array, numbers: Array) -> Array:
    total: Array = np.einsum("sa,...sar->...r", per_fish, numbers)
    return total
