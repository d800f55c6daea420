"""The forms that a gear's selectivity can take. Maturity may be an `AgeCurve` too."""

from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, NonNegativeFloat, PositiveFloat, Tag, model_validator

from mse_core.equations.selectivity import (
    double_logistic,
    log_half_gaussian,
    logistic_ogive,
    normal_dome,
)
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array, ratio
from mse_core.record import Record
from mse_core.stock.at_age import AtAge


class AgeCurve(Record):
    """A share that is logistic in age (Forrest et al. 2018, eqs. A.2.2 and A.2.3)."""

    age_50: PositiveFloat = Field(description="Age at which the share is 50% (years).")
    age_95: PositiveFloat = Field(description="Age at which the share is 95% (years).")

    def share(self, age: Array) -> Array:
        """The share selected, or mature, at ages in years."""
        return logistic_ogive(age, self.age_50, self.age_95)

    @model_validator(mode="after")
    def _check_rising(self) -> Self:
        _check_below(self, "age_50", "age_95")
        return self


def _check_below(curve: Record, low: str, high: str) -> None:
    if getattr(curve, low) >= getattr(curve, high):
        raise InputError(
            "{low} ({low_value}) must be below {high} ({high_value}).",
            low=low,
            low_value=getattr(curve, low),
            high=high,
            high_value=getattr(curve, high),
        )


def form_of(curve: Any) -> str:
    """The tag of a curve's form, so that a fault is reported against the form that was meant."""
    fields = curve if isinstance(curve, dict) else getattr(type(curve), "model_fields", {})
    telling = {
        "age_95": "by_age",
        "length_95": "by_length",
        "peak_length": "dome",
        "values": "listed",
        "full_age": "half_gaussian",
    }
    return next((form for field, form in telling.items() if field in fields), "curve")


class HalfGaussian(Record):
    """Selectivity that rises to 1 and stays there (Edwards et al. 2012, eqs. B.7 and B.8)."""

    full_age: PositiveFloat = Field(description="Age from which fish are fully selected (years).")
    log_variance: float = Field(ge=-15, le=15, description="Log of the limb's variance (years^2).")
    male_shift: float = Field(default=0, description="How much later males are selected (years).")

    def share(self, age: Array, male: bool = False) -> Array:
        """The share of one sex that is selected, at ages in years."""
        full_age = self.full_age + male * self.male_shift
        share: Array = np.exp(log_half_gaussian(age, full_age, self.log_variance))
        return share


class DoubleLogistic(Record):
    """Selectivity at length with a rising and a falling limb (Cox et al. 2010, eq. C2.5)."""

    rise_length: float = Field(description="Length at the middle of the rising limb (cm).")
    rise_slope: PositiveFloat = Field(description="Logistic slope of the rising limb (per cm).")
    dome_width: float = Field(description="From the rising limb's middle to the falling's (cm).")
    fall_slope: NonNegativeFloat = Field(description="Falling slope (per cm), or 0 for no dome.")
    size_limit: NonNegativeFloat = Field(default=0, description="Shortest mean length caught (cm).")

    def selectivity(self, length: Array) -> Array:
        """At mean lengths in cm, before it is scaled to a maximum of 1."""
        shape = (self.rise_length, self.rise_slope, self.dome_width, self.fall_slope)
        return np.where(length < self.size_limit, 0, double_logistic(length, *shape))


class Dome(Record):
    """Selectivity that is a normal curve in length (Cox et al. 2023, eq. OM.4)."""

    peak_length: PositiveFloat = Field(description="Length that is most selected (cm).")
    spread: PositiveFloat = Field(description="SD of the dome (cm).")

    def selectivity(self, length: Array) -> Array:
        """At one sex's mean lengths in cm, with a maximum of 1 over the ages."""
        return _topped(normal_dome(length, self.peak_length, self.spread))


class LengthCurve(Record):
    """Selectivity that is logistic in length (Cox et al. 2023, eq. OM.4)."""

    length_50: PositiveFloat = Field(description="Length at which 50% are selected (cm).")
    length_95: PositiveFloat = Field(description="Length at which 95% are selected (cm).")

    def selectivity(self, length: Array) -> Array:
        """At one sex's mean lengths in cm, with a maximum of 1 over the ages."""
        return _topped(logistic_ogive(length, self.length_50, self.length_95))

    @model_validator(mode="after")
    def _check_rising(self) -> Self:
        _check_below(self, "length_50", "length_95")
        return self


def _topped(curve: Array) -> Array:
    """Cox et al. (2023) scale selectivity to a maximum of 1 within each sex."""
    return ratio(curve, curve.max(axis=0))


Selectivity: TypeAlias = DoubleLogistic | Dome | LengthCurve | AgeCurve | HalfGaussian | AtAge
AnySelectivity: TypeAlias = Annotated[
    Annotated[DoubleLogistic, Tag("curve")]
    | Annotated[Dome, Tag("dome")]
    | Annotated[LengthCurve, Tag("by_length")]
    | Annotated[AgeCurve, Tag("by_age")]
    | Annotated[HalfGaussian, Tag("half_gaussian")]
    | Annotated[AtAge, Tag("listed")],
    Discriminator(form_of),
]
