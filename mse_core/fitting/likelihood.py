"""The likelihood of a history (Cox et al. 2010, E2.16-E2.21; Cox et al. 2023, L.1-L.13)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.equations.likelihoods import (
    concentrated_normal,
    lognormal_index,
    multinomial_residuals,
    multivariate_logistic,
)
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.indices import fit_indices
from mse_core.operating.past import Past, replay
from mse_core.operating.sampling import ages_as_read
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries, Index
from mse_core.stock.scenario import Scenario

# No series is trusted beyond this variance, even if it is free of noise.
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Misfit:
    """A series' log-scale `residuals` [datum, replicate], with `count` degrees of freedom.

    Where the stock states errors or sample sizes, the likelihood goes by `standardised` residuals,
    in standard errors. Otherwise the variance is its own best estimate. `weight` (lambda)
    multiplies the likelihood.
    """

    residuals: Array
    count: int
    standardised: Array | None = None
    weight: float = 1

    @property
    def variance(self) -> Array:
        """The mean square of the residuals, by replicate."""
        variance: Array = (self.residuals**2).sum(axis=0) / max(self.count, 1)
        return variance

    @cached_property
    def weighted(self) -> Array:
        """Residuals in standard errors, whose half sum of squares has the likelihood's gradient.

        For an estimated variance v = S / n, the gradient of (n / 2) log v is that of S / (2 v) with
        v held. Taking its real part holds it under a complex step.
        """
        errors = self.standardised
        if errors is None:
            errors = self.residuals / np.sqrt(self.variance.real + _LEAST_VARIANCE**2)
        weighted: Array = self.weight**0.5 * errors
        return weighted

    @property
    def negative_log_likelihood(self) -> Array:
        """By replicate, with the weight applied."""
        if self.standardised is not None:
            return np.asarray(0.5 * (self.weighted**2).sum(axis=0))
        squares = (self.residuals**2).sum(axis=0)
        return self.weight * concentrated_normal(squares, self.count, _LEAST_VARIANCE**2)[0]


@dataclass(frozen=True, eq=False)
class HistoryFit:
    """Each array is by replicate, and is worked out only if it is asked for."""

    stock: Stock
    scenario: Scenario
    dynamics: Dynamics
    past: Past

    @property
    def depletion(self) -> Array:
        """Spawning biomass at the start of the last year, as a share of B0."""
        return self.dynamics.schedules.spawning_biomass(self.past.numbers[-1]) / self.dynamics.b0

    @property
    def shortfall(self) -> Array:
        """The share of the landings left uncaught."""
        landed = self.stock.landings.sum()
        share: Array = (landed - self.past.catch.sum(axis=0)) / (landed or 1)
        return share

    @cached_property
    def harvest_rates(self) -> Array:
        """By year: the sum of what each fleet's landings ask of its own fish."""
        by_gear: dict[str, Array] = {}
        for fleet in self.stock.fleets.values():
            landings = np.array(fleet.landings)[:, np.newaxis]
            by_gear[fleet.gear] = by_gear.get(fleet.gear, 0) + landings
        landable = self.dynamics.schedules.landable_biomass
        return np.asarray(sum(c / landable(gear, self.past.numbers) for gear, c in by_gear.items()))

    @cached_property
    def indices(self) -> dict[str, Misfit]:
        """The misfit of each index that is not made up."""
        fits = fit_indices(self.stock, self.scenario, self.dynamics.schedules, self.past)
        misfits = {
            name: _index_misfit(index, fits[name].log_ratios)
            for name, index in self.stock.indices.items()
            if not index.made_up
        }
        return self._weighted(misfits, self.scenario.conditioning.weights.indices)

    @cached_property
    def ages(self) -> dict[str, Misfit]:
        """The misfit of each series of real age samples."""
        misfits = {
            name: _age_misfit(series, *self.age_proportions(series))
            for name, series in self.stock.ages.items()
            if series.samples and not series.made_up
        }
        return self._weighted(misfits, self.scenario.conditioning.weights.ages)

    @cached_property
    def releases(self) -> dict[str, Misfit]:
        """By fleet (Cox et al. 2023, L.10-L.13). No catchability makes up for their level."""
        misfits = {}
        for row, (name, fleet) in enumerate(self.stock.fleets.items()):
            if any(fleet.releases or ()):
                recorded = np.array(fleet.releases, dtype=float)
                seen = ~np.isnan(recorded)
                residuals = np.log(recorded[seen, np.newaxis] / self.past.releases[seen, row])
                misfits[name] = Misfit(residuals, len(residuals))
        return self._weighted(misfits, self.scenario.conditioning.weights.releases)

    @property
    def informative(self) -> list[Misfit]:
        """Indices first, in the stock's order."""
        misfits = (*self.indices.values(), *self.ages.values(), *self.releases.values())
        return [m for m in misfits if m.weight and (m.count > 1 or m.standardised is not None)]

    def age_proportions(self, series: AgeSeries) -> tuple[Array, Array]:
        """Observed [sample, age, 1] and predicted [sample, age, replicate] proportions."""
        biology = self.stock.biology_of(self.scenario)
        observed = np.array(list(series.samples.values()))[..., np.newaxis]
        rows = np.array(list(series.samples)) - self.stock.first_year
        numbers = self.past.numbers_at(series.timing)[rows]
        read = ages_as_read(biology, self.dynamics.schedules, series, numbers)
        starts = np.array(series.classes(biology.max_age)) - 1
        binned = np.add.reduceat(read, starts, axis=1) if series.plus_group else read[:, starts]
        observed = ratio(observed, observed.sum(axis=1, keepdims=True))
        return observed, binned / binned.sum(axis=1, keepdims=True)

    def _weighted(self, misfits: dict[str, Misfit], weights: dict[str, float]) -> dict[str, Misfit]:
        usual = self.stock.fitting.data_weight
        return {n: replace(m, weight=usual * weights.get(n, 1)) for n, m in misfits.items()}


