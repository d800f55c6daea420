"""The seven criteria of a decision table (Edwards et al. 2012, section 10.3), and the zones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Columns, Mask
from mse_core.operating.equilibrium import (
    CONSERVATION_LIMIT,
    LIMIT_REFERENCE,
    UPPER_STOCK_REFERENCE,
)
from mse_core.performance.pooling import EQUALLY, joined_mean, joined_quantiles
from mse_core.run import Run
from mse_core.stock.zones import USUAL_ZONES, Zones

PERCENTILES = (5, 25, 50, 75, 95)
_B0_TARGET = 0.4
# A harvest at exactly UMSY must not count as above it, whichever way it was rounded.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Criterion:
    """`holds` is [year, replicate], against each replicate's own reference points.

    `label` follows "The chance that". A criterion that is not `wanted` is a risk.
    """

    name: str
    label: str
    holds: Callable[[Run], Mask]
    wanted: bool = True


def _above(point: str, share: float) -> Callable[[Run], Mask]:
    return lambda run: run.spawning_biomass > share * getattr(run, point)


_ALL = (
    Criterion(
        "B>0.4Bmsy", N_("the stock is above the Critical zone"), _above("bmsy", LIMIT_REFERENCE)
    ),
    Criterion(
        "B>0.8Bmsy", N_("the stock is in the Healthy zone"), _above("bmsy", UPPER_STOCK_REFERENCE)
    ),
    Criterion("B>Bmsy", N_("the stock is above the size that yields the most"), _above("bmsy", 1)),
    Criterion(
        "B>0.2B0", N_("the stock is above 20% of unfished"), _above("b0", CONSERVATION_LIMIT)
    ),
    Criterion("B>0.4B0", N_("the stock is above 40% of unfished"), _above("b0", _B0_TARGET)),
    Criterion(
        "B>Bnow",
        N_("the stock is larger than it is now"),
        lambda run: run.spawning_biomass > run.present_biomass,
    ),
    Criterion(
        "u>umsy",
        N_("fishing is harder than the rate that yields the most"),
        lambda run: run.true_catch > (1 + _ROUNDING) * run.umsy * run.exploitable_biomass,
        wanted=False,
    ),
)
CRITERIA = {criterion.name: criterion for criterion in _ALL}
_WITH_OWN_ZONES = (
    replace(_ALL[0], name="B>limit", holds=lambda run: zone_of(run) > 0),
    replace(_ALL[1], name="B>target", holds=lambda run: zone_of(run) > 1),
    replace(_ALL[0], label=N_("the stock is above 40% of BMSY")),
    replace(_ALL[1], label=N_("the stock is above 80% of BMSY")),
    *_ALL[2:],
)


def criteria_for(zones: Zones) -> dict[str, Criterion]:
    """The seven keep their meanings. A stock's own zones add two ahead of them."""
    return CRITERIA if zones == USUAL_ZONES else {one.name: one for one in _WITH_OWN_ZONES}


@dataclass(frozen=True)
class Status:
    """At the start of `year`: the probability of each zone, and `PERCENTILES` of B / BMSY.

    `edges` are the medians of the limit and the target, over BMSY.
    """

    year: int
    critical: float
    cautious: float
    healthy: float
    against_bmsy: tuple[float, ...]
    edges: tuple[float, ...] = (LIMIT_REFERENCE, UPPER_STOCK_REFERENCE)


def present_status(run: Run, weights: Sequence[float] = EQUALLY) -> Status:
    """Any run will do, because no procedure has yet acted at the start of its first year."""
    now = run.present_biomass
    zones = run.zones.zone_of(now, run.b0, run.bmsy) == np.arange(3)[:, np.newaxis]
    critical, cautious, healthy = joined_mean(zones, weights).tolist()
    shares = [percent / 100 for percent in PERCENTILES]
    against_bmsy = tuple(joined_quantiles(now / run.bmsy, weights, shares).tolist())
    edges = run.zones.limit_biomass(run.b0, run.bmsy), run.zones.target_biomass(run.b0, run.bmsy)
    over_bmsy = tuple(joined_quantiles(edges / run.bmsy, weights, [0.5])[0].tolist())
    return Status(run.first_year, critical, cautious, healthy, against_bmsy, over_bmsy)


def zone_of(run: Run) -> Columns:
    """As [year, replicate]: 0 is the Critical zone, 1 the Cautious and 2 the Healthy."""
    return run.zones.zone_of(run.spawning_biomass, run.b0, run.bmsy)
