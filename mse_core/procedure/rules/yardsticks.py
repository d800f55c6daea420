"""What procedures are measured against: perfect information, a constant catch, and no fishing."""

from dataclasses import replace

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import NO_INDICATOR, TRUE_BIOMASS, U_REF
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.rule import Rule

CATCH = Parameter(
    "catch", N_("Quota in every year"), N_("Taken for as long as it can be."), 0, unit="stock"
)
_RATE = replace(
    U_REF,
    label=N_("Harvest rate"),
    explanation=N_("When off, each scenario's own rate of greatest long-term yield."),
    default=None,
    optional=True,
)


def _at_constant_rate(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """C_(T+1) = U B_T (Cox et al. 2010, section 3.4)."""
    rate = estimate.msy_rate if values["u_ref"] is None else values["u_ref"]
    limit: Array = estimate.biomass * np.asarray(rate)
    return limit


PERFECT = Kind(
    "perfect",
    N_("Perfect information"),
    N_("A yardstick that nobody can follow: it knows the true size of the stock."),
    TRUE_BIOMASS,
    Rule(_at_constant_rate, (_RATE,)),
)
CONSTANT_CATCH = Kind(
    "constant-catch",
    N_("Constant catch"),
    N_("The same quota every year, whatever happens to the stock."),
    NO_INDICATOR,
    Rule(lambda values, _estimate, last_limit: np.full_like(last_limit, values["catch"]), (CATCH,)),
)
NO_FISHING = Kind(
    "no-fishing",
    N_("No fishing"),
    N_("A yardstick: how fast the stock could rebuild."),
    NO_INDICATOR,
    Rule(lambda _values, _estimate, last_limit: np.zeros_like(last_limit)),
    fishes=False,
)
