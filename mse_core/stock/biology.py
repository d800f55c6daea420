"""Life history and gear selectivity. Equations are those of Cox et al. (2010), Table C-2."""

import math
from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, NonNegativeFloat, PositiveFloat, Tag, model_validator

from mse_core.arrays import Array, logistic
from mse_core.messages import InputError
from mse_core.record import Record

LOGIT_95 = math.log(19)


class AgeCurve(Record):
    """A share that is logistic in age (Forrest et al. 2018, A.2.2 and A.2.3)."""

    age_50: PositiveFloat
    age_95: PositiveFloat

    def share(self, age: Array) -> Array:
        return logistic(LOGIT_95 * (age - self.age_50) / (self.age_95 - self.age_50))

    @model_validator(mode="after")
    def _check_rising(self) -> Self:
        if self.age_50 >= self.age_95:
            raise InputError(
                "{low} ({low_value}) must be below {high} ({high_value}).",
                low="age_50",
                low_value=self.age_50,
                high="age_95",
                high_value=self.age_95,
            )
        return self


def _form(curve: Any) -> str:
    """Telling the forms apart first lets a fault be reported against the one that was meant."""
    by_age = "age_95" in curve if isinstance(curve, dict) else isinstance(curve, AgeCurve)
    return "by_age" if by_age else "curve"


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
        return self.weight_coefficient * self.length(age) ** self.weight_exponent / 1000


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
    """Ages run from 1 to `max_age`, which is a plus group. M is per year.

    `recruitment_sd` (sigma_R) is that of each year's new luck, on the log scale, and
    `recruitment_autocorrelation` (gamma_R) the share of last year's that carries over.
    """

    max_age: int = Field(ge=3, le=200)
    natural_mortality: float = Field(gt=0, le=3)
    recruitment_sd: float = Field(ge=0, le=3)
    recruitment_autocorrelation: float = Field(default=0, ge=0, le=0.95)
    growth: Growth
    maturity: Annotated[
        Annotated[Maturity, Tag("curve")] | Annotated[AgeCurve, Tag("by_age")], Discriminator(_form)
    ]

    @property
    def ages(self) -> Array:
        return np.arange(1.0, self.max_age + 1)

    @property
    def recruitment_variance(self) -> float:
        """The long-run variance of the log deviations."""
        return self.recruitment_sd**2 / (1 - self.recruitment_autocorrelation**2)

    def selectivity(self, gear: "Gear | AgeCurve") -> Array:
        """By age, before it is scaled to a maximum of 1."""
        if isinstance(gear, AgeCurve):
            return gear.share(self.ages)
        return gear.selectivity(self.growth.length(self.ages))


class Gear(Record):
    """Double-logistic selectivity at length in cm (C2.5), with beta_1 to beta_4 in order."""

    rise_length: float
    rise_slope: PositiveFloat
    dome_width: float
    fall_slope: NonNegativeFloat
    size_limit: NonNegativeFloat = 0

    def selectivity(self, length: Array) -> Array:
        """Selectivity before it is scaled to a maximum of 1."""
        rise = logistic(self.rise_slope * (length - self.rise_length))
        fall = logistic(-self.fall_slope * (length - self.rise_length - self.dome_width))
        return np.where(length < self.size_limit, 0, rise * fall)


AnyGear: TypeAlias = Annotated[
    Annotated[Gear, Tag("curve")] | Annotated[AgeCurve, Tag("by_age")], Discriminator(_form)
]
