"""Finds the recruitment history that best explains the data under a scenario."""

from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from mse_core.arrays import Array
from mse_core.conditioning.likelihood import history_fit
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_COMPLEX_STEP = 1e-30
_MAX_DEVIATION = 6.0


def condition(stock: Stock, scenario: Scenario) -> Scenario:
    """The scenario with its deviations fitted, holding h, B0 and final depletion fixed."""
    if stock.biology.recruitment_sd == 0:
        raise InputError("Recruitment cannot be fitted while recruitment_sd is 0.")
    count = len(stock.years) - 1

    @lru_cache(maxsize=1)
    def evaluate(point: bytes) -> tuple[Array, Array]:
        # Each "replicate" nudges one deviation along the imaginary axis: an exact gradient.
        nudged = np.frombuffer(point)[:, np.newaxis] + 1j * _COMPLEX_STEP * np.eye(count)
        fit = history_fit(stock, scenario, nudged)
        values = np.array([fit.objective, np.log(fit.depletion / scenario.depletion)])
        return values[:, 0].real, values.imag / _COMPLEX_STEP

    result = minimize(
        lambda x: evaluate(x.tobytes())[0][0],
        np.zeros(count),
        jac=lambda x: evaluate(x.tobytes())[1][0].copy(),
        method="SLSQP",
        bounds=[(-_MAX_DEVIATION, _MAX_DEVIATION)] * count,
        constraints={
            "type": "eq",
            "fun": lambda x: evaluate(x.tobytes())[0][1],
            "jac": lambda x: evaluate(x.tobytes())[1][1].copy(),
        },
        options={"ftol": 1e-11, "maxiter": 400},
    )
    fit = history_fit(stock, scenario, result.x[:, np.newaxis])
    if not result.success or fit.shortfall[0] > 1e-6:
        raise InputError(
            "No history of recruitment lets scenario {name} supply the recorded catches and "
            "end at {percent}% of unfished. Try values nearer to those of another scenario.",
            name=scenario.name,
            percent=f"{100 * scenario.depletion:g}",
        )
    return scenario.replace(deviations=tuple(result.x.round(6).tolist()))
