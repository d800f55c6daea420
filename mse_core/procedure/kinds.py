"""The kinds of procedure of Cox et al. (2010), Table 1, and three yardsticks."""

from dataclasses import replace
from functools import partial

import numpy as np

from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.estimate import Estimate
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from mse_core.assessment.survey_mean import survey_mean
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure import rules
from mse_core.procedure.kind import Kind, RuleShape, Truth
from mse_core.procedure.rebuilding_kinds import REBUILDING_KINDS
from mse_core.procedure.reference_kinds import REFERENCE_KINDS

_VARIABLE = ("rate", "variable")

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
    unit="survey",
    needs=_VARIABLE,
)
I_HIGH = Parameter(
    "i_high",
    N_("Cut back below a survey of"),
    N_("Higher cuts back sooner."),
    default=1,
    symbol="Ihigh",
    unit="survey",
    needs=_VARIABLE,
)
WINDOW = Parameter(
    "window",
    N_("Years of survey to average"),
    N_("More years smooth out survey noise, but notice change later."),
    default=3,
    bounds=(1, 20),
    slider=(1, 10, 1),
    short=N_("years averaged"),
    form="whole",
)
U_REF = Parameter(
    "u_ref",
    N_("Harvest rate when the stock is healthy"),
    N_("The share of the fishable stock to take each year. Higher fishes harder."),
    default=0.06,
    bounds=(0, 1),
    slider=(0, 0.5, 0.005),
    symbol="Uref",
    unit="%",
)
D_LOW = Parameter(
    "d_low",
    N_("Close the fishery below"),
    N_("Estimated stock size, as a share of the unfished size."),
    default=0.1,
    bounds=(0, 5),
    slider=(0, 1, 0.01),
    symbol="Dlow",
    unit="%",
    needs=_VARIABLE,
)
D_HIGH = replace(
    D_LOW, name="d_high", label=N_("Start to cut back below"), default=0.4, symbol="Dhigh"
)
QUANTILE = Parameter(
    "quantile",
    N_("Accepted risk of too high a quota"),
    N_("Under 50%, the quota is trimmed when the assessment is unsure."),
    default=0.4,
    bounds=(0.01, 0.99),
    slider=(0.05, 0.6, 0.01),
    symbol="Q",
    unit="%",
)
RHO = Parameter(
    "rho",
    N_("Share of surprises blamed on the survey"),
    N_("Higher gives smoother estimates of the stock."),
    default=0.8,
    bounds=(0.05, 0.95),
    slider=(0.5, 0.95, 0.01),
    symbol="ρ",
    unit="%",
)
CATCH = Parameter(
    "catch", N_("Quota in every year"), N_("Taken for as long as it can be."), 0, unit="stock"
)


def _index_rate(values: Values, status: Array) -> Array:
    if values["rate"] == "constant":
        return np.full_like(status, values["lambda2"])
    rate: Array = values["lambda2"] * rules.linear_ramp(status, values["i_low"], values["i_high"])
    return rate


def _index_rule(values: Values, estimate: Estimate, last_limit: Array) -> Array:
    rate = _index_rate(values, estimate.status)
    return rules.smoothed_index_limit(last_limit, estimate.status, values["lambda1"], rate)


def _model_rate(values: Values, status: Array) -> Array:
    if values["rate"] == "constant":
        return np.full_like(status, values["u_ref"])
    rate: Array = values["u_ref"] * rules.curved_ramp(status, values["d_low"], values["d_high"])
    return rate


def _model_rule(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    rate = _model_rate(values, estimate.status)
    return rules.risk_adjusted_limit(rate, estimate.biomass, estimate.cv, values["quantile"])


def _perfect_estimate(_values: Values, truth: Truth) -> Estimate:
    biomass = truth.exploitable_biomass
    certain = np.ones(len(biomass), dtype=bool)
    return Estimate(biomass, np.zeros_like(biomass), truth.depletion, certain, msy_rate=truth.umsy)


def _perfect_rule(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """C_(T+1) = U B_T (section 3.4)."""
    rate = estimate.msy_rate if values["u_ref"] is None else values["u_ref"]
    limit: Array = estimate.biomass * np.asarray(rate)
    return limit


def _against_first_year(parameter: Parameter, default: float) -> Parameter:
    explanation = N_("Estimated stock size, as a share of its size when the assessment starts.")
    return replace(parameter, default=default, slider=(0, 1.5, 0.01), explanation=explanation)


INDEX = Kind(
    "index",
    N_("Survey rule"),
    N_("The quota follows the recent average of the survey. No model is fitted."),
    (LAMBDA2, I_HIGH, I_LOW, LAMBDA1, RATE, WINDOW),
    _index_rule,
    estimator=lambda known, values: partial(
        survey_mean, survey=known.management.survey, window=int(values["window"])
    ),
    shape=RuleShape(
        N_("Survey average"), "survey", N_("Quota per unit of survey"), "stock", _index_rate
    ),
    ordered=(("i_low", "i_high"),),
)
PRODUCTION = Kind(
    "production",
    N_("Production model"),
    N_("Each year a simple model estimates the stock from catches and the survey."),
    (U_REF, D_HIGH, D_LOW, QUANTILE, RATE, RHO),
    _model_rule,
    estimator=lambda known, values: ProductionAssessment(known, values["u_ref"], values["rho"]),
    shape=RuleShape(
        N_("Estimated stock, % of unfished"), "%", N_("Harvest rate"), "%", _model_rate
    ),
    ordered=(("d_low", "d_high"),),
    fits_model=True,
    batch=200,
)
CATCH_AGE = Kind(
    "catch-age",
    N_("Catch-age model"),
    N_("Each year a detailed model estimates the stock from catches, the survey and fish ages."),
    (U_REF, _against_first_year(D_HIGH, 1), _against_first_year(D_LOW, 0.25), QUANTILE, RATE),
    _model_rule,
    estimator=lambda known, _values: CatchAgeAssessment(known),
    shape=RuleShape(
        N_("Estimated stock, % of {first_year}"), "%", N_("Harvest rate"), "%", _model_rate
    ),
    ordered=(("d_low", "d_high"),),
    fits_model=True,
    uses_ages=True,
    needs_ages=True,
    tracks_spawners=True,
    batch=200,
)
PERFECT = Kind(
    "perfect",
    N_("Perfect information"),
    N_("A yardstick that nobody can follow: it knows the true size of the stock."),
    (
        replace(
            U_REF,
            label=N_("Harvest rate"),
            explanation=N_("When off, each scenario's own rate of greatest long-term yield."),
            default=None,
            optional=True,
        ),
    ),
    _perfect_rule,
    oracle=_perfect_estimate,
)
CONSTANT_CATCH = Kind(
    "constant-catch",
    N_("Constant catch"),
    N_("The same quota every year, whatever happens to the stock."),
    (CATCH,),
    lambda values, _estimate, last_limit: np.full_like(last_limit, values["catch"]),
)
NO_FISHING = Kind(
    "no-fishing",
    N_("No fishing"),
    N_("A yardstick: how fast the stock could rebuild."),
    (),
    lambda _values, _estimate, last_limit: np.zeros_like(last_limit),
)

KINDS = {
    kind.name: kind
    for kind in (
        INDEX,
        PRODUCTION,
        CATCH_AGE,
        *REFERENCE_KINDS,
        *REBUILDING_KINDS,
        PERFECT,
        CONSTANT_CATCH,
        NO_FISHING,
    )
}
