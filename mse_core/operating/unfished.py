"""The dynamic unfished level: the same futures, with no fishing from the first projection year."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from mse_core.numerics.arrays import Array
from mse_core.numerics.kept import kept
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.future import Future
from mse_core.operating.model import OperatingModel
from mse_core.operating.side_by_side import side_by_side


def _key(models: Sequence[OperatingModel], streams: RandomStreams, years: int) -> Hashable:
    return models[0].stock.simulated_digest, *(m.scenario.digest for m in models), streams, years


@kept(megabytes=24, key=_key)
def unfished_spawning(
    models: Sequence[OperatingModel], streams: RandomStreams, years: int
) -> Array:
    """Spawning output as [year, replicate], with the scenarios side by side.

    It meets the same stress tests and recruitment deviations as every procedure, and its recruits
    follow its own spawners. No procedure bears on it, so they all share it.
    """
    parts = []
    for model, count in side_by_side(models, len(streams.replicates)):
        future, series = Future(model, replace(streams, copies=count)), []
        for _ in range(years):
            year = future.unfished()
            series.append(future.spawning_biomass(future.year))
            future.move_on(year)
        parts.append(np.array(series))
    return np.concatenate(parts, axis=-1)
