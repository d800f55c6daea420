"""Applies a procedure year after year: indicator, rule, limits."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Observations, assumptions_of
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.procedure.indicators import Truth, exact
from mse_core.procedure.limits import Reason, apply_limits, within_bounds
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock
from mse_core.stock.lengths import NO_LENGTH_DATA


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
    """Sets one limit a year, starting from the procedure's `first_quota`, or today's effort."""

    def __init__(self, stock: Stock, procedure: Procedure, replicates: int) -> None:
        self._indicator, self._rule = procedure.kind.indicator, procedure.kind.rule
        self._values, self._limits, self._lag = procedure.values, procedure.limits, procedure.lag
        self._agreed = self._limits.get("agreed") or ()
        self._last_historical_year = stock.last_year
        self._year = self._decisions = 0
        estimator = None if procedure.sees_truth else self._indicator.from_data
        self._estimator = estimator(assumptions_of(stock), self._values) if estimator else None
        none, start = np.zeros(replicates), np.full(replicates, procedure.first_quota(stock))
        unread = replace(exact(none, none), readings=(none,) * len(self._rule.also_reads))
        self._last = Decision(unread, start, start, none)

    def decide(self, observations: Observations, truth: Callable[[int], Truth]) -> Decision:
        """The next year's limit. Only an indicator that reads the truth calls `truth(year)`."""
        data_year, lag = self._last_historical_year + self._year, self._lag(self._year)
        self._year += 1
        last, own_year, rule = self._last, self._year - len(self._agreed), self._rule
        if own_year < 1:
            return self._hold(np.full_like(last.limit, self._agreed[self._year - 1]), Reason.AGREED)
        if (own_year - 1) % self._limits.get("interval", 1):
            return self._aged() if rule.ageing else self._hold(last.limit, Reason.NO_ASSESSMENT)

        estimate, before = last.estimate, last.limit
        if rule.sets_effort and not last.by_effort:
            before = np.ones_like(before)
        if self._estimator:
            estimate = self._estimator(observations.through(data_year, lag))
        elif self._indicator.from_truth:
            estimate = self._indicator.from_truth(self._values, truth(data_year - lag))
        estimate = rule.reading(self._values, estimate)
        advice = rule.advise(self._values, estimate, before)
        usable = estimate.converged & np.isfinite(advice)
        advice = np.where(usable, np.maximum(advice, 0), before)
        status = estimate.status
        if rule.waiver_reads and self._limits.get("waive_below") is not None:
            status = rule.waiver_reads(estimate)
        self._decisions += 1
        limit, reason = apply_limits(
            advice, before, status, self._limits, self._year, self._decisions
        )
        reason[~usable] = Reason.FAILED_FIT.value
        self._last = Decision(estimate, advice, limit, reason, by_effort=rule.sets_effort)
        return self._last

    def _hold(self, limit: Array, reason: Reason) -> Decision:
        last, reasons = self._last, np.full(limit.shape, reason)
        self._last = Decision(
            last.estimate, limit, limit, reasons, last.years_old + 1, last.by_effort
        )
        return self._last

    def _aged(self) -> Decision:
        """Between assessments, the limit follows the rule's buffer. After a failed one it holds."""
        last, ageing = self._last, self._rule.ageing
        assert ageing
        before, now = (ageing(self._values, last.years_old + older) for older in (0, 1))
        advice = last.limit * np.where(last.estimate.converged, now / before, 1)
        reason = np.where(advice < last.limit, Reason.OLDER_ASSESSMENT, Reason.NO_ASSESSMENT)
        limit = within_bounds(advice, self._limits, reason)
        self._last = Decision(last.estimate, advice, limit, reason, last.years_old + 1)
        return self._last


def lacks_lengths(stock: Stock, procedure: Procedure) -> bool:
    """Whether its rule reads mean lengths, of which the stock has only simulated ones."""
    kind = procedure.kind
    return kind.indicator.uses_lengths and not kind.own and not any(stock.lengths.values or ())


def first_decision(stock: Stock, procedure: Procedure) -> Decision:
    """What a procedure decides today, on the real data."""

    def no_truth(_year: int) -> Truth:
        raise InputError(
            "Procedure {kind} needs the true stock, which real data do not give. "
            "Simulate it with a scenario instead.",
            kind=procedure.kind.name,
        )

    if lacks_lengths(stock, procedure):
        raise InputError(NO_LENGTH_DATA)
    return Manager(stock, procedure, 1).decide(Observations.of(stock), no_truth)
