"""A stock's biology and gears as arrays, indexed [sex, age]."""

from dataclasses import dataclass

import numpy as np

from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.at_age import KG_PER_TONNE, AtAge
from mse_core.stock.biology import Biology
from mse_core.stock.description import Stock
from mse_core.stock.draws import CENTRAL, SEX_PREFIXES, Drawn
from mse_core.stock.packed import unpack
from mse_core.stock.replay import YearlySchedules
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import Selectivity

# In kg. Some assessments give their youngest fish no weight, and other weights are divided by it.
_LIGHTEST = 1e-9


@dataclass(frozen=True, eq=False)
class Schedules:
    """The tonnes that one fish weighs and adds to spawning biomass, and selectivity by gear.

    Selectivity peaks at 1 (Cox et al. 2010, eq. C2.6). While a fit or a table of draws varies it,
    it has a replicate axis too. That of an index in numbers is per unit of weight. `legal` is the
    share of each age over the stock's size limit.
    Methods take numbers as [..., sex, age, replicate], and give biomass as [..., replicate].
    """

    weight: Array
    spawning_weight: Array
    selectivity: dict[str, Array]
    legal: Array

    @classmethod
    def of(
        cls, stock: Stock, scenario: Scenario | None = None, drawn: Drawn = CENTRAL
    ) -> "Schedules":
        """With the gears that are true in a scenario, or else with the stock's stated ones."""
        biology = stock.biology
        gears = stock.gears | (scenario.gears if scenario else {})
        selectivity, sexes = {}, (False, True)[: biology.sexes]
        for name, gear in gears.items():
            curves = np.array([_curve(biology, name, gear, male, drawn) for male in sexes])
            selectivity[name] = ratio(curves, curves.max(axis=(0, 1)))
        legal = biology.share_longer_than(stock.size_limit)
        weight, spawning = biology.weight(), biology.spawning_weight()
        if scenario and scenario.replay:
            future = scenario.replay.future
            weight = stock_weight(future)[0]
            spawning = future.spawning_per_fish(fished=False)[0] / KG_PER_TONNE
        for gear_name in (index.gear for index in stock.indices.values() if index.in_numbers):
            by_weight = ratio(selectivity[gear_name], weight)
            selectivity[gear_name] = ratio(by_weight, by_weight.max())
        return cls(weight, spawning, selectivity, legal)

    def spawning_biomass(self, numbers: Array) -> Array:
        """S, the tonnes that are mature (Cox et al. 2010, eq. C2.22)."""
        return _total(self.spawning_weight, numbers)

    def total_biomass(self, numbers: Array) -> Array:
        """The tonnes of all ages (Forrest et al. 2018, eq. A.2.19)."""
        return _total(self.weight, numbers)

    def vulnerable_biomass(self, gear: str, numbers: Array) -> Array:
        """The tonnes that a gear selects (Cox et al. 2010, eq. C2.21)."""
        selectivity = self.selectivity[gear]
        if selectivity.ndim == 3:
            per_fish = selectivity * self.weight[..., np.newaxis]
            total: Array = np.einsum("sar,...sar->...r", per_fish, numbers)
            return total
        return _total(selectivity * self.weight, numbers)

    def landable_biomass(self, gear: str, numbers: Array) -> Array:
        """The part of the `vulnerable_biomass` that is over the size limit."""
        legal = numbers if self.legal.min() == 1 else numbers * self.legal[..., np.newaxis]
        return self.vulnerable_biomass(gear, legal)

    def vulnerable_numbers(self, gear: str, numbers: Array, sex: str = "both") -> Array:
        """s_ga N_a of one sex or both together, as [..., age, replicate]."""
        sexes = {"both": slice(None), "female": slice(1), "male": slice(1, 2)}[sex]
        selectivity = np.atleast_3d(self.selectivity[gear])[sexes]
        pooled: Array = np.einsum("sar,...sar->...ar", selectivity, numbers[..., sexes, :, :])
        return pooled


def stock_weight(schedules: YearlySchedules) -> Array:
    """The weight of one fish in tonnes, which is never 0, as [year, sex, age]."""
    return np.array(np.maximum(unpack(schedules.weight), _LIGHTEST) / KG_PER_TONNE)


def _curve(biology: Biology, name: str, gear: Selectivity, male: bool, drawn: Drawn) -> Array:
    """Selectivity by age, or as [age, draw] if that of any gear is drawn."""
    if not any("." in column for column in drawn.columns):
        return biology.selectivity(gear, male)
    if isinstance(gear, AtAge):
        column = f"{name}.{SEX_PREFIXES[male]}selectivity"
        return drawn.series(column, biology.ages.astype(int), biology.selectivity(gear, male))
    values = {field: drawn.value(f"{name}.{field}", value) for field, value in gear}
    ages = biology.ages[:, np.newaxis] * np.ones(drawn.width)
    return biology.selectivity(gear.model_copy(update=values), male, ages)


def _total(per_fish: Array, numbers: Array) -> Array:
    if np.iscomplexobj(numbers) and np.isrealobj(per_fish):
        # Only fits get here. BLAS is far quicker, but its last digit may depend on the batch.
        return per_fish.ravel() @ numbers.reshape(*numbers.shape[:-3], per_fish.size, -1)
    total: Array = np.einsum("sa,...sar->...r", per_fish, numbers)
    return total
