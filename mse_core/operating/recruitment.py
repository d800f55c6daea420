"""Future recruits: from the curve, or resampled from the past (Hamel 2005, section 2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics
from mse_core.stock.description import Stock
from mse_core.stock.draws import Drawn
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import departure_in


@dataclass(frozen=True, eq=False)
class Recruitment:
    """Where a scenario's recruits come from. Recruits are those of one sex.

    `pool` holds what may be resampled, in rising order, as [item, draw]; the curve has none.
    `earlier` is the spawning output [year, draw] of the years just before the history, whose
    young have still to recruit. `lowest` is the lowest spawning output on record, by draw, and
    recruits fall away under `taper` times that.
    """

    dynamics: Dynamics
    pool: Array | None
    per_spawner: bool
    earlier: Array
    lowest: Array
    taper: float

    @classmethod
    def of(
        cls,
        stock: Stock,
        scenario: Scenario,
        dynamics: Dynamics,
        drawn: Drawn,
        numbers: Array,
        spawning: Array,
    ) -> "Recruitment":
        """From the scenario's record, or else from the known `numbers` and their `spawning`."""
        lag, record = dynamics.recruitment_age, scenario.stock_recruit.record
        per_spawner = scenario.stock_recruit.source == "recruits-per-spawner"
        years, chosen = stock.years[: len(numbers)], None
        recruits = numbers[:, :, 0].mean(axis=1) if scenario.replay else numbers[:, 0, 0]
        earlier = np.repeat(spawning[:1], max(lag - 1, 0), axis=0)
        if record:
            years = record.years
            recruits = drawn.series("recruits", years, record.recruits) / stock.biology.sexes
            spawning = drawn.series("spawning", years, record.spawning)
            chosen = record.per_spawner_years if per_spawner else record.recruit_years
            for row, year in enumerate(range(stock.first_year - lag + 1, stock.first_year)):
                if year in years:
                    earlier[row] = spawning[years.index(year)]
        lowest, taper = spawning.min(axis=0), departure_in(1, scenario.stresses).taper or 0
        if scenario.stock_recruit.source == "curve":
            return cls(dynamics, None, False, earlier, lowest, taper)

        # A fitted history's first year is its starting state, and not an estimate.
        usable = years[lag if per_spawner else 0 if record else 1 :]
        rows = np.array([years.index(year) for year in chosen or usable if year in usable])
        if not len(rows) or (scenario.state.steady and not record):
            raise InputError(
                "Scenario {name} has no past recruitment to pick from. Use recruitment=curve.",
                name=scenario.name,
            )
        pool = ratio(recruits[rows], spawning[rows - lag]) if per_spawner else recruits[rows]
        return cls(dynamics, np.sort(pool, axis=0), per_spawner, earlier, lowest, taper)

    @property
    def unsupported_below(self) -> Array:
        """The spawning output under which recruits keep coming on no evidence, or else 0."""
        ignores_spawners = self.pool is not None and not self.per_spawner and self.taper < 1
        return self.lowest * ignores_spawners

    def tapered(self, recruits: Array, parents: Array) -> Array:
        """R min(1, S / S*): a hockey stick whose bend, S*, is `taper` times the record low."""
        if not self.taper:
            return recruits
        return recruits * np.minimum(parents / (self.taper * self.lowest), 1)

    def parents(self, spawning: Sequence[Array]) -> Array:
        """What spawned next year's recruits, given the spawning output of each year so far."""
        row = len(spawning) - self.dynamics.recruitment_age
        return spawning[row] if row >= 0 else self.earlier[row]

    def average(self, parents: Array) -> Array:
        """The mean recruitment from the spawning output `parents`, by replicate."""
        if self.pool is None:
            return self.dynamics.expected_recruits(parents)
        average: Array = self.pool.mean(axis=0) * (parents if self.per_spawner else 1)
        return average

    def resampled(self, parents: Array, deviation: Array) -> Array:
        """A standard normal `deviation` picks a rank, so every past year is equally likely."""
        assert self.pool is not None
        rank = np.minimum((ndtr(deviation) * len(self.pool)).astype(int), len(self.pool) - 1)
        picked = np.take_along_axis(self.pool, rank[np.newaxis], axis=0)[0]
        recruits: Array = picked * (parents if self.per_spawner else 1)
        return recruits
