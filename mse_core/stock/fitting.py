"""How a stock's history is fitted: what its data count for, and the priors on its estimates."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.equations.priors import Beta, Normal
from mse_core.record import Record


class Fitting(Record):
    """Options for fitting the history, which hold for every scenario."""

    first_deviation: int | None = Field(
        default=None,
        description="The first calendar year whose recruitment deviation is fitted. Before it, "
        "recruitment follows the stock-recruit curve. Left out, every year has a deviation.",
    )
    median_curve: bool = Field(
        default=False,
        description="Whether the stock-recruit curve gives the history's median recruitment, and "
        "not its mean.",
    )
    data_weight: PositiveFloat = Field(
        default=1,
        description="A multiplier, without unit, of the negative log-likelihood of all the data. "
        "Cox et al. (2023), equation L.5, amounts to 2.",
    )


class DataWeights(Record):
    """Multipliers (lambda), without unit, of the negative log-likelihoods of single series.

    A series that is not named has 1, and 0 leaves it out. Cox et al. (2023), equations L.5 and L.9.
    """

    indices: dict[str, NonNegativeFloat] = Field(
        default={}, description="The multiplier of each abundance index, by its name."
    )
    ages: dict[str, NonNegativeFloat] = Field(
        default={}, description="The multiplier of each series of age samples, by its name."
    )
    releases: dict[str, NonNegativeFloat] = Field(
        default={}, description="The multiplier of each fleet's releases, by the fleet's name."
    )


class Prior(Record):
    """The prior on a parameter that a scenario estimates: beta for steepness, and else normal.

    Cox et al. (2023), equations L.16 to L.18.
    """

    mean: PositiveFloat = Field(description="The mean, in the parameter's own unit.")
    sd: PositiveFloat = Field(description="The standard deviation, in the same unit.")

    def on(self, parameter: str) -> Beta | Normal:
        """The distribution that these moments stand for, on the parameter of that name."""
        return (Beta.from_moments if parameter == "steepness" else Normal)(self.mean, self.sd)
