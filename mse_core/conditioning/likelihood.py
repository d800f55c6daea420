"""The likelihood of a history (Cox et al. 2010, E2.16-E2.21, for every data series)."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import fit_indices
from mse_core.operating.past import replay
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries, Index
from mse_core.stock.scenario import Scenario

# No series is trusted beyond this variance, even if it is free of noise.
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Misfit:
    """How one data series fits, by replicate.

    `residuals` are on the log scale, with `count` degrees of freedom. `weighted` ones are in
    standard errors. Where the stock states no errors, their variance is its own best estimate.
    """

    residuals: Array
    count: int
    stated: Array | None = None

    @property
    def variance(self) -> Array:
        variance: Array = (self.residuals**2).sum(axis=0) / max(self.count, 1)
        return variance

    @property
    def weighted(self) -> Array:
        if self.stated is not None:
            return self.stated
        weighted: Array = self.residuals / np.sqrt(self.variance.real + _LEAST_VARIANCE**2)
        return weighted

    @property
    def negative_log_likelihood(self) -> Array:
        if self.stated is not None:
            return np.asarray(0.5 * (self.stated**2).sum(axis=0))
        return 0.5 * self.count * np.log(self.variance + _LEAST_VARIANCE**2)


@dataclass(frozen=True, eq=False)
class HistoryFit:
    """Each array is by replicate. `shortfall` is the share of the landings left uncaught.

    `harvest_rates` are by year: the sum of what each fleet's landings ask of its own fish.
    """

    indices: dict[str, Misfit]
    ages: dict[str, Misfit]
    numbers: Array
    harvest_rates: Array
    depletion: Array
    shortfall: Array

    @property
    def informative(self) -> list[Misfit]:
        """Indices first, in the stock's order."""
        misfits = (*self.indices.values(), *self.ages.values())
        return [misfit for misfit in misfits if misfit.count > 1 or misfit.stated is not None]


def history_fit(
    stock: Stock, scenario: Scenario, deviations: Array, dynamics: Dynamics | None = None
) -> HistoryFit:
    """Judge sets of recruitment deviations, given as [year from the second, replicate]."""
    dynamics = dynamics or Dynamics.of(stock, scenario)
    schedules = dynamics.schedules
    numbers, catch = replay(stock, dynamics, deviations)
    landings: dict[str, Array] = {}
    for fleet in stock.fleets.values():
        landings[fleet.gear] = landings.get(fleet.gear, 0) + np.array(fleet.landings)[:, np.newaxis]
    rates = [c / schedules.vulnerable_biomass(gear, numbers) for gear, c in landings.items()]
    landed = sum(yearly.sum() for yearly in landings.values())
    return HistoryFit(
        indices={
            name: _index_misfit(stock.indices[name], fit.residuals)
            for name, fit in fit_indices(stock, scenario, dynamics, numbers).items()
            if not stock.indices[name].made_up
        },
        ages={
            name: _age_misfit(series, *age_proportions(stock, series, dynamics, numbers))
            for name, series in stock.ages.items()
            if series.samples and not series.made_up
        },
        numbers=numbers,
        harvest_rates=np.sum(rates, axis=0),
        depletion=schedules.spawning_biomass(numbers[-1]) / dynamics.b0,
        shortfall=(landed - catch.sum(axis=0)) / (landed or 1),
    )


def stated_variances(index: Index) -> Array:
    """The squares of an index's own errors, in the years that have a value."""
    errors = index.errors or [0.0] * len(index.values)
    pairs = zip(index.values, errors, strict=True)
    return np.array([(error or 0.0) ** 2 for value, error in pairs if value is not None])


def age_proportions(
    stock: Stock, series: AgeSeries, dynamics: Dynamics, numbers: Array
) -> tuple[Array, Array]:
    """Observed [sample, age, 1] and predicted [sample, age, replicate] proportions."""
    observed = np.array(list(series.samples.values()))[..., np.newaxis]
    rows = np.array(list(series.samples)) - stock.first_year
    vulnerable = dynamics.schedules.vulnerable_numbers(series.gear, numbers[rows])
    starts = np.array(series.classes(stock.biology.max_age)) - 1
    predicted = np.add.reduceat(vulnerable, starts, axis=1)
    totals = observed.sum(axis=1, keepdims=True)
    return observed / np.where(totals > 0, totals, 1), predicted / predicted.sum(1, keepdims=True)


def _index_misfit(index: Index, residuals: Array) -> Misfit:
    if index.errors is None and index.process_error is None:
        return Misfit(residuals, len(residuals))
    variances = stated_variances(index) + (index.process_error or 0) ** 2
    weights = 1 / np.maximum(variances, _LEAST_VARIANCE)
    if not index.absolute:
        residuals = residuals - weights @ residuals / weights.sum()
    return Misfit(residuals, len(residuals), residuals * np.sqrt(weights)[:, np.newaxis])


def _age_misfit(series: AgeSeries, observed: Array, predicted: Array) -> Misfit:
    """Multivariate-logistic residuals (E2.17), leaving out proportions of zero.

    In small samples the zeros say that old fish are rare, and leaving them out would make the
    stock look lightly fished. So samples of a known size are weighed as multinomial.
    """
    used = (observed > 0) & (predicted[..., :1].real > 0)
    logs = np.log(np.where(used, observed, 1) / np.where(used, predicted, 1))
    classes = used.sum(axis=1, keepdims=True)
    residuals = (logs - logs.sum(axis=1, keepdims=True) / np.maximum(classes, 1))[used[..., 0]]
    count = int(np.maximum(classes - 1, 0).sum())
    if not series.sizes:
        return Misfit(residuals, count)
    sizes = np.array([series.sizes[year] for year in series.samples])[:, np.newaxis, np.newaxis]
    deviances = np.sqrt(2 * sizes * predicted) * np.where(used, _root_deviance(logs), -1)
    return Misfit(residuals, count, deviances.reshape(-1, predicted.shape[-1]))


def _root_deviance(t: Array) -> Array:
    """The signed root of t e^t - e^t + 1, by its series where that formula loses its digits."""
    near = np.abs(t.real) < 1e-3
    far = np.where(near, 1, t)
    over_square = np.where(near, 0.5 + t / 3 + t * t / 8, ((far - 1) * np.exp(far) + 1) / far**2)
    root: Array = t * np.sqrt(over_square)
    return root
