"""Life history. Equations are those of Cox et al. (2010), Table C-2."""

from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, PositiveFloat, Tag, model_validator
from scipy.special import ndtr

from mse_core.messages import InputError, check_range
from mse_core.numerics.arrays import Array, logistic
from mse_core.record import Record
from mse_core.stock.ageing import AgeingError
from mse_core.stock.at_age import KG_PER_TONNE, AtAge, Fecundity, Weights
from mse_core.stock.draws import CENTRAL, Drawn
from mse_core.stock.selectivity import AgeCurve, HalfGaussian, Selectivity, form_of


class Growth(Record):
    """Von Bertalanffy length in cm (C2.2), and weight in kg = coefficient x length^exponent."""

    asymptotic_length: PositiveFloat
    length_at_age_1: PositiveFloat
    rate: PositiveFloat
    weight_coefficient: PositiveFloat
    weight_exponent: PositiveFloat

    def length(self, age: Array) -> Array:
        shortfall = self.asymptotic_length - self.length_at_age_1
        length: Array = self.asymptotic_length - shortfall * np.exp(-self.rate * (age - 1))
        return length

    def weight(self, age: Array) -> Array:
        """w_a in tonnes (C2.3)."""
        return self.weight_coefficient * self.length(age) ** self.weight_exponent / KG_PER_TONNE


AnyGrowth: TypeAlias = Annotated[
    Annotated[Growth, Tag("curve")] | Annotated[Weights, Tag("listed")], Discriminator(form_of)
]


def _curve(growth: Growth | Weights) -> Growth:
    if isinstance(growth, Weights):
        raise InputError("This needs the lengths of fish, and the stock has only weights at age.")
    return growth


class Males(Record):
    """How males differ. They are half of the recruits, and no part of the spawning biomass."""

    natural_mortality: float = Field(gt=0, le=3)
    growth: AnyGrowth


class Maturity(Record):
    """m_a (C2.4), from the age at 50% maturity (mu_2) and the curve's steepness (mu_1).

    `at_age` overrules the curve with a share for each age from 1. Its last holds for older fish.
    """

    age_50: PositiveFloat
    steepness: PositiveFloat
    at_age: tuple[Annotated[float, Field(ge=0, le=1)], ...] = ()

    def share(self, age: Array) -> Array:
        if self.at_age:
            return np.array(np.interp(age, np.arange(len(self.at_age)) + 1, self.at_age))
        return logistic(self.steepness * np.log(age / self.age_50))


class Biology(Record):
    """Ages run from `recruitment_age` to `max_age`, which is a plus group. M is per year.

    With `males`, all the rest describes females. `relative_mortality` multiplies M at each age.

    `recruitment_sd` (sigma_R) is that of each year's new luck, on the log scale, and
    `recruitment_autocorrelation` (gamma_R) the share of last year's that carries over.
    The lengths of one age are normal, with an SD of `length_cv` times their mean.
    """

    max_age: int = Field(ge=3, le=200)
    natural_mortality: float = Field(gt=0, le=3)
    recruitment_sd: float = Field(ge=0, le=3)
    recruitment_autocorrelation: float = Field(default=0, ge=0, le=0.95)
    growth: AnyGrowth
    maturity: Annotated[
        Annotated[Maturity, Tag("curve")]
        | Annotated[AgeCurve, Tag("by_age")]
        | Annotated[Fecundity, Tag("listed")],
        Discriminator(form_of),
    ]
    recruitment_age: int = Field(default=1, ge=1)
    relative_mortality: AtAge | None = None
    males: Males | None = None
    length_cv: float = Field(default=0.1, gt=0, le=1)
    ageing_error: AgeingError | None = None

    @property
    def sexes(self) -> int:
        return 2 if self.males else 1

    @property
    def ages(self) -> Array:
        return np.arange(float(self.recruitment_age), self.max_age + 1)

    @property
    def pooled_mortality(self) -> float:
        """The one M that leaves as many fish for each recruit as the two sexes' do."""
        if not self.males:
            return self.natural_mortality
        return 2 / (1 / self.natural_mortality + 1 / self.males.natural_mortality)

    @property
    def recruitment_variance(self) -> float:
        """The long-run variance of the log deviations."""
        return self.recruitment_sd**2 / (1 - self.recruitment_autocorrelation**2)

    @property
    def growth_curve(self) -> Growth:
        """For whatever needs lengths."""
        return _curve(self.growth)

    def lengths(self) -> Array:
        """In cm, as [sex, age]."""
        return np.array([_curve(growth).length(self.ages) for growth in self._growths])

    def share_longer_than(self, limit: float) -> Array:
        """P_ax, as [sex, age] (Cox et al. 2023, OM.5). A limit of 0 cm is no limit."""
        if not limit:
            return np.ones((self.sexes, len(self.ages)))
        share: Array = ndtr((1 - limit / self.lengths()) / self.length_cv)
        return share

    def weight(self) -> Array:
        """w_a in tonnes, as [sex, age]."""
        return np.array([growth.weight(self.ages) for growth in self._growths])

    def spawning_weight(self) -> Array:
        """m_a w_a in tonnes, or the listed spawning output, as [sex, age]."""
        output = np.zeros((self.sexes, len(self.ages)))
        if isinstance(self.maturity, Fecundity):
            output[0] = self.maturity.output(self.ages)
        else:
            output[0] = self.weight()[0] * self.maturity.share(self.ages)
        return output

    def mortality(self, drawn: Drawn = CENTRAL) -> Array:
        """M as [sex, age, draw]. Without draws of their own, males keep their ratio to females."""
        rates = [drawn.value("natural_mortality", self.natural_mortality)]
        if self.males:
            usual = self.males.natural_mortality * (rates[0] / self.natural_mortality)
            rates.append(drawn.columns.get("male_natural_mortality", usual))
        shape = self.relative_mortality or AtAge(values=(1,))
        ones = np.ones(drawn.width)
        return np.array(
            [np.outer(shape.at(self.ages, bool(sex)), m * ones) for sex, m in enumerate(rates)]
        )

    def selectivity(
        self, gear: Selectivity, male: bool = False, ages: Array | None = None
    ) -> Array:
        """By age, before it is scaled to a maximum of 1."""
        ages = self.ages if ages is None else ages
        if isinstance(gear, AgeCurve):
            return gear.share(ages)
        if isinstance(gear, HalfGaussian):
            return gear.share(ages, male)
        if isinstance(gear, AtAge):
            return gear.at(ages, male)
        return gear.selectivity(_curve(self._growths[male]).length(ages))

    @property
    def _growths(self) -> list[Growth | Weights]:
        return [self.growth, self.males.growth] if self.males else [self.growth]

    @model_validator(mode="after")
    def _check_ages(self) -> Self:
        check_range("recruitment_age", self.recruitment_age, 1, self.max_age - 2)
        if not (self.mortality() > 0).all():
            raise InputError("Natural mortality must be above 0 at every age.")
        return self
