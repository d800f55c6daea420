"""Writes a posterior into a stock: its draws, and a central history for the charts."""

import numpy as np

from mse_core.fitting.posterior.keys import B0, CURVE, DEPLETION, MORTALITY, STEEPNESS, column_name
from mse_core.fitting.posterior.problem import Posterior, PosteriorProblem
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, Columns
from mse_core.numerics.rounding import significant
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import replay
from mse_core.stock.biology import Growth, Males
from mse_core.stock.description import Stock
from mse_core.stock.draws import BOUNDS, MAX_VALUES, Draws
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import HalfGaussian

# As many as Edwards et al. (2012) kept
MOST_DRAWS = 1000
# The central history's log recruitments may be shifted this far, to end at the median status.
_SHIFTS = np.linspace(-1, 1, 401)


def kept_draws(count: int, columns: int) -> Columns:
    """Evenly spread over every chain, in an order that makes the first few a fair sample too."""
    kept = min(count, MOST_DRAWS, MAX_VALUES // (columns + 1))
    # The chains take turns, so a fixed stride could fall on only one of them.
    random = np.random.default_rng(0)
    edges = np.arange(kept + 1) * count // kept
    return random.permutation(random.integers(edges[:-1], edges[1:]))


def with_draws(
    stock: Stock, problem: PosteriorProblem, posterior: Posterior, male: Growth | None
) -> Stock:
    """The stock with the sampler's dynamics, at the medians of its parameters, and one scenario."""
    median = {key: significant(np.median(draws), 6) for key, draws in posterior.values.items()}
    mortality = [median[MORTALITY, sex] for sex in problem.sexes]
    curves = {
        gear: HalfGaussian.parse({what: median[what, gear] for what in CURVE})
        for gear in problem.curved_gears
    }
    ages = {}
    for name, series in stock.ages.items():
        sizes = _rounded(problem.ages[name].sizes * posterior.age_weights[name], 3)
        ages[name] = series.replace(sizes=dict(zip(series.samples, sizes, strict=True)))
    stock = stock.replace(
        catch_timing="middle",
        biology=stock.biology.replace(
            natural_mortality=mortality[0],
            males=male and Males(natural_mortality=mortality[1], growth=male),
        ),
        gears=stock.gears | curves,
        ages=ages,
    )

    # The operating model takes this off every deviation again.
    correction = problem.recruitment_sd**2 / 2
    varied = [B0, *(key for key in problem.free if key == STEEPNESS or key[1])]
    columns = {column_name(key): posterior.values[key] for key in varied}
    for year, multipliers in zip(stock.years[1:], posterior.multipliers, strict=True):
        columns[f"deviation_{year}"] = (np.log(multipliers) + correction).round(4)
    rows = kept_draws(len(posterior.values[B0]), len(columns))
    for name, values in columns.items():
        columns[name] = np.clip(_rounded(values[rows]), *BOUNDS.get(name, (-np.inf, np.inf)))
    scenario = Scenario(
        name=stock.scenarios[0].name,
        label=N_("Every view that the data allow"),
        description=N_("Each simulated future has its own draw from the assessment's posterior."),
        steepness=max(median[STEEPNESS], BOUNDS["steepness"][0]),
        b0=median[B0],
        depletion=float(np.clip(median[DEPLETION], 1e-4, 2)),
    )
    average = np.log(posterior.multipliers.mean(axis=1)) + correction
    draws = Draws(columns={name: values.tolist() for name, values in columns.items()})
    central = _with_central_history(stock, scenario, average)
    return stock.replace(scenarios=[central.replace(draws=draws)])


def _with_central_history(stock: Stock, scenario: Scenario, average: Array) -> Scenario:
    """Median parameters and average recruitments need not end at the median status, so all the
    recruitments are moved together until they do.
    """
    dynamics, tried = Dynamics.of(stock, scenario), average[:, np.newaxis] + _SHIFTS
    numbers = replay(stock, dynamics, tried).numbers
    reached = dynamics.schedules.spawning_biomass(numbers[-1]) / scenario.stock_recruit.b0
    best = np.argmin(np.abs(reached - scenario.state.depletion) + 1e-6 * np.abs(_SHIFTS))
    depletion = significant(np.clip(reached[best], 1e-4, 2), 6)
    return scenario.replace(deviations=tried[:, best].round(5).tolist(), depletion=depletion)


def _rounded(values: Array, digits: int = 6) -> list[float]:
    return [significant(value, digits) for value in values]
