"""A history told in a few figures, for a stock whose own series are not at hand."""

from pydantic import PositiveFloat

from mse_core.record import Record


class Outline(Record):
    """The first and last year that each figure of a `Summary` covers."""

    mean_f: tuple[int, int]
    mean_biomass: tuple[int, int]
    lowest_biomass: tuple[int, int]


class Summary(Record):
    """Fishing mortality per year, and spawning biomasses in the stock's unit."""

    mean_f: PositiveFloat
    mean_biomass: PositiveFloat
    lowest_biomass: PositiveFloat
