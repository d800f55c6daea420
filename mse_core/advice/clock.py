"""The time allowed for rebuilding: Tmin, mean generation time and Tmax (Hamel 2005, 2.3, 3.1)."""

import math
from collections.abc import Sequence

import numpy as np

from mse_core.advice.recovery import median_year, recovery_probability
from mse_core.advice.trial import Simulate, Trial
from mse_core.equations.survival import survivorship
from mse_core.operating.model import OperatingModel, model_of_replicates
from mse_core.performance.pooling import EQUALLY, joined_mean
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.management import RebuildingTerms
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress.recruitment import TAPER

# A stock that can rebuild within this many years has to, under United States law.
TEN_YEARS = 10
# The years that are looked ahead for a recovery, a few at first and then more
SEARCH_YEARS = (40, 200)


class Clock(Record):
    """It starts in the year `declared`. `t_min` and `generation_time` are in years.

    `t_min` is the median time to rebuild with no fishing since then, and `t_max` the last
    calendar year allowed. Both are None for a stock that would not rebuild even so.
    """

    declared: int
    t_min: float | None
    generation_time: float
    t_max: int | None


def rebuilding_clock(
    stock: Stock,
    scenarios: Sequence[Scenario],
    simulate: Simulate,
    terms: RebuildingTerms,
    weights: Sequence[float] = EQUALLY,
) -> Clock:
    """Tmin, from a projection with no fishing since the declaration, and Tmax from that.

    Tmax allows ten years if Tmin is at most ten, and otherwise Tmin plus one mean generation.
    """
    declared = stock.rebuilding.declared or stock.last_year + 1
    times = np.array([generation_time(all_draws(stock, scenario)) for scenario in scenarios])
    generation = float(joined_mean(times, weights))
    if declared <= stock.last_year:
        stock = _as_declared(stock, scenarios, declared)
        scenarios = stock.scenarios
    t_min = t_max = None
    for years in SEARCH_YEARS:
        (run,) = simulate([Trial(stock, tuple(scenarios), "no-fishing", declared + years)])
        rebuilt = recovery_probability(run, terms, weights)
        if (year := median_year(run.first_year, rebuilt)) is not None:
            t_min = year - declared
            t_max = declared + (TEN_YEARS if t_min <= TEN_YEARS else math.floor(t_min + generation))
            break
    return Clock(declared=declared, t_min=t_min, generation_time=generation, t_max=t_max)


def all_draws(stock: Stock, scenario: Scenario) -> OperatingModel:
    """The scenario's operating model, with one replicate for each of its parameter draws."""
    count = scenario.draws.count if scenario.draws else 1
    return model_of_replicates(stock, scenario, range(count))


def generation_time(model: OperatingModel) -> float:
    """Mean age, weighted by the spawning output per recruit of an unfished stock.

    Fish in the plus group are on average s / (1 - s) years past its age, at a survival of s.
    """
    dynamics = model.dynamics
    survival = dynamics.natural_survival
    output = dynamics.schedules.spawning_weight[0, :, np.newaxis] * survivorship(survival)[0]
    ages = model.stock.biology.ages[:, np.newaxis] * np.ones_like(output)
    ages[-1] += survival[0, -1] / (1 - survival[0, -1])
    return float(np.mean((ages * output).sum(axis=0) / output.sum(axis=0)))


def _as_declared(stock: Stock, scenarios: Sequence[Scenario], year: int) -> Stock:
    """The stock put back to the year of its declaration, with nothing caught in that year."""
    return stock.replace(
        first_year=year,
        last_year=year,
        outline=None,
        fleets={name: f.replace(landings=[0], releases=None) for name, f in stock.fleets.items()},
        indices={name: i.replace(values=[1], errors=None) for name, i in stock.indices.items()},
        ages={},
        fitting=stock.fitting.replace(first_deviation=None),
        lengths=stock.lengths.replace(values=()),
        management=stock.management.replace(first_year=year, other_surveys=()),
        scenarios=[_from_declared_numbers(scenario) for scenario in scenarios],
    )


def _from_declared_numbers(scenario: Scenario) -> Scenario:
    draws = scenario.draws
    if draws:
        present = ("numbers_", "male_numbers_", "deviation_", "depletion")
        draws = draws.without(*(name for name in draws.columns if name.startswith(present)))
    if draws:
        columns = {name.replace("declared_", ""): v for name, v in draws.columns.items()}
        draws = draws.replace(columns=columns)
    # Stress tests start in the projection, long after the declaration. The taper has no date.
    dated = (name for name in scenario.stresses if name != TAPER.name)
    return scenario.without_stresses(*dated).replace(
        numbers=scenario.state.declared_numbers,
        steady=False,
        deviations=None,
        hyperstable=(),
        weights={},
        draws=draws,
    )
