"""A stock in FLR's terms, as an FLStock or a set of Lowestoft files gives it."""

from dataclasses import dataclass, field

import numpy as np

from mse_core.formats.ledger import Ledger
from mse_core.numerics.arrays import Array

CATCH_PARTS = ("catch", "landings", "discards")
AT_AGE = (
    *(f"{part}.{what}" for part in ("stock", *CATCH_PARTS) for what in ("n", "wt")),
    *("m", "mat", "harvest", "harvest.spwn", "m.spwn"),
)


@dataclass(frozen=True, eq=False)
class Slots:
    """Numbers are thousands, weights kg and totals tonnes. NaN stands for no value.

    Attributes:
        tables: Those of `AT_AGE` that are given, as [year, season, sex, part, age]. The parts are
            areas, and units that are not sexes.
        totals: Those of `CATCH_PARTS` that are given, by year.
        plus_group: Empty where the file does not say.
        size_sd: The log-scale SD of spawning biomass by year, where there are iterations.
    """

    ledger: Ledger
    program: str
    years: range
    ages: range
    tables: dict[str, Array]
    totals: dict[str, Array] = field(default_factory=dict)
    plus_group: bool | None = None
    f_ages: tuple[int, int] | None = None
    size_sd: Array | None = None

    def has(self, *names: str) -> bool:
        """Whether each has some value above 0."""
        return all(name in self.tables and (self.tables[name] > 0).any() for name in names)

    def __getitem__(self, name: str) -> Array:
        shape = next(iter(self.tables.values())).shape
        return self.tables.get(name, np.full(shape, np.nan))

    def _weight(self, part: str) -> Array:
        return np.array(np.nan_to_num(self[f"{part}.n"] * self[f"{part}.wt"]))

    @property
    def catch(self) -> tuple[Array, Array]:
        """Numbers and mean weights. Without its own, a year's are of landings and discards."""
        numbers = np.nansum([self["landings.n"], self["discards.n"]], axis=0)
        weight = self._weight("landings") + self._weight("discards")
        mean = np.where(weight > 0, weight / np.where(weight > 0, numbers, 1), self["landings.wt"])
        own = self["catch.n"], self["catch.wt"]
        return np.where(np.isnan(own[0]), numbers, own[0]), np.where(np.isnan(own[1]), mean, own[1])

    @property
    def landed(self) -> Array:
        """The share of the catch's weight that is landed."""
        landed, discarded = self._weight("landings"), self._weight("discards")
        return np.where(discarded > 0, landed / np.where(discarded > 0, landed + discarded, 1), 1)

    @property
    def summed_catch(self) -> Array:
        """Numbers times weights, by year."""
        return np.array(np.nansum(np.prod(self.catch, axis=0), axis=(1, 2, 3, 4)))

    @property
    def stated_catch(self) -> Array:
        """The file's own total by year, or 0."""
        nothing = np.full(len(self.years), np.nan)
        whole, landed, discarded = (self.totals.get(part, nothing) for part in CATCH_PARTS)
        return np.array(
            np.nan_to_num(np.where(whole > 0, whole, landed + np.nan_to_num(discarded)))
        )
