"""Finds the recruitment history that best explains the data under a scenario."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.fitting.likelihood import history_fit
from mse_core.fitting.problem import HistoryProblem, size_for
from mse_core.messages import Amount, InputError
from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import Check, Solution, no_check
from mse_core.numerics.rounding import significant
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

# A scenario that needs recruitment more than this many SDs from average is refused.
MAX_ANOMALY = 5.0
ROUGH = 0.01
# With nothing else to go on, the prior on B0 centres on the size that fishing would have halved.
NEUTRAL_DEPLETION = 0.5
# Depletion is held ever more tightly, because the tightest hold is slow from afar.
_SLACKS = (0.1, 0.005, 5e-5)
_MISS = 1e-3


@dataclass(frozen=True, eq=False)
class Fitted:
    """A scenario is `possible` if its history supplies every catch and ends at its depletion."""

    scenario: Scenario
    objective: float
    converged: bool
    possible: bool


def condition(stock: Stock, scenario: Scenario, check: Check = no_check) -> Scenario:
    """The scenario with its deviations fitted, and whatever else it says is an estimate.

    The rest of h, M, B0 and final depletion are held. A given start or a replay needs no fit.
    """
    if not scenario.is_fitted:
        return scenario
    if scenario.draws:
        raise InputError(
            "The draws of scenario {name} belong to its history, so it cannot be fitted again "
            "with other values. Stress tests still apply.",
            name=scenario.name,
        )
    fitted = fit_scenario(stock, scenario, check, tolerance=1e-10)
    held = not scenario.conditioning.fit_depletion
    if not fitted.possible or (held and is_implausible(stock, fitted, check)):
        raise InputError(
            "No believable history of recruitment lets scenario {name} supply the recorded "
            "catches and end at {percent}% of unfished. Try values nearer to those of another "
            "scenario.",
            name=scenario.name,
            percent=Amount(f"{100 * scenario.state.depletion:g}"),
        )
    if not fitted.converged:
        raise InputError(
            "The fit of scenario {name} to the history did not converge. Try values nearer to "
            "those of another scenario.",
            name=scenario.name,
        )
    return fitted.scenario


def fit_scenario(
    stock: Stock, scenario: Scenario, check: Check = no_check, tolerance: float = 1e-5
) -> Fitted:
    """Deviations that the scenario already has serve as one starting point."""
    problem, guesses = set_up(stock, scenario, scenario.state.depletion)
    free = scenario.conditioning.fit_depletion
    problem, solution = (solve_free if free else solve_held)(problem, guesses, tolerance, check)
    depletion = problem.depletion(solution.x) if free else scenario.state.depletion
    b0, scenario = scenario.stock_recruit.b0, problem.with_estimates(solution.x)
    # Short figures are kept, unless the history hangs on their last digits.
    for digits in (6, 14):
        deviations = solution.x[: len(problem.centres)].round(digits)
        if scenario.conditioning.fit_b0:
            b0 = significant(problem.b0(solution.x), digits + 1)
        scenario = scenario.replace(deviations=deviations.tolist(), b0=b0, depletion=depletion)
        with np.errstate(all="ignore"):
            fit = history_fit(stock, scenario)
            miss, shortfall = abs(fit.depletion[0] / depletion - 1), fit.shortfall[0]
        if miss < _MISS / 100:
            break
    possible = bool(miss < _MISS and shortfall < 1e-9)
    return Fitted(scenario, problem.without_size_prior(solution), solution.converged, possible)


def set_up(
    stock: Stock, scenario: Scenario, depletion: float
) -> tuple[HistoryProblem, list[Array]]:
    """The problem and guesses at its answer. A fitted B0 centres on what gives `depletion`."""
    if stock.biology_of(scenario).recruitment_sd == 0:
        raise InputError("Recruitment cannot be fitted while recruitment_sd is 0.")
    last, terms = scenario.stock_recruit, scenario.conditioning
    size = size_for(stock, scenario, depletion) if terms.fit_b0 else last.b0
    problem = HistoryProblem.of(stock, scenario.replace(b0=size))
    guesses = [problem.prior_means]
    if last.deviations is not None and len(last.deviations) == len(problem.centres):
        shift = [np.log(last.b0 / size)] * terms.fit_b0
        guesses.append(np.array([*last.deviations, *shift, *[0] * len(terms.priors)]))
    return problem, guesses


def solve_free(
    problem: HistoryProblem, guesses: list[Array], tolerance: float, check: Check
) -> tuple[HistoryProblem, Solution]:
    """Solve a problem in which the data decide the depletion."""
    for _ in range(2):
        solution = problem.solve(problem.starts(*guesses), ROUGH, check)
        problem, guesses = problem.ramped(solution), [solution.x]
    return problem, problem.solve(problem.starts(*guesses), tolerance, check)


def solve_held(
    problem: HistoryProblem, guesses: list[Array], tolerance: float, check: Check
) -> tuple[HistoryProblem, Solution]:
    """Solve a problem with the scenario's depletion held."""
    starts = problem.starts(*guesses)
    for slack in _SLACKS[:-1]:
        problem = replace(problem, slack=slack)
        solution = problem.solve(starts, ROUGH, check)
        problem = problem.ramped(solution)
        starts = problem.starts(solution.x)
    problem = replace(problem, slack=_SLACKS[-1])
    return problem, problem.solve(starts, tolerance, check)


