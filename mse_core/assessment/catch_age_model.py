"""The objective of the catch-age model (Cox et al. 2010, E2.16-E2.22), with its gradient."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array, Columns, dot, take
from mse_core.assessment.cohorts import Cohorts, cohort_model
from mse_core.assessment.observations import Assumptions, Observations

# Keeps a variance above zero when data are free of noise.
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class AgeData:
    """One age series, as log(proportion / selectivity) [year, age, replicate] over `ages`.

    `sampled` [year, replicate] is 1 where there is a sample. In the `patchy` years some ages
    are missing from a sample, and `present` [patchy year, age, replicate] marks the others.
    """

    ages: slice
    log_numbers: Array
    sampled: Array
    classes: Array
    patchy: Columns
    present: Array

    @classmethod
    def of(cls, proportions: Array, selectivity: Array, first_age: int) -> "AgeData":
        selectivity = selectivity[first_age - 1 :, np.newaxis]
        present = (proportions > 0) & (selectivity > 0)
        classes = present.sum(axis=1)
        sampled = classes > 1
        patchy = np.flatnonzero((sampled & (classes < len(selectivity))).any(axis=1))
        log_numbers = np.log(proportions / selectivity, out=np.zeros(present.shape), where=present)
        return cls(
            ages=slice(first_age - 1, None),
            log_numbers=log_numbers,
            sampled=sampled.astype(float),
            classes=np.maximum(classes, 1.0),
            patchy=patchy,
            present=present[patchy].astype(float),
        )

    def select(self, columns: Columns) -> "AgeData":
        return replace(
            self,
            log_numbers=take(self.log_numbers, columns),
            sampled=take(self.sampled, columns),
            classes=take(self.classes, columns),
            present=take(self.present, columns),
        )


@dataclass(frozen=True, eq=False)
class CatchAgeData:
    """Catch [year, gear, replicate], the log survey and its presence [year, replicate], ages."""

    catch: Array
    log_index: Array
    seen: Array
    ages: dict[str, AgeData]

    @classmethod
    def of(cls, assumptions: Assumptions, observations: Observations) -> "CatchAgeData":
        years = slice(assumptions.management.first_year - observations.first_year, None)
        index = observations.indices[assumptions.management.survey][years]
        seen = ~np.isnan(index)
        selectivity = assumptions.schedules.selectivity
        return cls(
            catch=cohort_model(assumptions).fleet_to_gear @ observations.catch[years],
            log_index=np.log(np.where(seen, index, 1)),
            seen=seen.astype(float),
            ages={
                name: AgeData.of(
                    observations.ages[name][years],
                    selectivity[series.gear].mean(axis=0),
                    series.first_age,
                )
                for name, series in assumptions.age_sampling.items()
            },
        )

    def select(self, columns: Columns) -> "CatchAgeData":
        return CatchAgeData(
            take(self.catch, columns),
            take(self.log_index, columns),
            take(self.seen, columns),
            {name: series.select(columns) for name, series in self.ages.items()},
        )


class CatchAgeObjective:
    """Catchability, variances and mean recruitment are set to their best values given x."""

    def __init__(self, assumptions: Assumptions, data: CatchAgeData) -> None:
        self.assumptions, self.data = assumptions, data
        self.model = model = cohort_model(assumptions)
        self.cohorts = Cohorts(model, data.catch)
        years, _, width = data.catch.shape
        self._survey = model.gears.index(assumptions.survey_gear)
        self._surveys = data.seen.sum(axis=0)
        self._offsets = model.birth_offsets(model.ages + years - 1)
        self._log_numbers = np.empty((years, model.ages, width))
        self._residuals = np.empty((years, model.ages, width))
        self._counts = [dot(s.sampled, s.classes - 1) for s in data.ages.values()]

    def select(self, columns: Columns) -> "CatchAgeObjective":
        return CatchAgeObjective(self.assumptions, self.data.select(columns))

    def __call__(self, x: Array) -> tuple[Array, Array]:
        self.cohorts.project(x)
        value = self._age_term() + self._survey_term()
        gradient = self.cohorts.pull_back()
        deviations = x[1:] + self._offsets
        deviations -= deviations.mean(axis=0)  # E2.18
        precision = self.assumptions.recruitment_sd**-2
        gradient[1:] += precision * deviations
        return value + 0.5 * precision * dot(deviations, deviations), gradient

    def forecast(self, x: Array) -> tuple[Array, Array]:
        """Next year's exploitable biomass, with average recruits (E2.10), and its gradient."""
        cohorts = self.cohorts
        cohorts.project(x)
        weight = self.model.vulnerable_weight[
            self.model.gears.index(self.assumptions.management.gear)
        ]
        recruits = weight[0] * np.exp((x[1:] + self._offsets).mean(axis=0))
        alive = weight[:, np.newaxis] * (cohorts.numbers[-1] > 0)
        biomass = dot(alive, cohorts.numbers[-1]) + recruits
        cohorts.by_numbers[:-1], cohorts.by_numbers[-1], cohorts.by_vulnerable[:] = 0, alive, 0
        gradient = cohorts.pull_back()
        gradient[1:] += recruits / len(self._offsets)
        cohorts.by_numbers[-1] = 0
        return biomass, gradient

    def _survey_term(self) -> Array:
        seen, biomass = self.data.seen, self.cohorts.vulnerable[:, self._survey]
        residuals = (np.log(biomass) - self.data.log_index) * seen
        residuals -= seen * (residuals.sum(axis=0) / self._surveys)  # E2.16
        variance = dot(residuals, residuals) / self._surveys + _TINY  # E2.20
        self.cohorts.by_vulnerable[:, self._survey] = residuals / (variance * biomass)
        term: Array = 0.5 * self._surveys * np.log(variance)
        return term

    def _age_term(self) -> Array:
        numbers, slope = self.cohorts.numbers[:-1], self.cohorts.by_numbers[:-1]
        np.log(numbers, out=self._log_numbers)
        slope[...] = 0
        term = np.zeros(numbers.shape[-1])
        for series, count in zip(self.data.ages.values(), self._counts, strict=True):
            residuals = self._residuals[:, series.ages]
            np.subtract(self._log_numbers[:, series.ages], series.log_numbers, out=residuals)
            residuals[series.patchy] *= series.present
            residuals -= (residuals.sum(axis=1) / series.classes)[:, np.newaxis]  # E2.17
            residuals[series.patchy] *= series.present
            squares = dot(np.einsum("tar,tar->tr", residuals, residuals), series.sampled)
            variance = squares / np.maximum(count, 1) + _TINY  # E2.21
            term += 0.5 * count * np.log(variance)
            residuals *= (series.sampled / variance)[:, np.newaxis]
            slope[:, series.ages] += residuals
        slope /= numbers
        return term
