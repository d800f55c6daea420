"""Parameter uncertainty, as a table with one row for each equally likely draw."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import expit, logit, ndtri

from mse_core.messages import N_, InputError, Worded, check_name, check_range
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.record import Record

MAX_DRAWS = 20_000
# A table of draws has to be read back as a sheet, whose size is limited.
MAX_VALUES = 270_000
# What each single parameter may be
BOUNDS = {
    "b0": (1e-9, 1e15),
    "steepness": (0.2 + 1e-9, 1),
    "natural_mortality": (1e-4, 3),
    "male_natural_mortality": (1e-4, 3),
    "depletion": (1e-4, 1),
}
# How the name of a column starts, for females and for males
SEX_PREFIXES = ("", "male_")
_NEVER_NEGATIVE = re.compile(r"(.*numbers|recruits|spawning|.*\.(male_)?selectivity)_\d+")
_SHARES = {"steepness": 0.2, "depletion": 0.0}
_PRIMES = (2, 3, 5, 7, 11)


class Draws(Record):
    """Equally likely sets of parameters. What has no column is as in the scenario."""

    columns: dict[str, tuple[float, ...]] = Field(
        min_length=1, description="Each parameter's value in each draw, by its name."
    )

    @property
    def count(self) -> int:
        """The number of rows."""
        return len(next(iter(self.columns.values())))

    def of_replicates(self, replicates: range) -> "Drawn":
        """Replicate r has row r, starting again from the top when the rows run out."""
        rows = np.array(replicates) % self.count
        return Drawn({name: np.array(v)[rows] for name, v in self.columns.items()}, len(rows))

    def without(self, *names: str) -> "Draws | None":
        """The draws less some columns, or None if no column is left."""
        kept = {name: values for name, values in self.columns.items() if name not in names}
        return Draws(columns=kept) if kept else None

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        most = min(MAX_DRAWS, MAX_VALUES // (len(self.columns) + 1))
        check_range(Worded(N_("The number of draws")), self.count, 1, most)
        for name, values in self.columns.items():
            if len(values) != self.count:
                raise InputError("Column {name} of the draws has gaps.", name=name)
            bounds = (0, 1e18) if _NEVER_NEGATIVE.fullmatch(name) else BOUNDS.get(name)
            bounds = bounds or ((-50, 50) if name.startswith("deviation_") else (-1e18, 1e18))
            for value in (min(values), max(values)):
                draw = values.index(value) + 1
                check_range(
                    Worded(N_("{name} in draw {draw}"), name=name, draw=draw), value, *bounds
                )
        return self


@dataclass(frozen=True, eq=False)
class Drawn:
    """The draws of `width` replicates. With no columns, it stands for the scenario itself."""

    columns: Mapping[str, Array]
    width: int = 1

    def value(self, name: str, otherwise: float) -> float | Array:
        """A column by replicate, or the value `otherwise` if it is not drawn."""
        return self.columns.get(name, otherwise)

    def series(self, name: str, labels: Iterable[int], otherwise: Iterable[float]) -> Array:
        """The columns `name_label`, as [label, replicate]."""
        pairs, ones = zip(labels, otherwise, strict=True), np.ones(self.width)
        rows = [self.value(f"{name}_{label}", usual) * ones for label, usual in pairs]
        return np.array(rows).reshape(-1, self.width)


CENTRAL = Drawn({})


def through_percentiles(percentiles: Mapping[str, Sequence[float]], count: int = 1000) -> Draws:
    """Independent draws with given 5th, 50th and 95th percentiles.

    Each half is normal on the log scale, or the logit scale for a share. The points are Halton's,
    so the first few rows cover the range as evenly as they can, and no seed is involved.
    """
    columns = {}
    for name, given in percentiles.items():
        check_name(Worded(N_("parameter with percentiles")), name, BOUNDS)
        floor = _SHARES.get(name)
        limits = (0, np.inf) if floor is None else (floor, 1)
        if len(given) != 3 or not limits[0] < given[0] <= given[1] <= given[2] < limits[1]:
            raise InputError(
                "The percentiles of {name} must be three rising numbers between {low} and {high}.",
                name=name,
                low=limits[0],
                high=limits[1],
            )
        points = np.array(given, dtype=float)
        low, mid, high = np.log(points) if floor is None else logit((points - floor) / (1 - floor))
        z = ndtri(_halton(count, _PRIMES[list(BOUNDS).index(name)])) / ndtri(0.95)
        scaled = mid + z * np.where(z < 0, mid - low, high - mid)
        values = np.exp(scaled) if floor is None else floor + (1 - floor) * expit(scaled)
        columns[name] = tuple(significant(value, 5) for value in values)
    return Draws(columns=columns)


def _halton(count: int, base: int) -> Array:
    """1, 2, 3... with their digits mirrored about the point."""
    left, points, scale = np.arange(1, count + 1), np.zeros(count), 1.0
    while left.any():
        scale /= base
        left, digit = np.divmod(left, base)
        points += scale * digit
    return points
