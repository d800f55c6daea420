"""The data-based rule of Cox et al. (2010), section 2.5: the quota follows an index."""

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import SURVEY_MEAN
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.rule import Rule, RuleShape, linear_ramp

IF_VARIABLE = ("rate", "variable")

RATE = Parameter(
    "rate",
    N_("When the stock is low"),
    N_("A variable rate cuts back as the stock falls. A constant rate does not."),
    default="variable",
    form="choice",
    choices={"variable": N_("Cut the rate"), "constant": N_("Keep the rate")},
)
LAMBDA1 = Parameter(
    "lambda1",
    N_("Weight on last year's quota"),
    N_("Higher gives smoother quotas that follow the survey more slowly."),
    default=0.5,
    bounds=(0, 1),
    slider=(0, 1, 0.05),
    symbol="λ1",
    short=N_("smoothing"),
    unit="%",
)
LAMBDA2 = Parameter(
    "lambda2",
    N_("Quota per unit of survey"),
    N_("It applies while the stock is healthy. Higher fishes harder."),
    default=1,
    symbol="λ2",
    unit="stock",
)
I_LOW = Parameter(
    "i_low",
    N_("Wind down below a survey of"),
    N_("Below this, the quota shrinks toward nothing."),
    default=0.2,
    symbol="Ilow",
    short=N_("winds down below"),
    unit="survey",
    needs=IF_VARIABLE,
)
I_HIGH = Parameter(
    "i_high",
    N_("Cut back below a survey of"),
    N_("Higher cuts back sooner."),
    default=1,
    symbol="Ihigh",
    short=N_("cuts back below"),
    unit="survey",
    needs=IF_VARIABLE,
)


def _rate(values: Values, status: Array) -> Array:
    if values["rate"] == "constant":
        return np.full_like(status, values["lambda2"])
    rate: Array = values["lambda2"] * linear_ramp(status, values["i_low"], values["i_high"])
    return rate


def _advise(values: Values, estimate: Estimate, last_limit: Array) -> Array:
    """C_(T+1) = lambda_1 C_T + (1 - lambda_1) lambda_2 I*_T (Cox et al. 2010, eq. 1)."""
    weight, index = values["lambda1"], estimate.status
    limit: Array = weight * last_limit + (1 - weight) * _rate(values, index) * index
    return limit


SMOOTHED_INDEX = Rule(
    _advise,
    (LAMBDA2, I_HIGH, I_LOW, LAMBDA1, RATE),
    RuleShape(N_("Quota per unit of survey"), "stock", _rate, "lambda2", ("i_low", "i_high")),
    ordered=(("i_low", "i_high"),),
)
INDEX = Kind(
    "index",
    N_("Survey rule"),
    N_("The quota follows the recent average of the survey. No model is fitted."),
    SURVEY_MEAN,
    SMOOTHED_INDEX,
    short=N_("Survey"),
)
