"""The true stock of one scenario as it moves through the projection, in many replicates."""

import numpy as np
from scipy.special import ndtr

from mse_core.arrays import Array
from mse_core.operating.chance import Chance
from mse_core.operating.model import OperatingModel
from mse_core.operating.sampling import age_sample, index_error
from mse_core.stock.stress import FAILED_RECRUITMENT

# Assessments take the log of a survey, even of a stock that has been fished out.
_SMALLEST_INDEX = 1e-100


class Future:
    """Holds the numbers at the start of `year`, which begins as the first projection year."""

    def __init__(self, model: OperatingModel, chance: Chance) -> None:
        self.model = model
        self._stock = model.stock
        self._dynamics = model.dynamics
        self._chance = chance
        self._stress = model.scenario.stresses
        self._deviation: Array | None = None
        if model.dynamics.autocorrelation and model.scenario.deviations:
            # Its history was fitted with runs of luck, so the last run carries on.
            self._deviation = np.array(model.scenario.deviations[-1:])
        self.year = model.stock.last_year
        past = np.repeat(model.numbers, len(chance.replicates), axis=-1)
        self._spawning: list[Array] = list(self._dynamics.schedules.spawning_biomass(past))
        self._exploitable: list[Array] = list(self._dynamics.exploitable_biomass(past))
        self.numbers = past[-1]
        self._advance(np.array([[fleet.landings[-1]] for fleet in model.stock.fleets.values()]))
        if rise := self._stress.get("higher-mortality"):
            self._dynamics = self._dynamics.with_mortality_times(1 + rise)
        if rise := self._stress.get("depensation"):
            self._dynamics = self._dynamics.with_more_depensation(rise)

    def spawning_biomass(self, year: int) -> Array:
        """At the start of this year or an earlier one. Before the history it was unfished."""
        return self._spawning[max(year - self._stock.first_year, 0)]

    def exploitable_biomass(self, year: int) -> Array:
        return self._exploitable[max(year - self._stock.first_year, 0)]

    def fish(self, limit: Array) -> Array:
        """Take a catch limit as far as possible and move on a year. Returns catch by fleet."""
        attempted = limit * (1 + self._stress.get("overage", 0))
        return self._advance(self._dynamics.fleet_shares * attempted)

    def survey(self, name: str) -> Array:
        """This year's value of an index, with an error that averages 1 (C2.23)."""
        sd = self._stress.get("noisy-survey", self._stock.indices[name].sd or 0.0)
        creep = (1 + self._stress.get("survey-creep", 0)) ** self._years_ahead
        error = index_error(name, sd, self._chance, self.year)
        index = creep * self.model.expected_index(name, self.numbers) * error
        return self._unless_missed(np.maximum(index, _SMALLEST_INDEX))

    def age_sample(self, name: str) -> Array:
        """This year's proportions [age, replicate], with logistic errors (C2.24, C2.25)."""
        series = self._stock.ages[name]
        schedules = self._dynamics.schedules
        proportions = age_sample(name, series, schedules, self.numbers, self._chance, self.year)
        return proportions if series.fleet else self._unless_missed(proportions)

    @property
    def _years_ahead(self) -> int:
        return self.year - self._stock.last_year

    def _unless_missed(self, observed: Array) -> Array:
        if not (chance := self._stress.get("missed-surveys")):
            return observed
        missed = ndtr(self._chance.normal("missed surveys", self.year)[0]) < chance
        return np.where(missed, np.nan, observed)

    def _recruitment(self) -> Array:
        """This year's multiplier of expected recruits, which averages 1 (C2.16, C2.17)."""
        gamma = self._stress.get("autocorrelation", self._dynamics.autocorrelation)
        shock = self._dynamics.recruitment_sd * self._chance.normal("recruitment", self.year)[0]
        if self._deviation is None:
            self._deviation = shock / np.sqrt(1 - gamma**2)
        else:
            self._deviation = gamma * self._deviation + shock
        multiplier = self._dynamics.recruitment_multiplier(self._deviation, gamma)
        failed = self._years_ahead <= self._stress.get("failed-recruitment", 0)
        return FAILED_RECRUITMENT * multiplier if failed else multiplier

    def _advance(self, quota: Array) -> Array:
        self.year += 1
        self.numbers, catch = self._dynamics.step(self.numbers, quota, self._recruitment())
        self._spawning.append(self._dynamics.schedules.spawning_biomass(self.numbers))
        self._exploitable.append(self._dynamics.exploitable_biomass(self.numbers))
        return catch
