"""The forms that a gear's selectivity can take. Maturity may be an `AgeCurve` too."""

from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, NonNegativeFloat, PositiveFloat, Tag, model_validator

from mse_core.equations.selectivity import LOGIT_95
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array, logistic, ratio
from mse_core.record import Record
from mse_core.stock.at_age import AtAge


class AgeCurve(Record):
    """A share that is logistic in age (Forrest et al. 2018, A.2.2 and A.2.3)."""

    age_50: PositiveFloat
    age_95: PositiveFloat

    def share(self, age: Array) -> Array:
        return logistic(LOGIT_95 * (age - self.age_50) / (self.age_95 - self.age_50))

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
    """Telling the forms apart first lets a fault be reported against the one that was meant."""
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
    """Selectivity that rises to 1 at `full_age` (mu) and stays there (Edwards et al. 2012, B.7).

    `log_variance` is log v_L. Males are fully selected `male_shift` (Delta) years later (B.8).
    """

    full_age: PositiveFloat
    log_variance: float = Field(ge=-15, le=15)
    male_shift: float = 0

    def share(self, age: Array, male: bool = False) -> Array:
        short = np.minimum(age - self.full_age - male * self.male_shift, 0)
        share: Array = np.exp(-(short**2) / np.exp(self.log_variance))
        return share


class DoubleLogistic(Record):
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


class Dome(Record):
    """Normal selectivity at length in cm (Cox et al. 2023, OM.4), with SD `spread` (sigma_S)."""

    peak_length: PositiveFloat
    spread: PositiveFloat

    def selectivity(self, length: Array) -> Array:
        return _topped(np.exp(-0.5 * ((length - self.peak_length) / self.spread) ** 2))


class LengthCurve(Record):
    """Logistic selectivity at length in cm (Cox et al. 2023, OM.4)."""

    length_50: PositiveFloat
    length_95: PositiveFloat

    def selectivity(self, length: Array) -> Array:
        rise = (length - self.length_50) / (self.length_95 - self.length_50)
        return _topped(logistic(LOGIT_95 * rise))

    @model_validator(mode="after")
    def _check_rising(self) -> Self:
        _check_below(self, "length_50", "length_95")
        return self


def _topped(curve: Array) -> Array:
    """That paper scales selectivity to a maximum of 1 within each sex."""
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
