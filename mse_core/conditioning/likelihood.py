"""The penalised likelihood of a history (Cox et al. 2010, E2.16-E2.22, for every data series)."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import fit_indices
from mse_core.operating.past import replay
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Misfit:
    """How one data series fits, by replicate. Its variance is set to its best estimate."""

    squares: Array
    count: int

    @property
    def variance(self) -> Array:
        return self.squares / self.count

    @property
    def negative_log_likelihood(self) -> Array:
        return 0.5 * self.count * np.log(self.variance)


@dataclass(frozen=True, eq=False)
class HistoryFit:
    """Each array is by replicate. `shortfall` is the share of the landings left uncaught."""

    indices: dict[str, Misfit]
    ages: dict[str, Misfit]
    objective: Array
    depletion: Array
    shortfall: Array


def history_fit(stock: Stock, scenario: Scenario, deviations: Array) -> HistoryFit:
    """Judge sets of recruitment deviations, given as [year from the second, replicate]."""
    dynamics = Dynamics.of(stock, scenario)
    numbers, catch = replay(stock, dynamics, deviations)
    indices = {
        name: Misfit((fit.residuals**2).sum(axis=0), len(fit.residuals))
        for name, fit in fit_indices(stock, scenario, dynamics, numbers).items()
    }
    ages = {
        name: _age_misfit(
            series, dynamics.schedules.vulnerable_numbers(series.gear, numbers), stock.first_year
        )
        for name, series in stock.ages.items()
        if series.samples
    }
    informative = [m for m in (*indices.values(), *ages.values()) if m.count > 1]
    prior = (deviations**2).sum(axis=0) / (2 * dynamics.recruitment_sd**2)
    landed = sum(sum(fleet.landings) for fleet in stock.fleets.values())
    return HistoryFit(
        indices=indices,
        ages=ages,
        objective=prior + sum(misfit.negative_log_likelihood for misfit in informative),
        depletion=dynamics.schedules.spawning_biomass(numbers[-1]) / dynamics.b0,
        shortfall=(landed - catch.sum(axis=0)) / (landed or 1),
    )


def _age_misfit(series: AgeSeries, vulnerable: Array, first_year: int) -> Misfit:
    """Multivariate-logistic residuals (E2.17), leaving out proportions of zero."""
    squares, count = np.zeros_like(vulnerable[0, 0]), 0
    for year, sample in series.samples.items():
        observed = np.array(sample)
        predicted = vulnerable[year - first_year, series.first_age - 1 :]
        used = (observed > 0) & (predicted[:, 0].real > 0)
        if used.any():
            residuals = np.log(observed[used, np.newaxis] / predicted[used])
            squares += ((residuals - residuals.mean(axis=0)) ** 2).sum(axis=0)
            count += int(used.sum()) - 1
    return Misfit(squares, count)
