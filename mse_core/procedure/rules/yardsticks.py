"""Yardsticks: perfect information, a constant catch or effort, no fishing."""

from dataclasses import replace

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, Amount, Worded
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import NO_INDICATOR, TRUE_BIOMASS, U_REF
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts.design import Design
from mse_core.procedure.parts.outputs import Catch, Effort
from mse_core.procedure.rules.rule import Rule
from mse_core.stock.description import Stock

CATCH = Parameter(
    "catch", N_("Quota in every year"), N_("Taken for as long as it can be."), 0, unit="stock"
)
EFFORT = Parameter(
    "effort",
    N_("Fishing effort"),
    N_("As a share of the effort in the last year with a catch."),
    default=1,
    bounds=(0, 100),
    slider=(0, 2, 0.05),
    short=N_("effort"),
    unit="%",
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


def _rate_words(values: Values, _stock: Stock) -> list[Worded]:
    if values["u_ref"] is None:
        return [Worded(N_("It takes the share of the fishable stock that yields the most."))]
    share = Amount(values["u_ref"], "%")
    return [Worded(N_("It takes {share} of the fishable stock."), share=share)]


PERFECT = Kind(
    "perfect",
    N_("Perfect information"),
    N_("A yardstick that nobody can follow: it knows the true size of the stock."),
    TRUE_BIOMASS,
    Rule(_at_constant_rate, (_RATE,), words=_rate_words),
)
CONSTANT_CATCH = Kind(
    "constant-catch",
    N_("Constant catch"),
    N_("The same quota every year, whatever happens to the stock."),
    NO_INDICATOR,
    Design(Catch("catch")).rule(CATCH),
)
CONSTANT_EFFORT = Kind(
    "constant-effort",
    N_("Constant effort"),
    N_(
        "No quota: the fleets fish as hard every year, so the catch follows the stock. Effort sets "
        "the fishing rate exactly, unless a stress test adds error or creep."
    ),
    NO_INDICATOR,
    Design(Effort("effort")).rule(EFFORT),
)
NO_FISHING = Kind(
    "no-fishing",
    N_("No fishing"),
    N_("A yardstick: how fast the stock could rebuild."),
    NO_INDICATOR,
    Design(Catch(0)).rule(),
    fishes=False,
)
