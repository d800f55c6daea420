"""A procedure applied to the real data: next year's catch limit, and the doubts about it."""

from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.procedure import history
from mse_core.procedure.account import procedure_doubts
from mse_core.procedure.limits import Reason
from mse_core.procedure.manager import first_decision
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, warning

_NO_QUOTA = (
    "This procedure sets effort, and no quota. Its advice and catch_limit are only the last catch "
    "times that effort."
)


def advice_today(stock: Stock, procedure: str) -> tuple[dict[str, float], list[Note]]:
    """The figures of next year's decision by name, and the warnings that go with them.

    `biomass`, `advice` and `catch_limit` are in the stock's unit. A failed fit is an `InputError`.
    """
    parsed = parse_procedure(stock, procedure)
    decided = first_decision(stock, parsed)
    if decided.reason[0] == Reason.FAILED_FIT:
        raise InputError(
            "The assessment of '{procedure}' failed on the real data, so it would keep last "
            "year's catch as the limit.",
            procedure=procedure,
        )
    found: dict[str, Array] = {}
    estimate = decided.estimate
    if decided.reason[0] != Reason.AGREED:
        if parsed.kind.indicator.fits_model:
            found |= {"biomass": estimate.biomass, "cv": estimate.cv}
        if parsed.kind.feedback:
            found["status"] = estimate.status
    notes, catch = list(procedure_doubts(stock, parsed)), 1.0
    if decided.by_effort:
        found["effort"], catches = decided.limit, history.catches(stock)
        catch = float(catches[catches > 0][-1]) if catches.any() else 0
        notes.append(warning(_NO_QUOTA))
    found |= {"advice": catch * decided.advice, "catch_limit": catch * decided.limit}
    return {name: float(values[0]) for name, values in found.items()}, notes
