"""All that an estimator may know."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from mse_core.assessment.statistical_catch_at_age.priors import Priors
from mse_core.equations.priors import FLAT, Normal
from mse_core.numerics.arrays import Array
from mse_core.stock.description import Management, Stock
from mse_core.stock.history import AgeSeries
from mse_core.stock.lengths import LengthTerms, length_terms
from mse_core.stock.schedules import Schedules

# The models divide by the SD of recruitment, which some assessments set to 0.
_SD_FOR_NONE = 0.01


@dataclass(frozen=True, eq=False)
class Observations:
    """Yearly data from `first_year` on, with NaN where nothing was observed.

    `catch` is [year, fleet, replicate], an index [year, replicate], and an age series
    [year, age, replicate]. `mean_length` [year, replicate] is that of the catch above the length at
    first capture, in cm. Surveys, ages and lengths of the last `lag` years are not ready yet.
    """

    first_year: int
    catch: Array
    indices: dict[str, Array]
    ages: dict[str, Array]
    lag: int = 0
    mean_length: Array = field(default_factory=lambda: np.empty((0, 1)))

    @classmethod
    def of(
        cls, stock: Stock, replicates: int = 1, years_ahead: int = 0, *, ages: bool = True
    ) -> "Observations":
        """The real data in every replicate, followed by empty years."""
        past = len(stock.years)

        def empty(*shape: int) -> Array:
            return np.full((past + years_ahead, *shape, replicates), np.nan)

        catch = empty(len(stock.fleets))
        catch[:past] = stock.landings
        indices = {name: empty() for name in stock.indices}
        for name, index in stock.indices.items():
            indices[name][:past] = np.array(index.values, dtype=float)[:, np.newaxis]
        samples = {}
        for name, series in _pooled_ages(stock).items() if ages else ():
            samples[name] = empty(stock.biology.max_age - series.first_age + 1)
            for year, sample in series.samples.items():
                row = samples[name][year - stock.first_year]
                # Assessments pass over zeros. That leaves out a plus group younger than theirs.
                kept = sample if len(sample) == len(row) or not series.plus_group else sample[:-1]
                row[:] = np.pad(kept, (0, len(row) - len(kept)))[:, np.newaxis]
        lengths, measured = empty(), np.array(stock.lengths.values, dtype=float)
        lengths[: len(measured)] = measured[:, np.newaxis]
        return cls(stock.first_year, catch, indices, samples, mean_length=lengths)

    @property
    def last_year(self) -> int:
        """The calendar year of the last row."""
        return self.first_year + len(self.catch) - 1

    @property
    def replicates(self) -> int:
        """The length of every array's last axis."""
        return int(self.catch.shape[-1])

    def log_indices(self, names: Iterable[str], first_year: int) -> tuple[Array, Array]:
        """As [index, year from `first_year`, replicate]: the logs, and 1 where there is a value.

        Both are 0 elsewhere.
        """
        values = np.array([self.indices[name][first_year - self.first_year :] for name in names])
        seen = ~np.isnan(values)
        return np.log(np.where(seen, values, 1)), seen.astype(float)

    def since(self, year: int) -> "Observations":
        """Without the years before that one."""
        if (rows := year - self.first_year) <= 0:
            return self
        return replace(
            self,
            first_year=year,
            catch=self.catch[rows:],
            indices={name: values[rows:] for name, values in self.indices.items()},
            ages={name: values[rows:] for name, values in self.ages.items()},
            mean_length=self.mean_length[rows:],
        )

    def through(self, year: int, lag: int = 0) -> "Observations":
        """What is on the table at the end of a year."""
        stop = year - self.first_year + 1
        return replace(
            self,
            catch=self.catch[:stop],
            indices={name: _withheld(values[:stop], lag) for name, values in self.indices.items()},
            ages={name: _withheld(values[:stop], lag) for name, values in self.ages.items()},
            lag=lag,
            mean_length=_withheld(self.mean_length[:stop], lag),
        )


