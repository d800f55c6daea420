"""How far the ages read from otoliths stray from the true ones (Cox et al. 2023, Appendix F)."""

from functools import lru_cache
from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.record import Record


class AgeingBand(Record):
    """The asymmetric geometric model, for true ages from `from_age` up to the next band.

    The share `not_under` (s_r) is read as the true age or older. Each further year of error is
    rarer by the share `fall_under` (p_l) on the young side, and `fall_over` (p_r) on the old.
    """

    from_age: int = Field(ge=1)
    not_under: float = Field(gt=0, le=1)
    fall_under: float = Field(gt=0, le=1)
    fall_over: float = Field(gt=0, le=1)

    def chance(self, error: int) -> float:
        if error >= 0:
            return self.not_under * self.fall_over * (1 - self.fall_over) ** error
        return (1 - self.not_under) * self.fall_under * (1 - self.fall_under) ** (-error - 1)


class AgeingError(Record):
    """Fish younger than the first band are read rightly. No error is over `largest` years."""

    bands: tuple[AgeingBand, ...] = Field(min_length=1)
    largest: int = Field(default=10, ge=1, le=200)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if any(a.from_age >= b.from_age for a, b in pairwise(self.bands)):
            raise InputError("The bands of ageing error must be in order of rising from_age.")
        return self


@lru_cache(maxsize=16)
def ageing_matrix(error: AgeingError, max_age: int) -> Array:
    """Q as [true age, age read], from age 1. Each row sums to 1.

    Most of the plus group is far older than its first age, so it is read as the plus group.
    """
    matrix = np.eye(max_age)
    errors = np.arange(-error.largest, error.largest + 1)
    for age in range(error.bands[0].from_age, max_age):
        band = [band for band in error.bands if band.from_age <= age][-1]
        chances = np.array([band.chance(int(years)) for years in errors])
        read = np.clip(age + errors, 1, max_age) - 1
        matrix[age - 1] = np.bincount(read, chances / chances.sum(), max_age)
    return matrix
