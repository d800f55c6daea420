"""The data-based rule of Cox et al. (2010), section 2.5: the quota follows an index."""

from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.procedure.indicators import SURVEY_MEAN
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.adjustments import Smoothing
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import PerIndex
from mse_core.procedure.parts.readings import Status
from mse_core.procedure.parts.shapes import Ramp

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


_AVERAGE = Status(N_("the survey's mean over the last {window} years"), setting.INDEX)
# C_(T+1) = lambda_1 C_T + (1 - lambda_1) lambda_2 I*_T (Cox et al. 2010, eq. 1)
SMOOTHED_INDEX = Design(
    PerIndex("lambda2", index=_AVERAGE),
    (Term(_AVERAGE, Ramp("i_low", "i_high", needs=IF_VARIABLE)),),
    (Smoothing("lambda1"),),
).rule(LAMBDA2, I_HIGH, I_LOW, LAMBDA1, RATE, ordered=(("i_low", "i_high"),))
INDEX = Kind(
    "index",
    N_("Survey rule"),
    N_("The quota follows the recent average of the survey. No model is fitted."),
    SURVEY_MEAN,
    SMOOTHED_INDEX,
    short=N_("Survey"),
)
