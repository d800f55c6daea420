"""Applies a procedure year after year: indicator, rule, limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.procedure.indicators import Truth, exact
from mse_core.procedure.limits import Reason, apply_limits
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock


@dataclass(frozen=True, eq=False)
class Decision:
    """By replicate: the estimate in force, the rule's raw advice, the limit and its `Reason`.

    `years_old` counts the limits that were set since the estimate was made. With `by_effort`, the
    advice and the limit are shares of today's effort, and not catches.
    """

    estimate: Estimate
    advice: Array
    limit: Array
    reason: Array
    years_old: int = 0
    by_effort: bool = False


class Manager:
    """Sets one limit a year, starting from the last historical catch."""

    def __init__(self, stock: Stock, procedure: Procedure, replicates: int) -> None:
        self._indicator, self._rule = procedure.kind.indicator, procedure.kind.rule
        self._values = procedure.values
        self._agreed = self._values.get("agreed") or ()
        self._lag = int(self._values.get("lag", 0))
        self._last_historical_year = stock.last_year
        self._year = 0
        estimator = None if procedure.sees_truth else self._indicator.from_data
        self._estimator = estimator(assumptions_of(stock), self._values) if estimator else None
        none, start = np.zeros(replicates), np.full(replicates, stock.last_catch)
        self._last = Decision(exact(none, none), start, start, none)

    def decide(self, observations: Observations, truth: Callable[[int], Truth]) -> Decision:
        """The next year's limit. Only an indicator that reads the truth calls `truth(year)`."""
        data_year = self._last_historical_year + self._year
        self._year += 1
        last, own_year = self._last, self._year - len(self._agreed)
        if own_year < 1:
            return self._hold(np.full_like(last.limit, self._agreed[self._year - 1]), Reason.AGREED)
        if (own_year - 1) % self._values.get("interval", 1):
            return self._hold(last.limit, Reason.NO_ASSESSMENT)

        estimate = last.estimate
        if self._estimator:
            estimate = self._estimator(observations.through(data_year, self._lag))
        elif self._indicator.from_truth:
            estimate = self._indicator.from_truth(self._values, truth(data_year - self._lag))
        estimate = self._rule.with_control_points(self._values, estimate)
        advice = self._rule.advise(self._values, estimate, last.limit)
        usable = estimate.converged & np.isfinite(advice)
        advice = np.where(usable, np.maximum(advice, 0), last.limit)
        limit, reason = apply_limits(advice, last.limit, self._year, self._values)
        reason[~usable] = Reason.FAILED_FIT.value
        self._last = Decision(estimate, advice, limit, reason)
        return self._last

    def _hold(self, limit: Array, reason: Reason) -> Decision:
        last, reasons = self._last, np.full(limit.shape, reason)
        self._last = Decision(last.estimate, limit, limit, reasons, last.years_old + 1)
        return self._last


def first_decision(stock: Stock, procedure: Procedure) -> Decision:
    """What a procedure decides today, on the real data."""

    def no_truth(_year: int) -> Truth:
        raise InputError(
            "Procedure {kind} needs the true stock, which real data do not give. "
            "Simulate it with a scenario instead.",
            kind=procedure.kind.name,
        )

    return Manager(stock, procedure, 1).decide(Observations.of(stock), no_truth)
