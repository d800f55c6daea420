"""What an assessment says of its own results. Ours are set beside them, and never use them."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mse_core.messages import check_length
from mse_core.record import Record


class Forecast(Record):
    """An assessment's own projection, from the year after its history."""

    catches: tuple[tuple[NonNegativeFloat, ...], ...] = Field(
        min_length=1, description="For each year, each fleet's dead catch, in the stock's unit."
    )
    recruits: tuple[NonNegativeFloat, ...] = Field(
        description="Recruits in each of those years, in thousands."
    )
    spawning: tuple[NonNegativeFloat, ...] = Field(
        description="Spawning output in each of those years."
    )

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        for name, values in self:
            check_length(f"forecast.{name}", values, len(self.catches))
        return self


class Stated(Record):
    """An assessment's own results. Series start with the history, and may be left empty."""

    spawning: tuple[NonNegativeFloat, ...] = Field(
        default=(), description="Spawning output in each year."
    )
    recruits: tuple[NonNegativeFloat, ...] = Field(
        default=(), description="Recruits in each year, in thousands of both sexes."
    )
    catch: tuple[NonNegativeFloat, ...] = Field(
        default=(), description="Dead catch in each year, in the stock's unit."
    )
    b0: PositiveFloat | None = Field(default=None, description="Virgin spawning output.")
    msy: PositiveFloat | None = Field(default=None, description="MSY, as dead catch.")
    landed_msy: PositiveFloat | None = Field(default=None, description="The part that is landed.")
    bmsy: PositiveFloat | None = Field(default=None, description="Spawning output at MSY.")
    forecast: Forecast | None = Field(default=None, description="Its own projection.")
