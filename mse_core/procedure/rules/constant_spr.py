"""Fishing at a constant spawning potential ratio (Hamel 2005, section 2.4).

It sees the true stock, as the rebuilding program does.
"""

from dataclasses import replace

from mse_core.messages import N_
from mse_core.procedure.indicators import TRUE_STATE
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts.design import Design
from mse_core.procedure.parts.outputs import CatchAtSpr
from mse_core.procedure.rules import control_points

SPR = replace(control_points.SPR, default=0.5, bounds=(0.05, 1), slider=(0.2, 1, 0.001))


CONSTANT_SPR = Kind(
    "constant-spr",
    N_("Spawning protected (SPR)"),
    N_("Fishes at one rate, knowing the true size of the stock. At 50% it is the ABC rule."),
    TRUE_STATE,
    Design(CatchAtSpr()).rule(SPR),
    suggest=lambda stock: {"spr": stock.rebuilding.limit_spr},
)
