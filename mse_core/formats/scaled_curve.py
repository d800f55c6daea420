"""A stock-recruit curve by a level and a scale, as assessments with no unfished state have it."""

import math
from typing import NamedTuple

import numpy as np

from mse_core.equations.recruitment import Curve, CurveName
from mse_core.formats.assessment import StockRecruit
from mse_core.numerics.arrays import Array

# A scale, or an unfished stock, this many times the largest on record is far outside the data.
FAR = 3
# At this steepness each form reads 2 d / (1 + d), d exp(1 - d) and min(d, 1).
_STEEPNESS = {"beverton-holt": 1 / 3, "ricker": math.exp(0.8) / 5, "hockey-stick": 0.2}


class ScaledCurve(NamedTuple):
    """It gives `level` recruits at a spawning output of `scale`.

    That is where Beverton-Holt's reaches half its ceiling, Ricker's peaks and a hockey stick bends.
    """

    name: CurveName
    level: float
    scale: float

    def recruits(self, spawning: Array) -> Array:
        """The mean recruits from each spawning output."""
        return Curve(self.name).recruits(spawning / self.scale, _STEEPNESS[self.name], self.level)

    def anchored(self, per_recruit: float, sd: float, rho: float = 0) -> StockRecruit | None:
        """By R0 and steepness, where a recruit spawns `per_recruit` unfished.

        It is empty if the stock could not replace itself.
        """
        spr, level = np.array(per_recruit * self.level / self.scale), np.array(self.level)
        if not (r0 := float(Curve(self.name).equilibrium(spr, _STEEPNESS[self.name], level))):
            return None
        fifth = np.array(0.2 * r0 * per_recruit)
        h = float(fifth / self.scale if self.name == "hockey-stick" else self.recruits(fifth) / r0)
        if h < 0.21 or sd > 3:
            return None
        return StockRecruit(name=self.name, steepness=h, r0=r0, sd=sd, autocorrelation=rho)
