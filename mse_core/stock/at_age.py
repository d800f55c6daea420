"""Schedules that are listed age by age, where other stocks have a curve."""

import numpy as np
from pydantic import Field, NonNegativeFloat

from mse_core.numerics.arrays import Array
from mse_core.record import Record

KG_PER_TONNE = 1000


class _Listed(Record):
    """A value for each age from `first_age`. The last holds for older fish."""

    first_age: int = Field(default=1, ge=0, description="Age of the first value (years).")
    values: tuple[NonNegativeFloat, ...] = Field(
        min_length=1, description="One for each age. The last holds for older fish."
    )

    def _lookup(self, age: Array, values: tuple[float, ...]) -> Array:
        return np.array(np.interp(age, self.first_age + np.arange(len(values)), values))


class AtAge(_Listed):
    """Selectivity or relative mortality by age. Without their own, males share `values`."""

    males: tuple[NonNegativeFloat, ...] = Field(default=(), description="The values of males.")

    def at(self, age: Array, male: bool = False) -> Array:
        """One sex's values, at ages in years."""
        return self._lookup(age, self.males if male and self.males else self.values)


class Weights(_Listed):
    """The weight of one fish by age, in kg."""

    def weight(self, age: Array) -> Array:
        """The weight of one fish in tonnes, at ages in years."""
        return self._lookup(age, self.values) / KG_PER_TONNE


class Fecundity(_Listed):
    """The spawning output of one fish, in thousandths of the unit of B0: kg, if B0 is in tonnes."""

    def output(self, age: Array) -> Array:
        """The spawning output of one fish in the unit of B0, at ages in years."""
        return self._lookup(age, self.values) / KG_PER_TONNE

    def share(self, age: Array) -> Array:
        """Output against that of the most fecund age."""
        return self._lookup(age, self.values) / (max(self.values) or 1)
