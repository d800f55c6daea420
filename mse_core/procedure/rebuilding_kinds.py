"""The harvest strategies of a rebuilding analysis (Hamel 2005, section 2.4).

They see the true stock, as the rebuilding program does.
"""

from dataclasses import replace

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.kind import Kind, RuleShape, Truth
from mse_core.procedure.reference_kinds import SPR as ESTIMATED_SPR
from mse_core.procedure.rules import linear_ramp
from mse_core.stock.description import Stock

SPR = replace(ESTIMATED_SPR, default=0.5, bounds=(0.05, 1), slider=(0.2, 1, 0.001))
UPPER = Parameter(
    "upper",
    N_("Start to cut back below"),
    N_("True stock size, as a share of the unfished size."),
    default=0.4,
    bounds=(0, 2),
    short=N_("cut back below"),
    unit="%",
)
CUTOFF = replace(
    UPPER, name="cutoff", label=N_("Close the fishery below"), default=0.1, short=N_("cutoff")
)
# The manager gives out agreed quotas before it asks any rule.
CATCHES = Parameter(
    "agreed",
    N_("Quota in each year"),
    N_("With a slash between them: 450/460/475. The last one holds from then on."),
    default=None,
    short=N_("quotas"),
    unit="stock",
    form="series",
    optional=True,
)


def _true_stock(_values: Values, truth: Truth) -> Estimate:
    picture = truth.picture()
    status = picture.spawning / picture.b0
    certain = np.ones(len(status), dtype=bool)
    return Estimate(picture.exploitable, np.zeros_like(status), status, certain, picture=picture)


def _catch_at_spr(values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    assert estimate.picture is not None
    rate, _ = estimate.picture.at_spr(values["spr"])
    return estimate.picture.catch_at(rate)


def _share_of_abc(values: Values, status: Array) -> Array:
    return linear_ramp(status, values["cutoff"], values["upper"])


def _forty_ten(values: Values, estimate: Estimate, last_limit: Array) -> Array:
    """Catch = ABC x (S / B0 - 0.1) / 0.3, and never more than the ABC."""
    abc = _catch_at_spr(values, estimate, last_limit)
    limit: Array = abc * _share_of_abc(values, estimate.status)
    return limit


def _abc_rate(stock: Stock) -> Values:
    return {"spr": stock.rebuilding.limit_spr}


def _check_catches(_stock: Stock, values: Values) -> None:
    if not values["agreed"]:
        raise InputError("Give the quotas, as in catch-series:agreed=450/460/475.")


CONSTANT_SPR = Kind(
    "constant-spr",
    N_("Constant SPR"),
    N_("Fishes at one rate, knowing the true size of the stock. At 50% it is the ABC rule."),
    (SPR,),
    _catch_at_spr,
    oracle=_true_stock,
    suggest=_abc_rate,
)
FORTY_TEN = Kind(
    "forty-ten",
    N_("40-10 rule"),
    N_(
        "Takes the highest acceptable catch (ABC) above 40% of unfished, less below that, and "
        "none below 10%. It knows the true size of the stock."
    ),
    (SPR, UPPER, CUTOFF),
    _forty_ten,
    oracle=_true_stock,
    shape=RuleShape(
        N_("True stock, % of unfished"), "%", N_("Share of the ABC"), "%", _share_of_abc
    ),
    ordered=(("cutoff", "upper"),),
    suggest=_abc_rate,
)
CATCH_SERIES = Kind(
    "catch-series",
    N_("Planned catches"),
    N_("A quota set ahead for each year, whatever happens to the stock."),
    (CATCHES,),
    lambda _values, _estimate, last_limit: last_limit,
    suggest=lambda stock: {"agreed": (stock.last_catch,)},
    check=_check_catches,
)
REBUILDING_KINDS = (CONSTANT_SPR, FORTY_TEN, CATCH_SERIES)
