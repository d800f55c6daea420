"""A fitted age-structured assessment, whichever program made it, in a yearly model's terms.

Tables are [year, sex, age]. Give arrays, and read them back with `unpack`. Females come first, and
one sex stands for the whole stock. The years run to the last with a catch. Numbers are thousands
and weights kg, so that their product is in the unit of the catch. Rates are per year.
"""

from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mse_core.equations.recruitment import CurveName
from mse_core.equations.survival import survivorship
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array, ratio
from mse_core.record import Record
from mse_core.stock.packed import Packed, unpack
from mse_core.stock.replay import FleetAtAge as FleetAtAge
from mse_core.stock.replay import YearlySchedules as YearlySchedules
from mse_core.stock.stated import Stated

# Without benchmarks, the future has the mean schedules of this many last years.
RECENT_YEARS = 3


class AssessedIndex(Record):
    """An index that is proportional to the selected biomass, or numbers, at a time of year.

    Attributes:
        name: As the file has it.
        values: By year. Those outside the history are left out later.
        errors: The log-scale SD of each value, all that the assessment allowed for.
        selectivity: Of the last years, as a table of one year, on any scale.
        timing: The share of the year that has gone.
        in_numbers: Whether it counts fish and not weight.
        fishery_dependent: Whether it is a catch rate.
    """

    name: str
    values: dict[int, PositiveFloat] = Field(min_length=1)
    errors: dict[int, NonNegativeFloat] = {}
    selectivity: Packed
    timing: float = Field(default=0, ge=0, le=1)
    in_numbers: bool = False
    fishery_dependent: bool = False


class StockRecruit(Record):
    """A curve of mean recruitment, as `equations.recruitment.Curve` has it.

    Attributes:
        name: Its form.
        steepness: Over 0.2. Only Beverton and Holt's stops at 1.
        power: For the survival-based form of Ricker's.
        r0: Thousands of both sexes, at a spawning output of `b0`.
        b0: Left empty, it is what `r0` recruits spawn unfished under the future's schedules.
        sd: The long-run SD of log deviations.
        autocorrelation: Of those deviations.
    """

    name: CurveName
    steepness: float = Field(gt=0.2)
    power: PositiveFloat = 1
    r0: PositiveFloat
    b0: PositiveFloat | None = None
    sd: float = Field(ge=0, le=3)
    autocorrelation: float = Field(default=0, ge=0, le=0.95)


class Assessment(Record):
    """One fit. What was folded or left out goes in the `notes` of its `Reading`.

    Attributes:
        file: Its name, for messages and scenarios.
        program: Such as "SAM".
        first_year: The calendar year of the first row.
        first_age: That of recruits, which were spawned so many years before. It may be 0.
        plus_group: Whether the last age holds older fish too. If not, they are gone.
        numbers: At the start of each year.
        following: Those of the year after, as a table of one year, where the file has them.
            Recruits that are not estimated from data are 0.
        past: The schedules of each year.
        benchmarks: Those of the file's reference points, as tables of one year. Of the fleets' F
            only the proportions count.
        benchmarks_at_msy: Whether their F is that of the greatest yield, before any folding.
        forecasting: Those of the file's own forecast, where they are others.
        virgin: The schedules that the file's unfished level refers to, where they are others.
        virgin_recruits: The thousands that it refers to.
        indices: With none, a survey is simulated.
        curve: The file's own. With none, curves are fitted to its stock and recruits.
        size_sd: The log-scale SD of spawning output in the last year, where the file has it.
        spawning_unit: Left empty, spawning output is a weight in the unit of the catch.
        f_ages: The first and last age of the file's mean F, where it reports one.
        folded: Whether seasons or areas were folded into the yearly model.
        in_years: Whether what the file calls years are known to be, and are not quarters.
        made_here: Whether it is our own cohort analysis of a file that held only data.
        stated: The file's own results.
    """

    file: str
    program: str
    first_year: int
    first_age: int = Field(ge=0)
    plus_group: bool = True
    numbers: Packed
    following: Packed | None = None
    past: YearlySchedules
    benchmarks: YearlySchedules | None = None
    benchmarks_at_msy: bool = False
    forecasting: YearlySchedules | None = None
    virgin: YearlySchedules | None = None
    virgin_recruits: PositiveFloat | None = None
    indices: tuple[AssessedIndex, ...] = ()
    curve: StockRecruit | None = None
    size_sd: float | None = Field(default=None, ge=0)
    spawning_unit: str = ""
    f_ages: tuple[int, int] | None = None
    folded: bool = False
    in_years: bool = True
    made_here: bool = False
    stated: Stated = Stated()

    @property
    def years(self) -> range:
        """The calendar years of the history."""
        return range(self.first_year, self.first_year + len(unpack(self.numbers)))

    @property
    def future(self) -> YearlySchedules:
        """The schedules to project with: the benchmarks', or else those of the last years."""
        return self.benchmarks or self.past.mean_of(slice(-RECENT_YEARS, None))

    @property
    def recruits(self) -> Array:
        """Thousands of both sexes, by year."""
        return np.array(unpack(self.numbers)[:, :, 0].sum(axis=1))

    @property
    def spawning(self) -> Array:
        """Spawning output, by year."""
        return np.array((unpack(self.numbers) * self.past.spawning_per_fish()).sum(axis=(1, 2)))

    @property
    def sex_ratio(self) -> Array:
        """Each sex's share of the recruits of the last years."""
        recruits = unpack(self.numbers)[-RECENT_YEARS:, :, 0].sum(axis=0)
        return ratio(recruits, recruits.sum())

    def unfished_per_recruit(self, schedules: YearlySchedules | None = None) -> float:
        """What a thousand recruits spawn in their lives unfished, by default in the future."""
        schedules = schedules or self.future
        survival = np.exp(-unpack(schedules.mortality)[0])
        survival[:, -1] *= self.plus_group
        alive = survivorship(survival[..., np.newaxis])[..., 0] * self.sex_ratio[:, np.newaxis]
        return float((alive * schedules.spawning_per_fish(fished=False)[0]).sum())

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        shape = unpack(self.numbers).shape
        single = [index.selectivity for index in self.indices]
        single += [self.following] if self.following else []
        others = (self.benchmarks, self.forecasting, self.virgin)
        single += [table for one in others if one for table in one.tables()]
        if (
            shape[1] > 2
            or any(unpack(table).shape != shape for table in self.past.tables())
            or any(unpack(table).shape != (1, *shape[1:]) for table in single)
        ):
            raise InputError("{file}: its tables differ in years, sexes or ages.", file=self.file)
        return self
