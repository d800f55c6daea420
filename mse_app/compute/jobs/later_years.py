"""The simulation against which later years are checked."""

from collections.abc import Sequence

from mse_app.compute.jobs.simulation import Simulation
from mse_core.advice.reality_check import trial_of
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears
from mse_core.stock.scenario import Scenario


def under_real_catches(
    stock: Stock, scenarios: Sequence[Scenario], later: LaterYears, replicates: int, seed: int
) -> Simulation:
    """It depends on the catches alone, so another index value or range simulates nothing."""
    return Simulation.of(trial_of(stock, scenarios, later), replicates, seed)
