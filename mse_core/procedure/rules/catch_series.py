"""Quotas that are set ahead for each year."""

from mse_core.messages import N_, InputError
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import NO_INDICATOR
from mse_core.procedure.kind import Kind
from mse_core.procedure.rules.rule import Rule
from mse_core.stock.description import Stock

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


def _check_catches(_stock: Stock, values: Values) -> None:
    if not values["agreed"]:
        raise InputError("Give the quotas, as in catch-series:agreed=450/460/475.")


CATCH_SERIES = Kind(
    "catch-series",
    N_("Planned catches"),
    N_("A quota set ahead for each year, whatever happens to the stock."),
    NO_INDICATOR,
    Rule(lambda _values, _estimate, last_limit: last_limit, (CATCHES,)),
    suggest=lambda stock: {"agreed": (stock.last_catch,)},
    check=_check_catches,
)
