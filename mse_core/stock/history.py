"""What has been caught and observed. Yearly series start in the stock's first year."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.record import Record


class Fleet(Record):
    label: str
    gear: str
    landings: tuple[NonNegativeFloat, ...]


class Index(Record):
    """A series of relative abundance. With an `sd` (tau_1, log scale) it goes on in the future."""

    label: str
    unit: str
    gear: str
    sd: NonNegativeFloat | None = None
    values: tuple[PositiveFloat | None, ...]


class AgeSeries(Record):
    """Proportions by number, from `first_age` to the plus group, by calendar year.

    With an `sd` (tau_2, logistic scale) sampling goes on in the future. Samples that come from
    a `fleet` stop while that fleet lands nothing.
    """

    label: str
    gear: str
    fleet: str | None = None
    first_age: int = Field(ge=1)
    sd: NonNegativeFloat | None = None
    samples: dict[int, tuple[NonNegativeFloat, ...]]
