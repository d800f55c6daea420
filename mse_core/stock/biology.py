"""A stock's life history: growth, maturity, mortality and how well its ages can be read."""

from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, PositiveFloat, Tag, model_validator

from mse_core.equations.ageing import asymmetric_geometric
from mse_core.equations.growth import (
    allometric_weight,
    log_logistic_maturity,
    share_longer_than,
    von_bertalanffy,
)
from mse_core.messages import InputError, check_range
from mse_core.numerics.arrays import Array
from mse_core.record import Record
from mse_core.stock.at_age import KG_PER_TONNE, AtAge, Fecundity, Weights
from mse_core.stock.draws import CENTRAL, Drawn
from mse_core.stock.selectivity import AgeCurve, HalfGaussian, Selectivity, form_of


class Growth(Record):
    """Von Bertalanffy length at age, and weight as a power of length."""

    asymptotic_length: PositiveFloat = Field(description="L-infinity, the limit of length (cm).")
    length_at_age_1: PositiveFloat = Field(description="Mean length at age 1 (cm).")
    rate: PositiveFloat = Field(description="Von Bertalanffy's growth rate k (per year).")
    weight_coefficient: PositiveFloat = Field(description="a in weight = a length^b (kg and cm).")
    weight_exponent: PositiveFloat = Field(description="b in weight = a length^b.")

    def length(self, age: Array) -> Array:
        """Mean length in cm, at ages in years."""
        return von_bertalanffy(age, self.asymptotic_length, self.length_at_age_1, self.rate)

    def weight(self, age: Array) -> Array:
        """The weight of one fish in tonnes, at ages in years."""
        kg = allometric_weight(self.length(age), self.weight_coefficient, self.weight_exponent)
        return kg / KG_PER_TONNE


AnyGrowth: TypeAlias = Annotated[
    Annotated[Growth, Tag("curve")] | Annotated[Weights, Tag("listed")], Discriminator(form_of)
]


def _curve(growth: Growth | Weights) -> Growth:
    if isinstance(growth, Weights):
        raise InputError("This needs the lengths of fish, and the stock has only weights at age.")
    return growth


class Males(Record):
    """How males differ. They are half of the recruits, and no part of the spawning biomass."""

    natural_mortality: float = Field(gt=0, le=3, description="M of males (per year).")
    growth: AnyGrowth = Field(description="A growth curve for males, or their weights by age (kg).")


class Maturity(Record):
    """Maturity that is logistic in log age, or listed. The last share holds for older fish."""

    age_50: PositiveFloat = Field(description="Age at which 50% are mature (years).")
    steepness: PositiveFloat = Field(description="Slope of the logit of maturity against log age.")
    at_age: tuple[Annotated[float, Field(ge=0, le=1)], ...] = Field(
        default=(), description="Share mature at each age from 1, which overrules the curve."
    )

    def share(self, age: Array) -> Array:
        """The share that is mature, at ages in years."""
        if self.at_age:
            return np.array(np.interp(age, np.arange(len(self.at_age)) + 1, self.at_age))
        return log_logistic_maturity(age, self.age_50, self.steepness)


class AgeingBand(Record):
    """Asymmetric geometric errors, for true ages from `from_age` up to the next band's."""

    from_age: int = Field(ge=1, description="Youngest true age of the band (years).")
    not_under: float = Field(gt=0, le=1, description="Share read as the true age or older (s_r).")
    fall_under: float = Field(gt=0, le=1, description="Share rarer for each year too young (p_l).")
    fall_over: float = Field(gt=0, le=1, description="Share rarer for each year too old (p_r).")


class AgeingError(Record):
    """Errors in reading ages. Fish younger than the first band are read rightly."""

    bands: tuple[AgeingBand, ...] = Field(min_length=1, description="In order of rising age.")
    largest: int = Field(default=10, ge=1, le=200, description="Largest error (years).")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if any(a.from_age >= b.from_age for a, b in pairwise(self.bands)):
            raise InputError("The bands of ageing error must be in order of rising from_age.")
        return self


