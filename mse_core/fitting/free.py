"""Fits a stock of unknown size and status, with its selectivity and the weights of its data."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.fitting.fit import NEUTRAL_DEPLETION, ROUGH, set_up, solve_free, solve_held
from mse_core.fitting.problem import HistoryProblem
from mse_core.fitting.weights import reweighted
from mse_core.formats.form import logistic_selectivity
from mse_core.numerics.least_squares import SIGNIFICANT, Check, Solution, slopes
from mse_core.numerics.rounding import significant
from mse_core.stock.description import Stock
from mse_core.stock.fitting import Prior
from mse_core.stock.scenario import Scenario

_REWEIGHTINGS = 4
_LARGER = 3
# The log-scale SD with which a given depletion is held in rough fits
_LOOSE_HOLD = 0.05
# How well natural mortality is taken to be known, as in the full assessment's prior
_MORTALITY_CV = 0.2


@dataclass(frozen=True)
class DraftStock:
    """A stock with all its data in place, and what is yet to be fitted.

    `gears` holds first guesses at the ages of 50% and 95% selectivity, for the gears to be
    fitted, and `labels` each gear's own name. `tuned` names the indices whose process error is
    to be fitted.
    """

    stock: Stock
    gears: dict[str, tuple[float, float]]
    labels: dict[str, str]
    tuned: set[str]


@dataclass(frozen=True, eq=False)
class FreeFit:
    """`stock` has the fitted gears and weights. SDs are on the log scale, and 0 if held.

    `rival_mortality` is the M of a far larger stock that fits about as well, if there is one.
    """

    stock: Stock
    scenario: Scenario
    gear_ages: dict[str, tuple[float, float]]
    b0_sd: float
    depletion_sd: float
    rival_mortality: float | None
    converged: bool


@np.errstate(all="ignore")
def fit_freely(draft: DraftStock, *, hold_depletion: bool, check: Check) -> FreeFit:
    """Fit the draft's first scenario, reweighting the data between fits (Francis 2011).

    Steepness and natural mortality are held, and with `hold_depletion` so is the present size.
    """
    stock, scenario = draft.stock, draft.stock.scenarios[0]
    aim = scenario.depletion if hold_depletion else NEUTRAL_DEPLETION
    slack = _LOOSE_HOLD if hold_depletion else None
    problem = replace(set_up(stock, scenario, aim)[0], gears=draft.gears, slack=slack)
    x = problem.prior_means
    for _ in range(_REWEIGHTINGS):
        solution = problem.solve(problem.starts(x), ROUGH, check)
        x = solution.x
        if np.isfinite(solution.objective):
            weighted = reweighted(problem, solution, draft.tuned)
            problem = replace(problem.ramped(solution), stock=weighted)
    if hold_depletion:
        problem, solution = solve_held(problem, [x], 1e-5, check)
    else:
        solution = problem.solve(problem.starts(x), 1e-5, check)

    x, count = solution.x, len(problem.centres)
    status = slopes(lambda points: np.log(problem.history(points).depletion), x, check)
    ages = {name: (float(a), float(b)) for name, (a, b) in problem.gear_ages(x).items()}
    fitted = {name: logistic_selectivity(stock.biology.growth_curve, *ages[name]) for name in ages}
    return FreeFit(
        stock=problem.stock.replace(gears=stock.gears | fitted),
        scenario=problem.scenario_at(x, aim if hold_depletion else problem.depletion(x)),
        gear_ages=ages,
        b0_sd=float(np.sqrt(solution.covariance[count, count])) if scenario.fit_b0 else 0,
        depletion_sd=0 if hold_depletion else float(status @ solution.covariance @ status) ** 0.5,
        rival_mortality=_rival_mortality(problem, solution, check) if scenario.fit_b0 else None,
        converged=solution.converged,
    )


@np.errstate(all="ignore")
def with_fitted_depletion(stock: Stock, scenario: Scenario, check: Check) -> Scenario:
    """The scenario at the present size that fits best, with the weights of the data held."""
    problem, guesses = set_up(stock, scenario, NEUTRAL_DEPLETION)
    problem, solution = solve_free(problem, guesses, 1e-5, check)
    return problem.scenario_at(solution.x, significant(problem.depletion(solution.x)))


def _rival_mortality(problem: HistoryProblem, solution: Solution, check: Check) -> float | None:
    """Catches bound a stock's size from below. The question is whether anything does from above.

    Ages tell only total mortality, Z = M + F. With M held they would seem to fix F, and so the
    size, so M is set free under a prior for this comparison.
    """
    scenario, x, size = problem.scenario, solution.x, len(problem.centres)
    held = problem.stock.biology_of(scenario).natural_mortality
    if "natural_mortality" not in scenario.priors:
        x = np.insert(x, size + 1 + len(scenario.priors), 0)
        prior = Prior(mean=held, sd=_MORTALITY_CV * held)
        scenario = scenario.replace(priors=scenario.priors | {"natural_mortality": prior})
    same = replace(problem, scenario=scenario, slack=problem.slack and _LOOSE_HOLD)
    larger = replace(same, scenario=scenario.replace(b0=_LARGER * same.b0(x), fit_b0=False))
    rival = larger.solve(larger.starts(np.delete(x, size)), ROUGH, check)
    best = problem.without_size_prior(solution)
    if rival.objective - best <= SIGNIFICANT:
        # The best fit is owed the same freedom, which can only widen the gap.
        best = min(best, same.without_size_prior(same.solve(same.starts(x), ROUGH, check)))
    if rival.objective - best > SIGNIFICANT:
        return None
    return larger.with_estimates(rival.x).natural_mortality
