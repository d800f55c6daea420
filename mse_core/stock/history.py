"""What has been caught and observed. Yearly series start in the stock's first year."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.record import Record


class Fleet(Record):
    label: str
    gear: str
    landings: tuple[NonNegativeFloat, ...]


class Index(Record):
    """A series of relative abundance. With an `sd` (tau_1, log scale) it goes on in the future.

    A fit to the history gives each value a log-scale variance of its entry in `errors` squared
    plus `process_error` squared. With neither, it takes the variance of the residuals. Values
    that are `made_up` give procedures something to start from, and no fit uses them. An index
    that is `absolute` is the biomass itself, with a catchability of 1.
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


class AgeSeries(Record):
    """Proportions by number, from `first_age` to the plus group, by calendar year.

    With an `sd` (tau_2, logistic scale) sampling goes on in the future. Samples that come from
    a `fleet` stop while that fleet lands nothing. Past samples may pool the fish from
    `last_age` on. With effective `sizes` by year, a fit to the history takes them for
    multinomial; without, for logistic with the variance of their residuals. No fit uses samples
    that are `made_up`.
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

    def classes(self, max_age: int) -> range:
        """The ages in a past sample."""
        return range(self.first_age, (self.last_age or max_age) + 1)
