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
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.past import Past, index_residuals, landings_of, log_biomass_by_index, replay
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
        return self.dynamics.schedules.spawning_biomass(self.past.numbers[-1]) / self.dynamics.b0

    @property
    def shortfall(self) -> Array:
        """The share of the landings left uncaught."""
        landed = landings_of(self.stock).sum()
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
        followed = log_biomass_by_index(self.stock, self.dynamics.schedules, self.past)
        misfits = {
            name: _index_misfit(
                index, followed[name], name in self.scenario.observation.hyperstable
            )
            for name, index in self.stock.indices.items()
            if not index.made_up
        }
        return self._weighted(misfits, self.scenario.conditioning.weights.indices)

    @cached_property
    def ages(self) -> dict[str, Misfit]:
        stock, scenario, dynamics = self.stock, self.scenario, self.dynamics
        misfits = {
            name: _age_misfit(
                series, *age_proportions(stock, scenario, series, dynamics, self.past)
            )
            for name, series in stock.ages.items()
            if series.samples and not series.made_up
        }
        return self._weighted(misfits, scenario.conditioning.weights.ages)

    @cached_property
    def releases(self) -> dict[str, Misfit]:
        misfits = _release_misfits(self.stock, self.past)
        return self._weighted(misfits, self.scenario.conditioning.weights.releases)

    @property
    def informative(self) -> list[Misfit]:
        """Indices first, in the stock's order."""
        misfits = (*self.indices.values(), *self.ages.values(), *self.releases.values())
        return [m for m in misfits if m.weight and (m.count > 1 or m.standardised is not None)]

    def _weighted(self, misfits: dict[str, Misfit], weights: dict[str, float]) -> dict[str, Misfit]:
        usual = self.stock.fitting.data_weight
        return {n: replace(m, weight=usual * weights.get(n, 1)) for n, m in misfits.items()}


def history_fit(
    stock: Stock, scenario: Scenario, deviations: Array, dynamics: Dynamics | None = None
) -> HistoryFit:
    """How sets of recruitment deviations [year from the second, replicate] fit the data."""
    dynamics = dynamics or Dynamics.of(stock, scenario)
    return HistoryFit(stock, scenario, dynamics, replay(stock, dynamics, deviations))


def stated_variances(index: Index) -> Array:
    """The squares of an index's own errors, in the years that have a value."""
    errors = index.errors or [0.0] * len(index.values)
    pairs = zip(index.values, errors, strict=True)
    return np.array([(error or 0.0) ** 2 for value, error in pairs if value is not None])


def index_variances(index: Index) -> Array:
    """`stated_variances` with the process error added (Edwards et al. 2012, equation B.25)."""
    return stated_variances(index) + (index.process_error or 0) ** 2


def age_proportions(
    stock: Stock, scenario: Scenario, series: AgeSeries, dynamics: Dynamics, past: Past
) -> tuple[Array, Array]:
    """Observed [sample, age, 1] and predicted [sample, age, replicate] proportions."""
    observed = np.array(list(series.samples.values()))[..., np.newaxis]
    numbers = past.numbers_at(series.timing)[np.array(list(series.samples)) - stock.first_year]
    read = ages_as_read(stock.biology_of(scenario), dynamics.schedules, series, numbers)
    starts = np.array(series.classes(stock.biology.max_age)) - 1
    predicted = np.add.reduceat(read, starts, axis=1) if series.plus_group else read[:, starts]
    totals = observed.sum(axis=1, keepdims=True)
    return observed / np.where(totals > 0, totals, 1), predicted / predicted.sum(1, keepdims=True)


def _index_misfit(index: Index, log_biomass: Array, hyperstable: bool) -> Misfit:
    residuals, _ = index_residuals(index, log_biomass, hyperstable=hyperstable)
    if index.errors is None and index.process_error is None:
        return Misfit(residuals, len(residuals))
    variances = np.maximum(index_variances(index), _LEAST_VARIANCE)[:, np.newaxis]
    if not index.absolute:
        residuals, _ = lognormal_index(residuals, 1 / variances)
    return Misfit(residuals, len(residuals), residuals * variances**-0.5)


def _release_misfits(stock: Stock, past: Past) -> dict[str, Misfit]:
    """L.10-L.13. Unlike an index, releases have no catchability to make up for their level."""
    misfits = {}
    for row, (name, fleet) in enumerate(stock.fleets.items()):
        if any(fleet.releases or ()):
            recorded = np.array(fleet.releases, dtype=float)
            seen = ~np.isnan(recorded)
            residuals = np.log(recorded[seen, np.newaxis] / past.releases[seen, row])
            misfits[name] = Misfit(residuals, len(residuals))
    return misfits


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
