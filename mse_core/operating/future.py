"""The true stock of one scenario as it moves through the projection, in many replicates."""

import numpy as np

from mse_core.arrays import Array, ratio
from mse_core.operating.chance import Chance
from mse_core.operating.model import OperatingModel

# Assessments take the log of a survey, even of a stock that has been fished out.
_SMALLEST_INDEX = 1e-100


class Future:
    """Holds the numbers at the start of `year`, which begins as the first projection year."""

    def __init__(self, model: OperatingModel, chance: Chance) -> None:
        self.model = model
        self._stock = model.stock
        self._dynamics = model.dynamics
        self._chance = chance
        self.year = model.stock.last_year
        past = np.repeat(model.numbers, len(chance.replicates), axis=-1)
        self._spawning: list[Array] = list(self._dynamics.schedules.spawning_biomass(past))
        self._exploitable: list[Array] = list(self._dynamics.exploitable_biomass(past))
        self.numbers = past[-1]
        self._advance(np.array([[fleet.landings[-1]] for fleet in model.stock.fleets.values()]))

    def spawning_biomass(self, year: int) -> Array:
        """At the start of this year or an earlier one. Before the history it was unfished."""
        return self._spawning[max(year - self._stock.first_year, 0)]

    def exploitable_biomass(self, year: int) -> Array:
        return self._exploitable[max(year - self._stock.first_year, 0)]

    def fish(self, limit: Array) -> Array:
        """Take a catch limit as far as possible and move on a year. Returns catch by fleet."""
        return self._advance(self._dynamics.fleet_shares * limit)

    def survey(self, name: str) -> Array:
        """This year's value of an index, with an error that averages 1 (C2.23)."""
        sd = self._stock.indices[name].sd or 0.0
        error = sd * self._chance.normal(f"index {name}", self.year)[0] - 0.5 * sd**2
        index = self.model.expected_index(name, self.numbers) * np.exp(error)
        seen: Array = np.maximum(index, _SMALLEST_INDEX)
        return seen

    def age_sample(self, name: str) -> Array:
        """This year's proportions [age, replicate], with logistic errors (C2.24, C2.25)."""
        series = self._stock.ages[name]
        vulnerable = self._dynamics.schedules.vulnerable_numbers(series.gear, self.numbers)
        sampled = vulnerable[series.first_age - 1 :]
        error = self._chance.normal(f"ages {name}", self.year, len(sampled))
        noisy = sampled * np.exp((series.sd or 0.0) * error)
        return ratio(noisy, noisy.sum(axis=0))

    def _advance(self, quota: Array) -> Array:
        self.year += 1
        deviation = self._dynamics.recruitment_sd * self._chance.normal("recruitment", self.year)[0]
        self.numbers, catch = self._dynamics.step(
            self.numbers, quota, self._dynamics.recruitment_multiplier(deviation)
        )
        self._spawning.append(self._dynamics.schedules.spawning_biomass(self.numbers))
        self._exploitable.append(self._dynamics.exploitable_biomass(self.numbers))
        return catch
