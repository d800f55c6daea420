"""The model-based rule of Cox et al. (2010), section 2.5: a harvest rate on estimated biomass."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import CATCH_AT_AGE, SURPLUS_PRODUCTION, U_REF
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.rule import Rule, RuleShape, linear_ramp
from mse_core.procedure.rules.survey import IF_VARIABLE, RATE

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


def _rate(values: Values, status: Array) -> Array:
    """It falls so that catch, and not the rate, is a straight line (Cox et al. 2010, eq. 4)."""
    if values["rate"] == "constant":
        return np.full_like(status, values["u_ref"])
    low, high = values["d_low"], values["d_high"]
    ramp = linear_ramp(status, low, high) * ratio(np.array(high), status)
    rate: Array = values["u_ref"] * np.where(status >= high, 1, ramp)
    return rate


def _advise(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """The Q-th quantile of a normal approximation to rate x biomass (Cox et al. 2010, eq. 2)."""
    trim = np.maximum(1 + ndtri(values["quantile"]) * estimate.cv, 0)
    limit: Array = _rate(values, estimate.status) * estimate.biomass * trim
    return limit


def harvest_rate_rule(high: Parameter = D_HIGH, low: Parameter = D_LOW) -> Rule:
    """The rule, with `d_high` and `d_low` declared on the scale of the indicator's status."""
    shape = RuleShape(N_("Harvest rate"), "%", _rate, "u_ref", ("d_low", "d_high"))
    return Rule(_advise, (U_REF, high, low, QUANTILE, RATE), shape, (("d_low", "d_high"),))


def _against_first_year(parameter: Parameter, default: float) -> Parameter:
    explanation = N_("Estimated stock size, as a share of its size when the assessment starts.")
    return replace(parameter, default=default, slider=(0, 1.5, 0.01), explanation=explanation)


PRODUCTION = Kind(
    "production",
    N_("Production model"),
    N_("Each year a simple model estimates the stock from catches and the survey."),
    SURPLUS_PRODUCTION,
    harvest_rate_rule(),
    short=N_("Production"),
)
CATCH_AGE = Kind(
    "catch-age",
    N_("Catch-age model"),
    N_("Each year a detailed model estimates the stock from catches, the survey and fish ages."),
    CATCH_AT_AGE,
    harvest_rate_rule(_against_first_year(D_HIGH, 1), _against_first_year(D_LOW, 0.25)),
    short=N_("Catch-age"),
)
