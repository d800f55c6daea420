"""The model-based rule of Cox et al. (2010), section 2.5: a harvest rate on estimated biomass."""

from dataclasses import replace

from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.procedure.indicators import CATCH_AT_AGE, SURPLUS_PRODUCTION, U_REF
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts.adjustments import Quantile
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import HarvestRate
from mse_core.procedure.parts.readings import Status
from mse_core.procedure.parts.shapes import Ramp
from mse_core.procedure.rules.rule import Rule
from mse_core.procedure.rules.survey import IF_VARIABLE, RATE

AGAINST_FIRST_YEAR = N_(
    "the spawning stock as a share of its size in {first_year}, as a catch-age model estimates it"
)
D_LOW = Parameter(
    "d_low",
    N_("Close the fishery below"),
    N_("Estimated stock size, as a share of the unfished size."),
    default=0.1,
    bounds=(0, 5),
    slider=(0, 1, 0.01),
    symbol="Dlow",
    short=N_("closes below"),
    unit="%",
    needs=IF_VARIABLE,
)
D_HIGH = replace(
    D_LOW,
    name="d_high",
    label=N_("Start to cut back below"),
    default=0.4,
    symbol="Dhigh",
    short=N_("cuts back below"),
)
QUANTILE = Parameter(
    "quantile",
    N_("Accepted risk of too high a quota"),
    N_("Under 50%, the quota is trimmed when the assessment is unsure."),
    default=0.4,
    bounds=(0.01, 0.99),
    slider=(0.05, 0.6, 0.01),
    symbol="Q",
    short=N_("accepted risk"),
    unit="%",
)


def _rule(status: str, high: Parameter = D_HIGH, low: Parameter = D_LOW) -> Rule:
    """With `d_high` and `d_low` declared on the scale of the status, which that text names."""
    ramp = Ramp("d_low", "d_high", straight_catch=True, needs=IF_VARIABLE)
    design = Design(HarvestRate("u_ref"), (Term(Status(status), ramp),), (Quantile("quantile"),))
    return design.rule(U_REF, high, low, QUANTILE, RATE, ordered=(("d_low", "d_high"),))


def _against_first_year(parameter: Parameter, label: str, default: float) -> Parameter:
    explanation = N_("Estimated stock size, as a share of its size when the assessment starts.")
    slider = (0, 1.5, 0.01)
    return replace(parameter, label=label, default=default, slider=slider, explanation=explanation)


PRODUCTION = Kind(
    "production",
    N_("Production model"),
    N_("Each year a simple model estimates the stock from catches and the survey."),
    SURPLUS_PRODUCTION,
    _rule(N_("the stock as a share of its unfished size, as a production model estimates it")),
    short=N_("Production"),
)
CATCH_AGE = Kind(
    "catch-age",
    N_("Catch-age model"),
    N_("Each year a detailed model estimates the stock from catches, the survey and fish ages."),
    CATCH_AT_AGE,
    _rule(
        AGAINST_FIRST_YEAR,
        _against_first_year(D_HIGH, N_("Cut back below this share of the model's first year"), 1),
        _against_first_year(D_LOW, N_("Close below this share of the model's first year"), 0.25),
    ),
    short=N_("Catch-age"),
)
