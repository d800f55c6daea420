"""What is known of a stock's past: catches, indices and ages, or what stands in for them.

The yearly series of fleets and indices start in the stock's first year.
"""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mse_core.messages import InputError
from mse_core.record import Record


class Fleet(Record):
    """Those who fish with one gear. Under a size limit, they release the smaller fish."""

    label: str = Field(description="Its name on screen.")
    gear: str = Field(description="The gear whose selectivity it has.")
    landings: tuple[NonNegativeFloat, ...] = Field(
        description="Weight landed in each year, in the stock's unit. In a stock that replays "
        "an assessment it is all that was killed."
    )
    release_mortality: float | None = Field(
        default=None,
        ge=0,
        le=5,
        description="d, which multiplies the fishing mortality of released fish (Cox et al. 2023, "
        "eq. OM.17). A stock with a `size_limit` needs it.",
    )
    releases: tuple[PositiveFloat | None, ...] | None = Field(
        default=None,
        description="Weight released in each year where it is known, in the stock's unit. In a "
        "stock that replays an assessment it is the dead discards among the `landings`.",
    )


class Index(Record):
    """A series of relative abundance.

    A fit to the history gives each value a log-scale variance of its entry in `errors` squared
    plus `process_error` squared. With neither, it takes the variance of the residuals.
    """

    label: str = Field(description="Its name on screen.")
    unit: str = Field(description="The label for its values, such as `kg per trap`.")
    gear: str = Field(description="It follows the biomass vulnerable to this gear.")
    sd: NonNegativeFloat | None = Field(
        default=None,
        description="Log-scale SD of future values. Without it, the index ends with the history.",
    )
    values: tuple[PositiveFloat | None, ...] = Field(
        description="The value in each year that has one."
    )
    errors: tuple[NonNegativeFloat | None, ...] | None = Field(
        default=None, description="The log-scale SD of each value."
    )
    process_error: NonNegativeFloat | None = Field(
        default=None,
        description="A log-scale SD that a fit adds to each value's own, in quadrature.",
    )
    made_up: bool = Field(
        default=False, description="The values only give procedures a start, and no fit uses them."
    )
    absolute: bool = Field(
        default=False, description="It is the biomass itself: its catchability is 1."
    )
    timing: float = Field(
        default=0,
        ge=0,
        le=1,
        description="The share of the year gone when it is taken. Above 0 it needs a "
        "`catch_timing` of `continuous`, or to be 0.5 with `middle`.",
    )
    in_numbers: bool = Field(
        default=False,
        description="It counts fish, not weight. It needs format 2, and a gear to itself.",
    )

    @property
    def rows(self) -> list[int]:
        """The years that have a value, counted from 0 at the stock's first."""
        return [row for row, value in enumerate(self.values) if value is not None]

    @property
    def observed(self) -> list[float]:
        """The values of those years."""
        return [value for value in self.values if value is not None]


class AgeSeries(Record):
    """Proportions at age, by number.

    A fit to the history takes them for multinomial if they have effective sizes, and otherwise for
    multivariate logistic, with the variance of their residuals.
    """

    label: str = Field(description="Its name on screen.")
    gear: str = Field(description="The gear whose selectivity the samples have.")
    fleet: str | None = Field(
        default=None, description="The fleet sampled. Sampling stops while it lands nothing."
    )
    first_age: int = Field(ge=0, description="The youngest age in a sample, in years.")
    last_age: int | None = Field(
        default=None, ge=2, description="The oldest age in a past sample, if it is below `max_age`."
    )
    sd: NonNegativeFloat | None = Field(
        default=None,
        description="Logistic-scale SD of future samples. Without it, sampling ends with the "
        "history.",
    )
    samples: dict[int, tuple[NonNegativeFloat, ...]] = Field(
        description="Proportions from `first_age` on, by calendar year."
    )
    sizes: dict[int, PositiveFloat] = Field(
        default={}, description="The effective size of each sample, in fish, by calendar year."
    )
    made_up: bool = Field(
        default=False, description="The samples only give procedures a start, and no fit uses them."
    )
    sex: Literal["both", "female", "male"] = Field(
        default="both", description="Whose ages they are. Assessments in the loop read only `both`."
    )
    plus_group: bool = Field(
        default=True,
        description="Past samples pool older fish at `last_age`. If false, they leave them out.",
    )
    pool_below: float = Field(
        default=0,
        ge=0,
        le=0.2,
        description="A fit pools a sample's proportions up to this in one bin.",
    )
    timing: float = Field(
        default=0,
        ge=0,
        le=1,
        description="The share of the year gone at sampling, as for an index.",
    )

    def classes(self, max_age: int) -> range:
        """The ages in a past sample."""
        return range(self.first_age, (self.last_age or max_age) + 1)


class RecruitRecord(Record):
    """An assessment's recruits and spawning output, year by year."""

    first_year: int = Field(description="The calendar year of the first entries.")
    recruits: tuple[NonNegativeFloat, ...] = Field(
        min_length=1, description="Recruits in each year, in fish of both sexes."
    )
    spawning: tuple[PositiveFloat, ...] = Field(
        description="Spawning output in each year, in the unit of B0."
    )
    unfished_years: tuple[int, ...] = Field(
        default=(), description="The years from whose recruits an import works out B0."
    )
    recruit_years: tuple[int, ...] = Field(
        default=(), description="The years whose recruits may be resampled. With none, all may."
    )
    per_spawner_years: tuple[int, ...] = Field(
        default=(), description="The same for recruits per spawner, by year of recruitment."
    )

    @property
    def years(self) -> range:
        """The calendar years of its entries."""
        return range(self.first_year, self.first_year + len(self.recruits))

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if len(self.spawning) != len(self.recruits):
            raise InputError("The record needs a spawning output for each year of recruits.")
        for year in (*self.unfished_years, *self.recruit_years, *self.per_spawner_years):
            if year not in self.years:
                raise InputError("The record has no recruits for {year}.", year=year)
        return self


class Outline(Record):
    """The years that each figure of a scenario's `summary` covers."""

    mean_f: tuple[int, int] = Field(
        description="First and last year of the mean fishing mortality."
    )
    mean_biomass: tuple[int, int] = Field(description="First and last year of the mean biomass.")
    lowest_biomass: tuple[int, int] = Field(
        description="First and last year in which to find the lowest."
    )


class Summary(Record):
    """The figures that a sketched history meets, over the years of the stock's `outline`."""

    mean_f: PositiveFloat = Field(description="Mean fishing mortality, per year.")
    mean_biomass: PositiveFloat = Field(description="Mean spawning biomass, in the stock's unit.")
    lowest_biomass: PositiveFloat = Field(
        description="Lowest spawning biomass, in the stock's unit."
    )


class Lengths(Record):
    """The mean length of the fish caught above a length at first capture. It needs format 2.

    A stock that has only weights at age gives a growth curve here, for both sexes.
    """

    first_capture: float | None = Field(
        default=None,
        ge=0,
        description="Lc in cm. By default, the length at which the fleets' selectivity reaches "
        "half its peak, or the `size_limit` if that is more.",
    )
    sd: float = Field(default=0.05, ge=0, le=1, description="Log-scale SD of a simulated mean.")
    values: tuple[PositiveFloat | None, ...] = Field(
        default=(), description="The mean in cm, in each year that has one."
    )
    asymptotic_length: PositiveFloat | None = Field(
        default=None, description="L-infinity in cm, if `biology.growth` is no curve."
    )
    growth_rate: PositiveFloat | None = Field(default=None, description="Its k, per year.")
    age_at_zero_length: float = Field(default=0, lt=1, description="Its t0, in years.")
