"""What a simulation keeps: every year's truth, estimate and reasons. Statistics derive from it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.stock.note import Note

# M, h, B0, the three control points, and spawning biomass at the start of the quota's year
ESTIMATED = ("mortality", "steepness", "b0", "cutoff", "upper", "rate", "spawning")


@dataclass(frozen=True, eq=False)
class Run:
    """One procedure in one scenario. Series are [projection year, replicate].

    Biomasses are at the start of the year. The estimates, `advice` and `reason` are those
    behind that year's `limit`. `catch_rate` is free of error. `indices` is [projection year, index,
    replicate] for the stock's `continuing_indices`, with 0 in a year without a value.
    `b0`, `bmsy`, `umsy` and the history's `last_catch` are by replicate. So are the
    `closure_limit`, up to which a quota counts as a closure, and `unsupported_below`: the lowest
    spawning biomass on record if recruits take no notice of a fall below it, and otherwise 0.
    `assessments`, which is kept only on request, is each year's estimated biomass track:
    [projection year, year, replicate].

    `landings` are [projection year, fleet, replicate], for the `fleets` that have a share of the
    quota. A stock with a size limit keeps `releases` and `dead_releases` in the same way, and
    `size_rates`: the harvest rates of legal and of sub-legal fish, on the middle axis.

    A rule with control points keeps the `estimates` behind each limit and the `truths` that they
    aimed at, as [projection year, `ESTIMATED` quantity, replicate]. Other rules have no quantities.

    `doubts` are those about the procedure's assessment of the real data.
    """

    first_year: int
    fleets: tuple[str, ...]
    spawning_biomass: Array
    exploitable_biomass: Array
    catch_rate: Array
    indices: Array
    estimated_biomass: Array
    estimated_status: Array
    advice: Array
    limit: Array
    reason: Array
    catch: Array
    landings: Array
    releases: Array
    dead_releases: Array
    size_rates: Array
    b0: Array
    bmsy: Array
    umsy: Array
    last_catch: Array
    closure_limit: Array
    unsupported_below: Array
    assessments: Array
    estimates: Array
    truths: Array
    doubts: tuple[Note, ...] = ()

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.catch))

    @property
    def replicates(self) -> int:
        return len(self.b0)

    @property
    def survey(self) -> Array:
        """The index that procedures read."""
        return self.indices[:, 0]

    @property
    def depletion(self) -> Array:
        """Spawning biomass as a share of unfished."""
        return self.spawning_biomass / self.b0

    def arrays(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in ARRAYS}

    def select(self, replicates: slice) -> "Run":
        chosen = {name: values[..., replicates] for name, values in self.arrays().items()}
        return replace(
            self, first_year=self.first_year, fleets=self.fleets, doubts=self.doubts, **chosen
        )

    def split(self, count: int) -> list["Run"]:
        """The equal runs that were joined."""
        size = self.replicates // count
        return [self.select(slice(i * size, (i + 1) * size)) for i in range(count)]

    @classmethod
    def join(cls, runs: Sequence["Run"]) -> "Run":
        """The replicates of several runs, one after another."""
        arrays = {n: np.concatenate([getattr(run, n) for run in runs], axis=-1) for n in ARRAYS}
        return cls(runs[0].first_year, runs[0].fleets, doubts=runs[0].doubts, **arrays)


ARRAYS = tuple(field.name for field in fields(Run)[2:-1])
