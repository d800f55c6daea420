"""What a harvest control rule is, and the ramp that most of them share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from mse_core.assessment.estimate import ControlPoints, Estimate, StockState
from mse_core.messages import InputError, Worded
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Parameter, Values
from mse_core.procedure.parts.setting import Scale
from mse_core.stock.description import Stock

Locator: TypeAlias = Callable[[Values, StockState], ControlPoints]


@dataclass(frozen=True)
class RuleShape:
    """How to draw a rule.

    Attributes:
        rate: The rule's rate at each status, given the values from `drawn_values`.
        height: The parameter whose slider sets the top of the rate's axis, if any does.
        corners: The parameters at whose values the line bends.
        status_label: Left empty, this and `status_unit` are the indicator's.
        bends: Every status at which the line bends or steps, where some are not `corners`.
    """

    rate_label: str
    rate_unit: str
    rate: Callable[[Values, Array], Array]
    height: str
    corners: tuple[str, ...] = ()
    status_label: str = ""
    status_unit: str = "%"
    bends: Callable[[Values], list[float]] | None = None

    def bends_at(self, values: Values) -> list[float]:
        """The statuses at which the line bends or steps."""
        return self.bends(values) if self.bends else [values[name] for name in self.corners]


@dataclass(frozen=True)
class Rule:
    """Turns an estimate of the stock into advice on the catch.

    Attributes:
        advise: From the values, the estimate and last year's limit, gives a catch in the stock's
            unit for each replicate.
        parameters: The main one comes first. `minor` ones are listed after the indicator's.
        ordered: Pairs of parameters of which the first must be the smaller.
        control_points: Finds them from the estimate's `state`, which the indicator must give.
        read: Gives the estimate the rule's own status, on `status_scale`, and its `readings`, whose
            labels and units are `also_reads`.
        waiver_reads: What `waive_below` is compared with, if not the status.
        words: Sentences that say what `advise` does.
        lacks: Why a stock's data are too few for it, if they are.
        ageing: A multiplier in the advice that changes with the years since the assessment.
        sets_effort: The advice is a share of today's effort, and not a catch.
        compounds: The advice is a multiple of the last limit.
    """

    advise: Callable[[Values, Estimate, Array], Array]
    parameters: tuple[Parameter, ...] = ()
    shape: RuleShape | None = None
    ordered: tuple[tuple[str, str], ...] = ()
    control_points: Locator | None = None
    minor: tuple[Parameter, ...] = ()
    read: Callable[[Values, Estimate], Estimate] | None = None
    status_scale: Scale | None = None
    also_reads: tuple[tuple[str, str], ...] = ()
    waiver_reads: Callable[[Estimate], Array] | None = None
    words: Callable[[Values, Stock], list[Worded]] | None = None
    lacks: Callable[[Values, Stock], InputError | None] | None = None
    ageing: Callable[[Values, int], float] | None = None
    sets_effort: bool = False
    compounds: bool = False

    def reading(self, values: Values, estimate: Estimate) -> Estimate:
        """The estimate as the rule reads it: with its own status, and any control points."""
        if self.read:
            return self.read(values, estimate)
        if self.control_points is None:
            return estimate
        assert estimate.state is not None
        points = self.control_points(values, estimate.state)
        # A stock that is thought unable to persist at the rule's F has no basis to be measured by.
        status = np.where(estimate.converged, ratio(estimate.state.spawning, points.basis), 0)
        return replace(estimate, control=points, status=status)


def linear_ramp(status: Array, low: float | Array, high: float | Array) -> Array:
    """The share of the full rate: 0 below `low`, 1 from `high`, and straight between.

    Cox et al. (2010), eq. 3. Where `high` is not above `low`, it steps from 0 to 1 at `low`.
    """
    width = np.asarray(high - low)
    return np.where(width > 0, np.clip(ratio(status - low, width), 0, 1), status > low)
