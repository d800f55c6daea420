"""A history told in a few figures, for a stock whose own series are not at hand."""

from pydantic import Field, PositiveFloat

from mse_core.record import Record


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
