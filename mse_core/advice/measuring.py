"""What a search asks to have simulated, when it takes too many runs to keep their trajectories.

The caller decides where and how that is done, as for a `Trial`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from mse_core.loop import simulate_in_batches
from mse_core.numerics.arrays import Array
from mse_core.performance.doubts import below_record
from mse_core.performance.money import landings_by_size
from mse_core.performance.period import Period
from mse_core.performance.statistics import find_statistic
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario

# A statistic's name, and the first and last projection years over which it is taken
Quantity: TypeAlias = tuple[str, int, int]
# In place of a statistic: the mean of `landings_by_size`, which can be priced afterwards
LANDINGS = "landings_by_size"


class Batch(NamedTuple):
    """A procedure's text, to be run in some scenarios for as long as the `quantities` need."""

    procedure: str
    scenarios: tuple[Scenario, ...]
    quantities: tuple[Quantity, ...]

    @property
    def years(self) -> int:
        """The number of projection years."""
        return max(last for _name, _first, last in self.quantities)


class Measured(NamedTuple):
    """What is kept of one scenario's run. Each array has the futures on its last axis.

    Attributes:
        values: One for each quantity.
        below_record: 1 where the stock fell to a size at which its recruits are unfounded.
        totals: Spawning biomass and catch over all years, which tell whether two runs differ.
        doubts: Those about the procedure.
    """

    values: Sequence[Array]
    below_record: Array
    totals: Array
    doubts: tuple[Note, ...]

    @classmethod
    def of(cls, run: Run, quantities: Sequence[Quantity]) -> "Measured":
        """The run must reach the last year of every quantity."""

        def value(name: str, period: Period) -> Array:
            if name == LANDINGS:
                return np.array(landings_by_size(run)[period.rows].mean(axis=0))
            return np.array(find_statistic(name).values([run], period)[0])

        values = [value(name, Period(first, last)) for name, first, last in quantities]
        totals = np.array([run.spawning_biomass.sum(axis=0), run.catch.sum(axis=0)])
        return cls(values, below_record(run).astype(float), totals, run.doubts)


# For each batch, what was measured in each of its scenarios, or None if that is not ready
Measurer: TypeAlias = Callable[[Sequence[Batch]], Sequence[Sequence[Measured] | None]]


def measure_here(stock: Stock, replicates: int, seed: int) -> Measurer:
    """In this process. `replicates` are for each scenario."""

    def measure(batch: Batch) -> list[Measured]:
        procedure = parse_procedure(stock, batch.procedure)
        runs = simulate_in_batches(
            stock, batch.scenarios, procedure, replicates=replicates, years=batch.years, seed=seed
        )
        return [Measured.of(run, batch.quantities) for run in runs]

    return lambda batches: [measure(batch) for batch in batches]
