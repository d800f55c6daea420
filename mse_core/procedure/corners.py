"""A rule's control points as plain numbers, for drawing it (Forrest et al. 2018, Figure 3)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from mse_core.assessment.estimate import Estimate, StockState
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.messages import InputError
from mse_core.operating.model import operating_model
from mse_core.parameter import Values
from mse_core.procedure.levers import regulations
from mse_core.procedure.procedure import Procedure
from mse_core.procedure.true_state import true_state
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True)
class Corners:
    """One set of `ControlPoints`: spawning biomasses in the stock's unit, and F per year."""

    basis: float
    cutoff: float
    upper: float
    rate: float


def true_corners(stock: Stock, scenario: Scenario, procedure: Procedure) -> Corners:
    """Where the rule would act if its assessment were exactly right about a scenario."""
    model = operating_model(stock, scenario)
    rules = regulations(stock, procedure.values)
    return _corners(procedure, true_state([model], [model.numbers[-1]], rules))


def fitted_corners(stock: Stock, procedure: Procedure) -> Corners | None:
    """Where the full assessment of the real data puts them, or None if there is no such fit."""
    if not stock.has_history:
        return None
    estimate = _real_fit(stock, int(procedure.values.get("lag", 0)))
    assert estimate.state is not None
    return _corners(procedure, estimate.state) if estimate.converged[0] else None


def drawn_values(
    stock: Stock,
    procedure: Procedure,
    fit: Callable[[Stock, Procedure], Corners | None] = fitted_corners,
) -> Values:
    """Any procedure's values, as its `RuleShape` needs them.

    The historical rule sets its cutoff by a past low, but measures status by the usual size.
    The real-data fit gives the ratio of the two, or else the first scenario does.
    """
    if "cutoff_from" not in procedure.values:
        return procedure.values
    fitted = fit(stock, procedure) if procedure.fits_model else None
    corners = fitted or true_corners(stock, stock.scenarios[0], procedure)
    return {**procedure.values, "cutoff": corners.cutoff / corners.basis}


@lru_cache(maxsize=16)
def _real_fit(stock: Stock, lag: int) -> Estimate:
    known = assumptions_of(stock)
    return ScaAssessment(known)(known.real_data(lag))


def _corners(procedure: Procedure, state: StockState) -> Corners:
    if (locate := procedure.kind.control_points) is None:
        raise InputError("Procedure {kind} has no control points.", kind=procedure.kind.name)
    points = locate(procedure.values, state)
    return Corners(**{name: float(values[0]) for name, values in vars(points).items()})