@lru_cache(maxsize=16)
def ageing_matrix(error: AgeingError, max_age: int) -> Array:
    """Q as [true age, age read], from age 1. Each row sums to 1 (Cox et al. 2023, Appendix F).

    Most of the plus group is far older than its first age, so it is read as the plus group.
    """
    matrix = np.eye(max_age)
    errors = np.arange(-error.largest, error.largest + 1)
    for age in range(error.bands[0].from_age, max_age):
        band = [band for band in error.bands if band.from_age <= age][-1]
        shares = asymmetric_geometric(errors, band.not_under, band.fall_under, band.fall_over)
        read = np.clip(age + errors, 1, max_age) - 1
        matrix[age - 1] = np.bincount(read, shares / shares.sum(), max_age)
    return matrix


class Biology(Record):
    """A life history. Ages run from `recruitment_age` to `max_age`, which is a plus group.

    With `males`, all the rest describes females. Log recruitment deviations are a first-order
    autoregression (Cox et al. 2010, eq. C2.16), and the lengths of one age are normal.
    """

    max_age: int = Field(ge=3, le=200, description="Oldest age, which is a plus group (years).")
    natural_mortality: float = Field(gt=0, le=3, description="Natural mortality M (per year).")
    recruitment_sd: float = Field(
        ge=0, le=3, description="SD of the new part of each year's log recruitment deviation."
    )
    recruitment_autocorrelation: float = Field(
        default=0, ge=0, le=0.95, description="Share of a deviation that carries into next year's."
    )
    growth: AnyGrowth = Field(description="A growth curve, or weights by age (kg).")
    maturity: Annotated[
        Annotated[Maturity, Tag("curve")]
        | Annotated[AgeCurve, Tag("by_age")]
        | Annotated[Fecundity, Tag("listed")],
        Discriminator(form_of),
    ] = Field(description="A maturity curve, or the spawning output of one fish by age (kg).")
    recruitment_age: int = Field(
        default=1, ge=0, description="Youngest age in the model (years). Only a `replay` allows 0."
    )
    relative_mortality: AtAge | None = Field(default=None, description="Multiplies M at each age.")
    males: Males | None = Field(default=None, description="If given, the rest describes females.")
    length_cv: float = Field(default=0.1, gt=0, le=1, description="CV of length at each age.")
    ageing_error: AgeingError | None = Field(default=None, description="Errors in reading ages.")

    @property
    def sexes(self) -> int:
        """The length of the sex axis: 2 with females first, or 1 if the sexes are pooled."""
        return 2 if self.males else 1

    @property
    def ages(self) -> Array:
        """The ages of the age axis, in years."""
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
    def has_lengths(self) -> bool:
        """Whether each sex has a growth curve, and not only weights at age."""
        return all(isinstance(growth, Growth) for growth in self._growths)

    @property
    def growth_curve(self) -> Growth:
        """The growth of females, for whatever needs lengths. Listed weights are refused."""
        return _curve(self.growth)

    def lengths(self) -> Array:
        """Mean length in cm, as [sex, age]."""
        return np.array([_curve(growth).length(self.ages) for growth in self._growths])

    def share_longer_than(self, limit: float) -> Array:
        """The share over a size limit in cm, as [sex, age]. A limit of 0 is no limit."""
        if not limit:
            return np.ones((self.sexes, len(self.ages)))
        return share_longer_than(limit, self.lengths(), self.length_cv)

    def weight(self) -> Array:
        """The weight of one fish in tonnes, as [sex, age]."""
        return np.array([growth.weight(self.ages) for growth in self._growths])

    def spawning_weight(self) -> Array:
        """Maturity times weight in tonnes, or the listed spawning output, as [sex, age]."""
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
        by_draw = [rate * np.ones(drawn.width) for rate in rates]
        return np.array([np.outer(shape.at(self.ages, bool(s)), m) for s, m in enumerate(by_draw)])

    def selectivity(
        self, gear: Selectivity, male: bool = False, ages: Array | None = None
    ) -> Array:
        """A gear's selectivity for one sex by age, before it is scaled to a maximum of 1."""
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
        check_range("recruitment_age", self.recruitment_age, 0, self.max_age - 2)
        if not (self.mortality() > 0).all():
            raise InputError("Natural mortality must be above 0 at every age.")
        return self
