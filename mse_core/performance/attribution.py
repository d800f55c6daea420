"""Tells the sea's doing from the fishery's, by the same futures with no fishing."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from mse_core.numerics.arrays import Array, ratio
from mse_core.performance.period import Period
from mse_core.performance.score import weighted_mean
from mse_core.run import Run


class Attribution(NamedTuple):
    """Spawning biomass under a stress, as shares of the unstressed future's with no fishing.

    Both are means over years and futures, so that what each cause takes adds up.
    """

    unfished: float
    fished: float

    @property
    def sea(self) -> float:
        """What the stress takes with no fishing. It is negative for a kinder sea."""
        return 1 - self.unfished

    @property
    def fishery(self) -> float:
        """What fishing takes besides."""
        return self.unfished - self.fished


def attribution(
    calm: Mapping[str, Run],
    stressed: Mapping[str, Run],
    weights: Mapping[str, float],
    period: Period,
) -> Attribution:
    """From one procedure's runs by scenario, on the same futures without and with the stress."""

    def share(biomass: Callable[[Run], Array]) -> float:
        each = [ratio(biomass(stressed[name]), calm[name].unfished_biomass) for name in weights]
        return weighted_mean(np.array(each)[:, period.rows].mean(axis=1), list(weights.values()))

    return Attribution(share(lambda run: run.unfished_biomass), share(lambda r: r.spawning_biomass))
