"""Fits a stock of unknown size and status, with its selectivity and the weights of its data."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.conditioning.fit import NEUTRAL_DEPLETION, ROUGH, set_up, solve_free, solve_held
from mse_core.conditioning.problem import Problem
from mse_core.conditioning.solver import SIGNIFICANT, Check, Solution, minimise, slopes
from mse_core.conditioning.weights import reweighted
from mse_core.stock.description import Stock
from mse_core.stock.life_history import logistic_gear
from mse_core.stock.scenario import Scenario

_REWEIGHTINGS = 4
_LARGER = 3


@dataclass(frozen=True, eq=False)
class FreeFit:
    """`stock` has the fitted gears and weights. SDs are on the log scale, and 0 if held."""

    stock: Stock
    scenario: Scenario
    gear_ages: dict[str, tuple[float, float]]
    b0_sd: float
    depletion_sd: float
    size_determined: bool
    converged: bool


@np.errstate(all="ignore")
def fit_freely(
    stock: Stock,
    scenario: Scenario,
    gears: dict[str, tuple[float, float]],
    tuned: set[str],
    *,
    hold_depletion: bool,
    check: Check,
) -> FreeFit:
    """`gears` are to be fitted, from these ages at 50% and 95%, and so are the process errors of
    the `tuned` indices. Steepness and natural mortality are held.
    """
    aim = scenario.depletion if hold_depletion else NEUTRAL_DEPLETION
    problem = replace(set_up(stock, scenario, aim)[0], gears=gears)
    if hold_depletion:
        problem = replace(problem, slack=0.05)
    x = problem.prior_means
    for _ in range(_REWEIGHTINGS):
        solution = minimise(problem, problem.starts(x), ROUGH, check)
        x = solution.x
        if np.isfinite(solution.objective):
            problem = replace(problem.ramped(solution), stock=reweighted(problem, solution, tuned))
    if hold_depletion:
        problem, solution = solve_held(problem, [x], 1e-5, check)
    else:
        solution = minimise(problem, problem.starts(x), 1e-5, check)

    x, count = solution.x, len(problem.centres)
    status = slopes(lambda points: np.log(problem.history(points).depletion), x, check)
    depletion = float(problem.history(x[:, np.newaxis]).depletion[0])
    ages = {name: (float(a), float(b)) for name, (a, b) in problem.gear_ages(x).items()}
    fitted = {name: logistic_gear(stock.biology.growth_curve, *pair) for name, pair in ages.items()}
    return FreeFit(
        stock=problem.stock.replace(gears=stock.gears | fitted),
        scenario=scenario.replace(
            b0=problem.b0(x),
            depletion=aim if hold_depletion else float(np.clip(np.nan_to_num(depletion), 1e-3, 2)),
            deviations=x[:count].tolist(),
        ),
        gear_ages=ages,
        b0_sd=float(np.sqrt(solution.covariance[count, count])) if scenario.fit_b0 else 0,
        depletion_sd=0 if hold_depletion else float(status @ solution.covariance @ status) ** 0.5,
        size_determined=not scenario.fit_b0 or _larger_fits_worse(problem, solution, check),
        converged=solution.converged,
    )


@np.errstate(all="ignore")
def with_fitted_depletion(stock: Stock, scenario: Scenario, check: Check) -> Scenario:
    """The scenario at the present size that fits best, with the weights of the data held."""
    problem, guesses = set_up(stock, scenario, NEUTRAL_DEPLETION)
    problem, solution = solve_free(problem, guesses, 1e-5, check)
    depletion = problem.history(solution.x[:, np.newaxis]).depletion[0]
    return scenario.replace(
        b0=problem.b0(solution.x),
        depletion=float(f"{np.clip(np.nan_to_num(depletion), 1e-3, 2):.3g}"),
        deviations=solution.x[: len(problem.centres)].tolist(),
    )


def _larger_fits_worse(problem: Problem, solution: Solution, check: Check) -> bool:
    """Catches bound a stock's size from below. The question is whether anything does from above."""
    scenario = problem.scenario.replace(b0=_LARGER * problem.b0(solution.x), fit_b0=False)
    larger = replace(problem, scenario=scenario, slack=problem.slack and 0.05)
    found = minimise(
        larger, larger.starts(np.delete(solution.x, len(problem.centres))), ROUGH, check
    )
    return found.objective - problem.without_size_prior(solution) > SIGNIFICANT
