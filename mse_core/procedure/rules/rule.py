"""What a harvest control rule is, and the ramp that most of them share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from mse_core.assessment.estimate import ControlPoints, Estimate, StockState
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Parameter, Values

Locator: TypeAlias = Callable[[Values, StockState], ControlPoints]


@dataclass(frozen=True)
class RuleShape:
    """How to draw a rule.

    Attributes:
        rate: The rule's rate at each status, given the values from `drawn_values`.
        height: The parameter whose slider sets the top of the rate's axis.
        corners: The parameters at whose values the line bends.
        status_label: Left empty, this and `status_unit` are the indicator's.
    """

    rate_label: str
    rate_unit: str
    rate: Callable[[Values, Array], Array]
    height: str
    corners: tuple[str, ...] = ()
    status_label: str = ""
    status_unit: str = "%"


@dataclass(frozen=True)
class Rule:
    """Turns an estimate of the stock into advice on the catch.

    Attributes:
        advise: From the values, the estimate and last year's limit, gives a catch in the stock's
            unit for each replicate.
        parameters: The main one comes first. `minor` ones are listed after the indicator's.
        ordered: Pairs of parameters of which the first must be the smaller.
        control_points: Finds them from the estimate's `state`, which the indicator must give.
    """

    advise: Callable[[Values, Estimate, Array], Array]
    parameters: tuple[Parameter, ...] = ()
    shape: RuleShape | None = None
    ordered: tuple[tuple[str, str], ...] = ()
    control_points: Locator | None = None
    minor: tuple[Parameter, ...] = ()

    def with_control_points(self, values: Values, estimate: Estimate) -> Estimate:
        """The estimate with the rule's control points, if any, and status against their basis."""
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
