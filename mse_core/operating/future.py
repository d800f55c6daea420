"""The true stock of one scenario as it moves through the projection, in many replicates."""

from collections import deque
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from mse_core.equations.recruitment import lognormal_multiplier
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.operating.effort import fleet_fishing, reallocation, todays_fishing, todays_year
from mse_core.operating.lengths import length_error, mean_length
from mse_core.operating.model import OperatingModel
from mse_core.operating.replayed import Replayed
from mse_core.operating.sampling import age_sample, index_error
from mse_core.operating.sizes import landed_under, landings_under
from mse_core.stock.management import STATUS_QUO, Regulations
from mse_core.stock.stress import departure_in

# Assessments take the log of a survey, even of a stock that has been fished out.
_SMALLEST_INDEX = 1e-100


class Future:
    """Holds the numbers at the start of `year`, which begins as the first projection year.

    A year is `fished` first, then observed, and then the stock is moved on. Where some fishing
    comes before spawning, the year's spawning output is a forecast until it has been `fished`.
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
        self._streams, self._rules = streams, rules
        self._stress = departure_in(1, model.scenario.stresses)
        self._spawned_this_year = False
        self._deviation: Array | None = None
        if model.dynamics.autocorrelation and model.recruitment.pool is None:
            # Its history was fitted with autocorrelated deviations, so the last carries on.
            self._deviation = None if model.deviations is None else model.deviations[-1]
        known, size = model.numbers[: model.known_years], np.ones(streams.width)
        if (replay := model.scenario.replay) and replay.size_sd:
            size = np.exp(replay.size_sd * streams.balanced_normal("present size", 0))
        self._size = size
        self.year = model.stock.first_year + len(known) - 1
        self._spawning: list[Array] = list(model.spawning_by_draw[: len(known)] * size)
        self._exploitable: list[Array] = list(model.exploitable_by_draw[: len(known)] * size)
        self.numbers = known[-1] * size
        # The numbers of the last few years, up to `year`, for a procedure whose data come late
        self._recent = deque(known[-longest_lag - 1 :] * size, maxlen=longest_lag + 1)
        for landings in model.stock.landings[len(known) - 1 :]:
            if model.replayed:
                self._take_over(model.replayed, size)
            elif model.scenario.state.steady:
                self._next_year()
                self._remember()
            else:
                self.move_on(self._dynamics.fish(self.numbers, landings))
        self._regulated = self._dynamics.under(model.stock, rules)
        self._dynamics = self._stressed_dynamics()

    def spawning_biomass(self, year: int) -> Array:
        """The spawning output of this year or an earlier one; before the history, its first."""
        return self._spawning[max(year - self._stock.first_year, 0)]

    def exploitable_biomass(self, year: int) -> Array:
        """The tonnes that harvest rates refer to, in this year or an earlier one."""
        return self._exploitable[max(year - self._stock.first_year, 0)]

    def weighed(self, year: int) -> Array:
        """This or a recent year's numbers, scaled so that the usual weights give its biomass."""
        back = min(self.year - year, len(self._recent) - 1)
        numbers: Array = self._recent[-1 - back]
        return numbers * self._stress.weight if back < self._years_ahead else numbers

    @property
    def weight(self) -> Array:
        """The tonnes that one fish now weighs, as [sex, age]."""
        return self._dynamics.schedules.weight

    def fished(self, limit: Array, *, by_effort: bool = False) -> Fished:
        """This year, with a catch limit in tonnes, by replicate, taken as far as possible.

        With `by_effort`, the limit is a share of today's effort. Fleets that cannot take all they
        want report their quota first.
        """
        stress, shares = self._stress, self._dynamics.fleets.shares
        power = self._fishing_power() if by_effort else 1
        if by_effort:
            shares = power * self._todays_fishing * reallocation(self._stock, self._rules)
        declared = shares * (limit * stress.catch)
        fished = self._take(declared * stress.unreported, by_rate=by_effort)
        rates, reported = fleet_fishing(self._dynamics, fished.removals), fished.reported
        if stress.unreported != 1:
            taken = rates if by_effort else fished.removals.landings
            reported = ratio(np.minimum(declared, taken), taken)
        return replace(
            fished, reported=reported, effort=rates * self._effort_per_f * (reported / power)
        )

    def unfished(self) -> Fished:
        """This year, with no catch."""
        return self._take(self._dynamics.fleets.shares * (0 * self._size), by_rate=True)

    def landings_under(self, fished: Fished) -> Array:
        """Tonnes under each size that has a price of its own, as [size, fleet, replicate]."""
        return landings_under(fished, self._landed_under)

    def _take(self, quota: Array, *, by_rate: bool) -> Fished:
        dynamics = self._dynamics
        fished = dynamics.fish(self.numbers, quota, by_rate=by_rate)
        if dynamics.spawning_time and dynamics.spawning_time.fishing.any():
            spared = fished.removals.spared
            if self._spawned_this_year:
                self._add_young(self.numbers, spared)
                fished = dynamics.fish(self.numbers, quota, by_rate=by_rate)
            self._spawning[-1] = dynamics.spawning_output(self.numbers, fished.removals.spared)
        return fished

    def move_on(self, fished: Fished) -> None:
        """Go to the start of next year, with the survivors of `fished` and new recruits."""
        self._next_year()
        stresses = self.model.scenario.stresses
        if (
            stresses
            and (stress := departure_in(max(self._years_ahead, 1), stresses)) != self._stress
        ):
            self._stress = stress
            self._dynamics = self._stressed_dynamics()
        self._deviate()
        spared = fished.removals.spared
        self._spawned_this_year = not self._dynamics.recruitment_age
        if self._spawned_this_year:
            self._add_young(fished.following(np.zeros(1)), spared)
        else:
            parents = self.model.recruitment.parents(self._spawning)
            self.numbers = fished.following(self._recruits(parents))
        self._remember(spared)

    def expected_index(self, name: str, fished: Fished) -> Array:
        """This year's value of an index without error, by replicate."""
        index, weight = self._stock.indices[name], self._stress.weight
        numbers = fished.numbers_at(index.timing)
        heavier = numbers if index.in_numbers or weight == 1 else weight * numbers
        return self.model.expected_index(name, heavier)

    def survey(self, name: str, fished: Fished) -> Array:
        """This year's value of an index as observed, by replicate. It is NaN if missed."""
        if (sd := self._stress.survey_sd) is None:
            sd = self._stock.indices[name].sd or 0.0
        management = self._stock.management
        planned = name in (management.survey, *management.other_surveys)
        sd *= self._stress.survey_error if planned else 1
        error = index_error(name, sd, self._streams, self.year)
        index = self._stress.catchability * self.expected_index(name, fished) * error
        return self._unless_missed(np.maximum(index, _SMALLEST_INDEX), planned=planned)

    def age_sample(self, name: str, fished: Fished) -> Array:
        """This year's proportions [age, replicate] as observed. They are NaN if missed."""
        proportions = age_sample(self.model, name, fished, self._streams, self.year)
        if self._stress.no_ages:
            return np.full_like(proportions, np.nan)
        return proportions if self._stock.ages[name].fleet else self._unless_missed(proportions)

    def length_sample(self, fished: Fished) -> Array:
        """This year's mean length of the catch as observed, in cm. It is NaN without a catch."""
        error = length_error(self._stock, self._streams, self.year)
        return mean_length(self.model, fished, self._rules) * error

    @cached_property
    def _todays_fishing(self) -> Array:
        """In a future whose stock is larger than the assessment's, today's catch took less F."""
        return todays_fishing(self.model, self._rules) / self._size

    @cached_property
    def _effort_per_f(self) -> Array:
        """Each fleet's effort over today's, for a unit of its F, or of all that fish as one."""
        dynamics, today = todays_year(self.model)
        members = self._regulated.fleets.members
        own = members.killed.max(axis=1, keepdims=True) if members else 1
        return ratio(own * self._size, fleet_fishing(dynamics, today.removals))

    @cached_property
    def _landed_under(self) -> list[Array]:
        return landed_under(self._stock, self._regulated)

    def _fishing_power(self) -> Array | float:
        """The q of F = q E, over today's. Its error averages 1, and all fleets share it."""
        if not (sd := self._stress.effort_sd):
            return self._stress.fishing_power
        deviation: Array = sd * self._streams.normal("fleets' catchability", self.year)[0]
        return self._stress.fishing_power * lognormal_multiplier(deviation, sd**2)

    @property
    def _years_ahead(self) -> int:
        return self.year - self._stock.last_year

    def _next_year(self) -> None:
        self.year += 1
        if self._years_ahead == 1:
            self._dynamics = self._dynamics.with_weight_times(self._stress.weight)

    def _stressed_dynamics(self) -> Dynamics:
        """Another natural mortality leaves the stock-recruit curve as it was."""
        usual, stress = self._regulated, self._stress
        return replace(
            usual,
            fleets=usual.fleets.with_release_rates() if stress.release_rates else usual.fleets,
            mortality=usual.mortality * stress.mortality,
            depensation=usual.depensation + (stress.depensation or 0),
        )

    def _unless_missed(self, observed: Array, *, planned: bool = True) -> Array:
        if planned and self._years_ahead % (self._stress.survey_interval or 1):
            return np.full_like(observed, np.nan)
        if not (probability := self._stress.missed_survey):
            return observed
        missed = ndtr(self._streams.normal("missed surveys", self.year)[0]) < probability
        return np.where(missed, np.nan, observed)

    def _take_over(self, history: Replayed, size: Array) -> None:
        """Go to the first projection year, with the assessment's own numbers times `size`."""
        self._next_year()
        self._deviate()
        self.numbers = history.following * size
        if not history.following[:, 0].any():
            self._spawned_this_year = not self._dynamics.recruitment_age
            if self._spawned_this_year:
                self._add_young(self.numbers, history.last_spared)
            else:
                parents = self.model.recruitment.parents(self._spawning)
                self.numbers[:, :1] = self._recruits(parents)
        self._remember(history.last_spared)

    def _add_young(self, numbers: Array, spared: Array) -> None:
        """Take these numbers, with the fish of age 0 that the older ones spawn this year."""
        self.numbers = numbers.copy()
        self.numbers[:, 0] = 0
        self.numbers[:, :1] = self._recruits(self._dynamics.spawning_output(self.numbers, spared))

    @property
    def _autocorrelation(self) -> float:
        if (gamma := self._stress.autocorrelation) is not None:
            return gamma
        return self._dynamics.autocorrelation if self.model.recruitment.pool is None else 0

    def _deviate(self) -> None:
        """Draw this year's recruitment deviation, which is AR(1) (Cox et al. 2010, eq. C2.16)."""
        dynamics, gamma = self._dynamics, self._autocorrelation
        if self.model.recruitment.pool is None:
            shock = dynamics.recruitment_sd * self._streams.normal("recruitment", self.year)[0]
        else:
            shock = np.sqrt(1 - gamma**2) * self._streams.balanced_normal("recruitment", self.year)
        if self._deviation is None:
            self._deviation = shock / np.sqrt(1 - gamma**2)
        else:
            self._deviation = gamma * self._deviation + shock

    def _recruits(self, parents: Array) -> Array:
        """This year's recruits of each sex, from the spawning output `parents`."""
        dynamics, recruitment = self._dynamics, self.model.recruitment
        assert self._deviation is not None
        if recruitment.pool is None:
            multiplier = dynamics.recruitment_multiplier(self._deviation, self._autocorrelation)
            recruits: Array = recruitment.average(parents) * multiplier
        else:
            recruits = recruitment.resampled(parents, self._deviation)
        if self._years_ahead > 0:
            recruits = recruitment.tapered(recruits * self._stress.recruitment, parents)
        return dynamics.by_sex(recruits)

    def _remember(self, spared: Array | None = None) -> None:
        self._spawning.append(self._dynamics.spawning_output(self.numbers, spared))
        self._exploitable.append(self._dynamics.exploitable_biomass(self.numbers))
        self._recent.append(self.numbers)
