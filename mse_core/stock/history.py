"""What has been caught and observed. Yearly series start in the stock's first year."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.record import Record


class Fleet(Record):
    """Under a size limit, a fleet releases the smaller fish, and `releases` is its record of them.

    `release_mortality` (d_g) multiplies their fishing mortality (Cox et al. 2023, OM.17).
    """

    label: str
    gear: str
    landings: tuple[NonNegativeFloat, ...]
    release_mortality: float | None = Field(default=None, ge=0, le=5)
    releases: tuple[PositiveFloat | None, ...] | None = None


class Index(Record):
    """A series of relative abundance. With an `sd` (tau_1, log scale) it goes on in the future.

    A fit to the history gives each value a log-scale variance of its entry in `errors` squared
    plus `process_error` squared. With neither, it takes the variance of the residuals. Values
    that are `made_up` give procedures something to start from, and no fit uses them. An index
    that is `absolute` is the biomass itself, with a catchability of 1. It is taken when the share
    `timing` (f_s) of the year has gone.
    """

    label: str
    unit: str
    gear: str
    sd: NonNegativeFloat | None = None
    values: tuple[PositiveFloat | None, ...]
    errors: tuple[NonNegativeFloat | None, ...] | None = None
    process_error: NonNegativeFloat | None = None
    made_up: bool = False
    absolute: bool = False
    timing: float = Field(default=0, ge=0, le=1)


class AgeSeries(Record):
    """Proportions by number, from `first_age` to the plus group, by calendar year.

    With an `sd` (tau_2, logistic scale) sampling goes on in the future. Samples that come from
    a `fleet` stop while that fleet lands nothing. Past samples may pool the fish from
    `last_age` on, or without a `plus_group` leave the older ones out. With effective `sizes` by
    year, a fit to the history takes them for multinomial; without, for logistic with the variance
    of their residuals. It pools a sample's proportions up to `pool_below` (X) in one bin, and uses
    no samples that are `made_up`. `timing` is as for an index.
    """

    label: str
    gear: str
    fleet: str | None = None
    first_age: int = Field(ge=1)
    last_age: int | None = Field(default=None, ge=2)
    sd: NonNegativeFloat | None = None
    samples: dict[int, tuple[NonNegativeFloat, ...]]
    sizes: dict[int, PositiveFloat] = {}
    made_up: bool = False
    sex: Literal["both", "female", "male"] = "both"
    plus_group: bool = True
    pool_below: float = Field(default=0, ge=0, le=0.2)
    timing: float = Field(default=0, ge=0, le=1)

    def classes(self, max_age: int) -> range:
        """The ages in a past sample."""
        return range(self.first_age, (self.last_age or max_age) + 1)