def gain_from_refitting(stock: Stock, scenario: Scenario) -> float:
    """What one Gauss-Newton step from the scenario's deviations would add to its log-posterior."""
    problem, guesses = set_up(stock, scenario.replace(priors={}), scenario.state.depletion)
    if not scenario.conditioning.fit_depletion:
        problem = replace(problem, slack=_SLACKS[-1])
    saved = guesses[-1][:, np.newaxis]
    # With no tolerance to meet, a solution is the point itself.
    for _ in range(2):
        problem = problem.ramped(problem.solve(saved, np.inf, no_check))
    there = problem.solve(saved, np.inf, no_check)
    gradient = there.jacobian.T @ there.residuals
    return float(gradient @ there.covariance @ gradient) / 2


def recruitment_anomaly(
    stock: Stock, fitted: Fitted, check: Check = no_check, *, free_size: bool = False
) -> float:
    """How far from average, in SDs, recruitment must have been for the scenario to be true.

    The catches alone decide that, unless the data themselves show such an anomaly. With
    `free_size`, the data must also show it when a B0 that the scenario holds is set free.
    """
    scenario = fitted.scenario
    if free_size:
        problem, guesses = set_up(stock, scenario.replace(fit_b0=True), NEUTRAL_DEPLETION)
    else:
        problem, guesses = set_up(stock, scenario, scenario.state.depletion)
    starts = problem.starts(*guesses)
    for _ in range(2):
        free = problem.solve(starts, ROUGH, check)
        problem, starts = problem.ramped(free), free.x[:, np.newaxis]
    squares = 2 * (fitted.objective - problem.without_size_prior(free))
    # This comes second because heavy catches, with no data to steer by, make a slow fit.
    if not squares <= 4:
        return min(_anomaly_from_catches(stock, scenario, check), float(np.sqrt(squares)))
    return float(np.sqrt(max(squares, 0)))


def is_implausible(stock: Stock, fitted: Fitted, check: Check) -> bool:
    """Whether its `recruitment_anomaly` is over `MAX_ANOMALY`. The catches settle most cases."""
    if _level_recruitment_will_do(stock, fitted.scenario, check):
        return False
    return recruitment_anomaly(stock, fitted, check) > MAX_ANOMALY


@np.errstate(all="ignore")
def _level_recruitment_will_do(stock: Stock, scenario: Scenario, check: Check) -> bool:
    """Whether one shift of all years, or of B0, reaches the depletion within `MAX_ANOMALY`.

    A fit could only find a smaller anomaly than that, and would take many times as long.
    """
    problem, _ = set_up(stock, scenario, scenario.state.depletion)
    blind, shift, reach = replace(problem, use_data=False, slack=_SLACKS[-1]), 0.0, 1.0
    for _ in range(6):
        check()
        shifts = shift + np.linspace(-reach, reach, 21)
        objectives = np.nan_to_num(blind(blind.shifted(blind.prior_means, shifts))[1], nan=np.inf)
        if 2 * objectives.min() <= MAX_ANOMALY**2:
            return True
        shift, reach = shifts[objectives.argmin()], reach / 10
    return False


def _anomaly_from_catches(stock: Stock, scenario: Scenario, check: Check) -> float:
    """The most that `recruitment_anomaly` can be. It reads no data, so it is quicker."""
    problem, guesses = set_up(stock, scenario, scenario.state.depletion)
    blind, solution = solve_held(replace(problem, use_data=False), guesses, ROUGH, check)
    return float(np.sqrt(max(2 * blind.without_size_prior(solution), 0)))
