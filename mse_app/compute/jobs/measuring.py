"""A simulation that keeps only a few figures of each future, for a search of many runs.

Their trajectories would crowd the room's own results out of the store.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from mse_app.compute.job import Job
from mse_app.compute.jobs.simulation import BLOCK, Simulation
from mse_core.advice.measuring import LANDINGS, Batch, Measured, Measurer, Quantity
from mse_core.performance.statistic import MONEY
from mse_core.performance.statistics import find_statistic
from mse_core.stock.description import Stock
from mse_core.stock.note import Note

# In simulated years. It keeps eight cores busy, and is far within what the queue takes at once.
_MOST_AT_ONCE = 1_500_000


class Measuring(Simulation):
    """A part is what is `Measured` in one scenario's block."""

    job: Literal["measuring"] = "measuring"  # type: ignore[assignment]
    quantities: tuple[Quantity, ...]

    @property
    def _kept(self) -> object:
        names = (name for name, _first, _last in self.quantities if name != LANDINGS)
        priced = any(find_statistic(name).group == MONEY for name in names)
        return self.quantities, self.stock.zones.digest, priced and self.stock.economics.digest

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        parts = []
        for run in self.simulated(check):
            found = Measured.of(run, self.quantities)
            arrays = *found.values, found.below_record, found.totals
            doubts = [doubt.model_dump() for doubt in found.doubts]
            for first in range(0, run.replicates, BLOCK):
                block = [array[..., first : first + BLOCK].tolist() for array in arrays]
                parts.append(json.dumps([doubts, *block]).encode())
        return parts

    def measured(self, results: Mapping[str, bytes]) -> list[Measured] | None:
        """By scenario, once all parts are there."""
        if any(key not in results for key in self.keys):
            return None

        def joined(name: str) -> Measured:
            blocks = [json.loads(results[self._keys[name, block]]) for block in self._blocks]
            doubts, *arrays = zip(*blocks, strict=True)
            *values, below, totals = (np.concatenate(a, -1)[..., : self.replicates] for a in arrays)
            return Measured(values, below, totals, tuple(map(Note.parse, doubts[0])))

        return [joined(scenario.name) for scenario in self.scenarios]


# A page asks again for the same ones at each drawing, and their keys take time.
@lru_cache(maxsize=500)
def job_for(stock: Stock, replicates: int, seed: int, batch: Batch) -> Measuring:
    asked = {"stock": stock, "replicates": replicates, "seed": seed, "years": batch.years}
    return Measuring.parse(asked | batch._asdict())


def measure_through_queue(
    results_of: Callable[[Sequence[Job]], Mapping[str, bytes]],
    stock: Stock,
    replicates: int,
    seed: int,
) -> Measurer:
    """`results_of` gives whatever parts are ready.

    Of very many batches only the first are ordered, so ask again for those that did not come.
    """

    def measure(batches: Sequence[Batch]) -> list[list[Measured] | None]:
        jobs: list[Measuring] = []
        size = 0
        for batch in batches:
            if size >= _MOST_AT_ONCE:
                break
            jobs.append(job_for(stock, replicates, seed, batch))
            size += jobs[-1].simulated_years
        results = results_of(jobs)
        return [job.measured(results) for job in jobs] + [None] * (len(batches) - len(jobs))

    return measure