def _pooled_ages(stock: Stock) -> dict[str, AgeSeries]:
    return {name: series for name, series in stock.ages.items() if series.sex == "both"}


def _withheld(values: Array, lag: int) -> Array:
    if lag and not np.isnan(values[-lag:]).all():
        values = values.copy()
        values[-lag:] = np.nan
    return values


@dataclass(frozen=True, eq=False)
class Assumptions:
    """What assessments take as known: the stock's stated biology, and nothing of a scenario.

    They have one sex, the mean of the two. A fleet's gear selects only what it may land, and they
    know nothing of releases, ageing error or the time of a survey. `other_surveys` gives the gear
    of each. They count ages from 1 at recruitment. `relative_mortality` multiplies M at each age.
    It is 1 throughout, unless the stock replays an assessment, for which they stand.
    """

    schedules: Schedules
    natural_mortality: float
    relative_mortality: Array
    recruitment_sd: float
    fleet_gears: tuple[str, ...]
    landed_gears: tuple[str, ...]
    survey_gear: str
    survey_sd: float
    other_surveys: dict[str, str]
    age_sampling: dict[str, AgeSeries]
    management: Management
    history: Observations
    priors: Priors
    lengths: LengthTerms | None = None

    @property
    def surveys(self) -> tuple[str, ...]:
        """The names of the main survey and then of the others."""
        return self.management.survey, *self.other_surveys

    @property
    def mortality_met(self) -> Array:
        """The M that a fish has met before each age, as a multiple of `natural_mortality`."""
        return np.cumsum([0, *self.relative_mortality[:-1]])

    def real_data(self, lag: int) -> Observations:
        """The history as it is known today, less the surveys and ages of the last `lag` years."""
        return self.history.through(self.history.last_year, lag)

    def log_size_prior(self, measure: Literal["biomass", "recruits"]) -> Normal:
        """The stock's `SizePrior` on the logarithm of that measure. Without one it is flat."""
        size = self.management.size_prior
        return Normal(np.log(getattr(size, measure)), size.sd) if size else FLAT


@lru_cache(maxsize=16)
def assumptions_of(stock: Stock) -> Assumptions:
    """One object for each stock, as fits to the real data are cached by its identity."""
    survey = stock.indices[stock.management.survey]
    schedules, fleet_gears = Schedules.of(stock), [fleet.gear for fleet in stock.fleets.values()]
    management = stock.management
    if stock.size_limit:
        landing = {gear: f"{gear}, landed" for gear in (*fleet_gears, management.gear)}
        curves = {name: schedules.selectivity[g] * schedules.legal for g, name in landing.items()}
        schedules = replace(schedules, selectivity=schedules.selectivity | curves)
        fleet_gears = [landing[gear] for gear in fleet_gears]
        management = management.replace(gear=landing[management.gear])
    relative = np.ones(len(stock.biology.ages))
    if stock.scenarios and stock.scenarios[0].replay:
        relative = stock.biology.mortality().mean(axis=(0, 2)) / stock.biology.pooled_mortality
    return Assumptions(
        schedules=schedules,
        natural_mortality=stock.biology.pooled_mortality,
        relative_mortality=relative,
        recruitment_sd=stock.biology.recruitment_sd or _SD_FOR_NONE,
        fleet_gears=tuple(fleet_gears),
        landed_gears=tuple(f.gear for f in stock.fleets.values() if stock.size_limit),
        survey_gear=survey.gear,
        survey_sd=survey.sd or 0.0,
        other_surveys={name: stock.indices[name].gear for name in management.other_surveys},
        age_sampling={
            name: series.replace(first_age=series.first_age + 1 - stock.biology.recruitment_age)
            for name, series in _pooled_ages(stock).items()
        },
        management=management,
        history=Observations.of(stock),
        priors=Priors.of(stock),
        lengths=length_terms(stock),
    )
