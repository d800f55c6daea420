"""Fishing at a constant spawning potential ratio (Hamel 2005, section 2.4).

It sees the true stock, as the rebuilding program does.
"""

from dataclasses import replace

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Values
from mse_core.procedure.indicators import TRUE_STATE
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules import control_points
from mse_core.procedure.rules.rule import Rule

SPR = replace(control_points.SPR, default=0.5, bounds=(0.05, 1), slider=(0.2, 1, 0.001))


def catch_at_spr(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """The catch, by replicate, at the fishing mortality whose SPR is `spr`."""
    assert estimate.state is not None
    rate, _ = estimate.state.at_spr(values["spr"])
    return estimate.state.catch_at(rate)


CONSTANT_SPR = Kind(
    "constant-spr",
    N_("Spawning protected (SPR)"),
    N_("Fishes at one rate, knowing the true size of the stock. At 50% it is the ABC rule."),
    TRUE_STATE,
    Rule(catch_at_spr, (SPR,)),
    suggest=lambda stock: {"spr": stock.rebuilding.limit_spr},
)
