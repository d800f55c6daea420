"""How a stock's history is fitted: what its data count for, and what is believed beforehand."""

from pydantic import NonNegativeFloat, PositiveFloat

from mse_core.record import Record


class Fitting(Record):
    """Recruitment follows the curve until the year `first_deviation`.

    With `median_curve`, the curve gives the history's median recruitment and not its mean. The
    data's negative log-likelihood is multiplied by `data_weight`; Cox et al. (2023) use 2 (L.5).
    """

    first_deviation: int | None = None
    median_curve: bool = False
    data_weight: PositiveFloat = 1


class DataWeights(Record):
    """Multipliers (lambda) of the likelihoods of single series, by name. The rest have 1."""

    indices: dict[str, NonNegativeFloat] = {}
    ages: dict[str, NonNegativeFloat] = {}
    releases: dict[str, NonNegativeFloat] = {}


class Prior(Record):
    """Normal (Cox et al. 2023, L.17 and L.18), or for steepness a beta distribution (L.16)."""

    mean: PositiveFloat
    sd: PositiveFloat

    @property
    def beta_shapes(self) -> tuple[float, float]:
        total = self.mean * (1 - self.mean) / self.sd**2 - 1
        return total * self.mean, total * (1 - self.mean)
