"""The 40-10 rule of a rebuilding analysis (Hamel 2005, section 2.4)."""

from dataclasses import replace

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import TRUE_STATE
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.constant_spr import CONSTANT_SPR, SPR, catch_at_spr
from mse_core.procedure.rules.rule import Rule, RuleShape, linear_ramp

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


def _share_of_abc(values: Values, status: Array) -> Array:
    return linear_ramp(status, values["cutoff"], values["upper"])


def _advise(values: Values, estimate: Estimate, last_limit: Array) -> Array:
    """Catch = ABC x (S / B0 - 0.1) / 0.3, and never more than the ABC."""
    return catch_at_spr(values, estimate, last_limit) * _share_of_abc(values, estimate.status)


_SHAPE = RuleShape(N_("Share of the ABC"), "%", _share_of_abc, "spr", ("cutoff", "upper"))
FORTY_TEN = Kind(
    "forty-ten",
    N_("40-10 rule"),
    N_(
        "Takes the highest acceptable catch (ABC) above 40% of unfished, less below that, and "
        "none below 10%. It knows the true size of the stock."
    ),
    TRUE_STATE,
    Rule(_advise, (SPR, UPPER, CUTOFF), _SHAPE, ordered=(("cutoff", "upper"),)),
    suggest=CONSTANT_SPR.suggest,
)
