"""The 40-10 rule of a rebuilding analysis (Hamel 2005, section 2.4)."""

from dataclasses import replace

from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.procedure.indicators import TRUE_STATE
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import CatchAtSpr
from mse_core.procedure.parts.readings import Status
from mse_core.procedure.parts.shapes import Ramp
from mse_core.procedure.rules.constant_spr import CONSTANT_SPR, SPR

UPPER = Parameter(
    "upper",
    N_("Start to cut back below"),
    N_("True stock size, as a share of the unfished size."),
    default=0.4,
    bounds=(0, 2),
    short=N_("cuts back below"),
    unit="%",
)
CUTOFF = replace(
    UPPER, name="cutoff", label=N_("Close the fishery below"), default=0.1, short=N_("closes below")
)


_DEPLETION = Status(N_("the spawning stock as a share of its unfished size"), setting.DEPLETION)
# Catch = ABC x (S / B0 - 0.1) / 0.3, and never more than the ABC
_DESIGN = Design(CatchAtSpr(), (Term(_DEPLETION, Ramp("cutoff", "upper")),))
FORTY_TEN = Kind(
    "forty-ten",
    N_("40-10 rule"),
    N_(
        "Takes the highest acceptable catch (ABC) above 40% of unfished, less below that, and "
        "none below 10%. It knows the true size of the stock."
    ),
    TRUE_STATE,
    _DESIGN.rule(SPR, UPPER, CUTOFF, ordered=(("cutoff", "upper"),)),
    suggest=CONSTANT_SPR.suggest,
)
