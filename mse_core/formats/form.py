"""The life-history form: what must be known of a stock beyond its catches and indices."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mse_core.equations.selectivity import LOGIT_95
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.stock.biology import Biology, Growth, Maturity
from mse_core.stock.selectivity import DoubleLogistic

# The lowest value, the highest value and the step
_Span = tuple[float, float, float]


def form_field(name: str, label: str, explanation: str, span: _Span, **more: Any) -> Parameter:
    """A number that may be left empty. `more` holds other fields of `Parameter`."""
    default = more.pop("default", None)
    return Parameter(name, label, explanation, default, span[:2], span, optional=True, **more)


# Every field may be left empty. One without a default follows from the other fields.
LIFE_HISTORY = (
    form_field(
        "natural_mortality",
        N_("Natural mortality"),
        N_(
            "Per year; about 5.4 over the oldest age ever seen. Results depend on it strongly. "
            "By default 1.5 times the growth rate, or else 0.2, but no more than two thirds of "
            "the rate at which age samples thin out."
        ),
        (0.01, 3, 0.01),
        symbol="M",
    ),
    form_field(
        "steepness",
        N_("Steepness"),
        N_(
            "The share of unfished recruitment that is left at 20% of the unfished stock. "
            "The default, 0.7, is a middling value; scenarios try lower and higher ones."
        ),
        (0.21, 1, 0.01),
        default=0.7,
        symbol="h",
    ),
    form_field(
        "recruitment_sd",
        N_("Variation in recruitment"),
        N_("As a log-scale SD. At the default, 0.6, one year in eight has twice the median."),
        (0.01, 2, 0.01),
        default=0.6,
        symbol="σR",
    ),
    form_field(
        "maturity_50",
        N_("Age at which half are mature"),
        N_("By default, the age at two thirds of the greatest length."),
        (0.1, 100, 0.1),
    ),
    form_field(
        "maturity_95",
        N_("Age at which 95% are mature"),
        N_("By default, a third later than the age at which half are."),
        (0.1, 150, 0.1),
    ),
    form_field(
        "selectivity_50",
        N_("Age at which half can be caught"),
        N_("By default it is fitted to age samples. Without any, fish are caught as they mature."),
        (0.1, 100, 0.1),
    ),
    form_field(
        "selectivity_95",
        N_("Age at which 95% can be caught"),
        N_("By default, later than the age for half in the same proportion as for maturity."),
        (0.1, 150, 0.1),
    ),
    form_field(
        "max_age",
        N_("Oldest age in the model"),
        N_(
            "Older fish are pooled with it. By default, the oldest age in the samples if fish are "
            "nearly full-grown by then, or else the age that 1% reach without fishing, up to 60."
        ),
        (3, 200, 1),
        form="whole",
    ),
    form_field(
        "growth_rate",
        N_("Growth rate"),
        N_("Of the von Bertalanffy curve, per year. By default, natural mortality over 1.5."),
        (0.005, 5, 0.005),
        symbol="k",
    ),
    form_field(
        "age_at_zero_length",
        N_("Age at a length of zero"),
        N_("Where the growth curve starts. The default, 0, starts it at birth."),
        (-20, 0.99, 0.01),
        default=0,
        symbol="t0",
    ),
    form_field(
        "asymptotic_length",
        N_("Greatest average length"),
        N_("In cm. Unless you give other lengths, the default, 100, changes no result."),
        (0.1, 10_000, 0.1),
        default=100,
        symbol="L∞",
    ),
    form_field(
        "weight_coefficient",
        N_("Weight at a length of 1 cm"),
        N_("In kg. It only scales the number of fish, so the default changes no result."),
        (1e-15, 100, 1e-6),
        default=1e-5,
        symbol="a",
    ),
    form_field(
        "weight_exponent",
        N_("Power of length that gives weight"),
        N_("The default, 3, is that of a fish which keeps its shape as it grows."),
        (1, 5, 0.01),
        default=3,
        symbol="b",
    ),
)

# What may be known of the history. The last three are fitted when they are left empty.
HISTORY = (
    form_field(
        "initial_depletion",
        N_("Stock size in the first year, % of unfished"),
        N_("By default the catches go back to the start of fishing, so the stock starts unfished."),
        (0.01, 2, 0.01),
        default=1,
        unit="%",
    ),
    form_field(
        "depletion",
        N_("Stock size in the last year, % of unfished"),
        N_("Leave it empty to fit it. It is needed when there is no index."),
        (0.01, 2, 0.01),
        unit="%",
    ),
    form_field(
        "b0",
        N_("Unfished spawning biomass"),
        N_("Of both sexes, in the unit of the catch. Leave it empty to fit it."),
        (1e-6, 1e12, 1),
        symbol="B0",
        unit="stock",
    ),
    form_field(
        "process_error",
        N_("Error added to every index"),
        N_("A log-scale SD, on top of the errors in the file. Leave it empty to fit it."),
        (0, 3, 0.01),
    ),
)
FIRST_CAPTURE = form_field(
    "first_capture_length",
    N_("Length at first capture"),
    N_("Needed with a column of mean lengths, which are those of the catch above this length."),
    (0, 10_000, 0.1),
    symbol="Lc",
)
IMPORT_FORM = (*LIFE_HISTORY, *HISTORY, FIRST_CAPTURE)


def make_biology(values: Values, ogive: Sequence[float] = ()) -> Biology:
    """The biology that the form's completed `values` describe.

    `ogive` is the share that is mature at each age from 1, where a file lists it.
    """
    length, rate = values["asymptotic_length"], values["growth_rate"]
    return Biology(
        max_age=int(values["max_age"]),
        natural_mortality=values["natural_mortality"],
        recruitment_sd=values["recruitment_sd"],
        growth=Growth(
            asymptotic_length=length,
            length_at_age_1=-length * math.expm1(-rate * (1 - values["age_at_zero_length"])),
            rate=rate,
            weight_coefficient=values["weight_coefficient"],
            weight_exponent=values["weight_exponent"],
        ),
        maturity=Maturity(
            age_50=values["maturity_50"],
            steepness=LOGIT_95 / math.log(values["maturity_95"] / values["maturity_50"]),
            at_age=tuple(ogive),
        ),
    )


def logistic_selectivity(growth: Growth, age_50: float, age_95: float) -> DoubleLogistic:
    """The gear that catches 50% and 95% of fish at the lengths of these ages, and all beyond."""
    half, slope = logistic_rise(growth, np.array(age_50), np.array(age_95))
    return DoubleLogistic(
        rise_length=float(half), rise_slope=float(slope), dome_width=0, fall_slope=0
    )


def logistic_rise(growth: Growth, age_50: Array, age_95: Array) -> tuple[Array, Array]:
    """The length at 50% (cm) and the slope (per cm) of that curve, for arrays of ages."""
    half = growth.length(age_50)
    return half, LOGIT_95 / (growth.length(age_95) - half + 1e-9 * growth.asymptotic_length)


def ages_at_50_and_95(shares: Sequence[float]) -> tuple[float, float]:
    """Where a curve, given for each age from 1, first reaches 50% and 95% of its peak."""
    rising = np.maximum.accumulate([0, *shares]) / max(shares)

    def reached(share: float) -> float:
        age = int(np.argmax(rising >= share))
        return float(age - (rising[age] - share) / (rising[age] - rising[age - 1]))

    return reached(0.5), reached(0.95)
