"""What one fleet, or all together, lands and releases through time."""

import numpy as np

from mse_app.figures.projection import Trajectory
from mse_core.numerics.arrays import Array
from mse_core.operating.model import OperatingModel
from mse_core.performance.fleet_statistics import FATES
from mse_core.run import Run


def fleet_trajectory(fate: str, word: str | None = None) -> Trajectory:
    """`fate` is one of `FATES`. With no fleet's `word`, it is the sum over all fleets."""

    def past(model: OperatingModel) -> Array:
        stock = model.stock
        by_fleet = np.array([getattr(year, fate)[:, 0] for year in model.past().years])
        own = [stock.active_fleets[word]] if word else list(stock.fleets)
        total: Array = by_fleet[:, [name in own for name in stock.fleets]].sum(axis=1)
        return total

    def future(run: Run) -> Array:
        series: Array = getattr(run, fate)
        return series[:, run.fleets.index(word)] if word else np.asarray(series.sum(axis=1))

    return Trajectory(FATES[fate].label, "stock", past, future)
