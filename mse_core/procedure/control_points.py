"""The control points of Forrest et al. (2018), section 2.2.4, and the rule that uses them."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from mse_core.assessment.estimate import ControlPoints, Estimate, Estimator, StockState
from mse_core.assessment.observations import Assumptions
from mse_core.assessment.statistical_catch_at_age.fit import FullAssessment
from mse_core.numerics.arrays import Array, ratio
from mse_core.parameter import Values
from mse_core.procedure.kind import Truth
from mse_core.procedure.rules import linear_ramp

Locator: TypeAlias = Callable[[Values, StockState], ControlPoints]


def msy_points(values: Values, stock: StockState) -> ControlPoints:
    return _multiples(values, *stock.at_msy())


def spr_points(values: Values, stock: StockState) -> ControlPoints:
    return _multiples(values, *stock.at_spr(values["spr"]))


def historical_points(values: Values, stock: StockState) -> ControlPoints:
    """The upper point rests on a mean of past biomass, and the cutoff on a past low."""
    usual = stock.past_spawning[_years(values, "upper", stock)].mean(axis=0)
    lowest = stock.past_spawning[_years(values, "cutoff", stock)].min(axis=0)
    points = _multiples(values, _past_rate(values, stock), usual)
    return replace(points, cutoff=values["cutoff"] * lowest)


def b0_fmsy_points(values: Values, stock: StockState) -> ControlPoints:
    return _multiples(values, stock.at_msy()[0], stock.b0)


def b0_fhist_points(values: Values, stock: StockState) -> ControlPoints:
    return _multiples(values, _past_rate(values, stock), stock.b0)


def _multiples(values: Values, rate: Array, biomass: Array) -> ControlPoints:
    return ControlPoints(
        basis=biomass,
        cutoff=values["cutoff"] * biomass,
        upper=values["upper"] * biomass,
        rate=values["removal_rate"] * rate,
    )


def _past_rate(values: Values, stock: StockState) -> Array:
    rate: Array = stock.past_fishing[_years(values, "rate", stock)].mean(axis=0)
    return rate


def _years(values: Values, use: str, stock: StockState) -> slice:
    first, last = (int(values[f"{use}_{end}"]) - stock.first_year for end in ("from", "to"))
    return slice(first, last + 1)


def with_control_points(locate: Locator, values: Values, estimate: Estimate) -> Estimate:
    """The estimate with its control points, and its status against their basis."""
    assert estimate.picture is not None
    points = locate(values, estimate.picture)
    # A stock that is thought unable to persist at the rule's F has no basis to be measured by.
    status = np.where(estimate.converged, ratio(estimate.picture.spawning, points.basis), 0)
    return replace(estimate, control=points, status=status)


def from_data(locate: Locator, assumptions: Assumptions, values: Values) -> Estimator:
    """The full assessment, with the control points that follow from its estimates."""
    assess = FullAssessment(assumptions)
    return lambda observations: with_control_points(locate, values, assess(observations))


def from_truth(locate: Locator, values: Values, truth: Truth) -> Estimate:
    """The true stock and control points. A shortcut misjudges the stock's present size."""
    true = picture = truth.picture()
    if values["assessment"] == "shortcut":
        factor = _misjudgement(values, truth.shocks())
        picture = replace(
            true,
            spawning=factor * true.spawning,
            exploitable=factor * true.exploitable,
            catch_at=lambda rate: factor * true.catch_at(rate),
        )
    none = np.zeros_like(picture.spawning)
    estimate = Estimate(picture.exploitable, none, none, none == 0, picture=picture)
    return with_control_points(locate, values, estimate)


def _misjudgement(values: Values, shocks: Array) -> Array:
    """(1 + bias) exp(e - sd^2 / 2), where e is a stationary first-order autoregression."""
    sd, persistence = values["error"], values["persistence"]
    error = shocks[0]
    for shock in shocks[1:]:
        error = persistence * error + np.sqrt(1 - persistence**2) * shock
    factor: Array = (1 + values["bias"]) * np.exp(sd * error - 0.5 * sd**2)
    return factor


def ramped_limit(_values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """The catch at an F that rises in a straight line from the cutoff to the upper point."""
    stock, points = estimate.picture, estimate.control
    assert stock is not None and points is not None
    return stock.catch_at(points.rate * linear_ramp(stock.spawning, points.cutoff, points.upper))
