"""The true stock of one scenario as it moves through the projection, in many replicates."""

from collections import deque
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from mse_core.numerics.arrays import Array
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.operating.model import OperatingModel
from mse_core.operating.sampling import age_sample, index_error
from mse_core.stock.management import STATUS_QUO, Regulations
from mse_core.stock.stress import departure_in

# Assessments take the log of a survey, even of a stock that has been fished out.
_SMALLEST_INDEX = 1e-100


class Future:
    """Holds the numbers at the start of `year`, which begins as the first projection year.

    A year is `fished` first, then observed, and then the stock is moved on.
    """

    def __init__(
        self,
        model: OperatingModel,
        streams: RandomStreams,
        longest_lag: int = 0,
        rules: Regulations = STATUS_QUO,
    ) -> None:
        self.model = model
        self._stock = model.stock
        self._dynamics = model.dynamics
        self._streams = streams
        self._stress = departure_in(1, model.scenario.stresses)
        self._deviation: Array | None = None
        if model.dynamics.autocorrelation and model.recruitment.pool is None:
            # Its history was fitted with autocorrelated deviations, so the last carries on.
            self._deviation = None if model.deviations is None else model.deviations[-1]
        known, ones = model.numbers[: model.known_years], np.ones(streams.width)
        self.year = model.stock.first_year + len(known) - 1
        self._spawning: list[Array] = list(model.spawning_by_draw[: len(known)] * ones)
        self._exploitable: list[Array] = list(self._dynamics.exploitable_biomass(known) * ones)
        self.numbers = known[-1] * ones
        # The numbers of the last few years, up to `year`, for a procedure whose data come late
        self.recent = deque(known[-longest_lag - 1 :] * ones, maxlen=longest_lag + 1)
        for landings in model.stock.landings[len(known) - 1 :]:
            if model.scenario.state.steady:
                self.year += 1
                self._remember()
            else:
                self.move_on(self._dynamics.fish(self.numbers, landings))
        self._unstressed = self._dynamics.under(model.stock, rules)
        self._dynamics = self._stressed_dynamics()

    def spawning_biomass(self, year: int) -> Array:
        """Tonnes at the start of this year or an earlier one; before the history, its first."""
        return self._spawning[max(year - self._stock.first_year, 0)]

    def exploitable_biomass(self, year: int) -> Array:
        """The tonnes that harvest rates refer to, in this year or an earlier one."""
        return self._exploitable[max(year - self._stock.first_year, 0)]

    def fished(self, limit: Array) -> Fished:
        """This year, with a catch limit in tonnes, by replicate, taken as far as possible."""
        attempted = limit * self._stress.catch
        return self._dynamics.fish(self.numbers, self._dynamics.fleets.shares * attempted)

    def move_on(self, fished: Fished) -> None:
        """Go to the start of next year, with the survivors of `fished` and new recruits."""
        self.year += 1
        stresses = self.model.scenario.stresses
        if (
            stresses
            and (stress := departure_in(max(self._years_ahead, 1), stresses)) != self._stress
        ):
            self._stress = stress
            self._dynamics = self._stressed_dynamics()
        self.numbers = fished.following(self._recruits())
        self._remember()

    def expected_index(self, name: str, fished: Fished) -> Array:
        """This year's value of an index without error, by replicate."""
        return self.model.expected_index(name, fished.numbers_at(self._stock.indices[name].timing))

    def survey(self, name: str, fished: Fished) -> Array:
        """This year's value of an index as observed, by replicate. It is NaN if missed."""
        if (sd := self._stress.survey_sd) is None:
            sd = self._stock.indices[name].sd or 0.0
        error = index_error(name, sd, self._streams, self.year)
        index = self._stress.catchability * self.expected_index(name, fished) * error
        return self._unless_missed(np.maximum(index, _SMALLEST_INDEX))

    def age_sample(self, name: str, fished: Fished) -> Array:
        """This year's proportions [age, replicate] as observed. They are NaN if missed."""
        proportions = age_sample(self.model, name, fished, self._streams, self.year)
        return proportions if self._stock.ages[name].fleet else self._unless_missed(proportions)

    @property
    def _years_ahead(self) -> int:
        return self.year - self._stock.last_year

    def _stressed_dynamics(self) -> Dynamics:
        """Another natural mortality leaves the stock-recruit curve as it was."""
        usual, stress = self._unstressed, self._stress
        return replace(
            usual,
            fleets=usual.fleets.with_release_rates() if stress.release_rates else usual.fleets,
            mortality=usual.mortality * stress.mortality,
            depensation=usual.depensation + (stress.depensation or 0),
        )

    def _unless_missed(self, observed: Array) -> Array:
        if not (probability := self._stress.missed_survey):
            return observed
        missed = ndtr(self._streams.normal("missed surveys", self.year)[0]) < probability
        return np.where(missed, np.nan, observed)

    def _recruits(self) -> Array:
        """This year's recruits of each sex, with AR(1) deviations (Cox et al. 2010, eq. C2.16)."""
        dynamics, recruitment = self._dynamics, self.model.recruitment
        parents, from_curve = recruitment.parents(self._spawning), recruitment.pool is None
        if (gamma := self._stress.autocorrelation) is None:
            gamma = dynamics.autocorrelation if from_curve else 0
        if from_curve:
            shock = dynamics.recruitment_sd * self._streams.normal("recruitment", self.year)[0]
        else:
            shock = np.sqrt(1 - gamma**2) * self._streams.balanced_normal("recruitment", self.year)
        if self._deviation is None:
            self._deviation = shock / np.sqrt(1 - gamma**2)
        else:
            self._deviation = gamma * self._deviation + shock
        if from_curve:
            multiplier = dynamics.recruitment_multiplier(self._deviation, gamma)
            recruits: Array = recruitment.average(parents) * multiplier
        else:
            recruits = recruitment.resampled(parents, self._deviation)
        if self._years_ahead > 0:
            recruits = recruitment.tapered(recruits * self._stress.recruitment, parents)
        return recruits

    def _remember(self) -> None:
        self._spawning.append(self._dynamics.schedules.spawning_biomass(self.numbers))
        self._exploitable.append(self._dynamics.exploitable_biomass(self.numbers))
        self.recent.append(self.numbers)