def history_fit(stock: Stock, scenario: Scenario) -> HistoryFit:
    """How the history that a fitted scenario states fits the data."""
    dynamics = Dynamics.of(stock, scenario)
    deviations = np.array(scenario.stock_recruit.deviations)[:, np.newaxis]
    return HistoryFit(stock, scenario, dynamics, replay(stock, dynamics, deviations))


def stated_variances(index: Index) -> Array:
    """The squares of an index's own errors, in the years that have a value."""
    errors = index.errors or [0.0] * len(index.values)
    return np.array([(errors[row] or 0.0) ** 2 for row in index.rows])


def index_variances(index: Index) -> Array:
    """`stated_variances` with the process error added (Edwards et al. 2012, equation B.25)."""
    return stated_variances(index) + (index.process_error or 0) ** 2


def _index_misfit(index: Index, log_ratios: Array) -> Misfit:
    variances = np.maximum(index_variances(index), _LEAST_VARIANCE)[:, np.newaxis]
    residuals = log_ratios if index.absolute else lognormal_index(log_ratios, 1 / variances)[0]
    stated = index.errors is not None or index.process_error is not None
    return Misfit(residuals, len(residuals), residuals * variances**-0.5 if stated else None)


def _age_misfit(series: AgeSeries, observed: Array, predicted: Array) -> Misfit:
    """Multivariate logistic, unless the samples' sizes are known.

    In small samples the zeros say that old fish are rare, and leaving them out would make the
    stock look lightly fished. So samples of a known size are weighed as multinomial.
    """
    if series.pool_below:
        # Each sample's small proportions make one more class (Cox et al. 2023, section 2.6).
        small = observed <= series.pool_below
        observed, predicted = (
            np.concatenate([shares * ~small, (shares * small).sum(1, keepdims=True)], axis=1)
            for shares in (observed, predicted)
        )
    if not series.sizes:
        return Misfit(*multivariate_logistic(observed, predicted))
    sizes = np.array([series.sizes[year] for year in series.samples])[:, np.newaxis, np.newaxis]
    deviances = multinomial_residuals(observed, predicted, sizes).reshape(-1, predicted.shape[-1])
    return Misfit(*multivariate_logistic(observed, predicted.real), deviances)
