"""How well a conditioned scenario follows the data, in a form that can be stored and shown."""

from typing import Literal

import numpy as np

from mse_core.fitting.likelihood import age_proportions, history_fit, stated_variances
from mse_core.numerics.arrays import Array
from mse_core.operating.dynamics import Dynamics
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


class SeriesFit(Record):
    """An index's values, or an age series' mean ages, beside the model's.

    `residual_sd` is on the log scale, and `autocorrelation` is that of successive misses.
    An index was fitted with `assumed_sd`, and ages with a mean effective `sample_size`.
    """

    name: str
    label: str
    kind: Literal["index", "ages"]
    years: tuple[int, ...]
    observed: tuple[float, ...]
    expected: tuple[float, ...]
    residual_sd: float
    autocorrelation: float
    assumed_sd: float | None = None
    sample_size: float | None = None


def series_fits(stock: Stock, scenario: Scenario) -> list[SeriesFit]:
    dynamics = Dynamics.of(stock, scenario)
    fit = history_fit(stock, scenario, np.array(scenario.deviations)[:, np.newaxis], dynamics)
    found = []
    for name, misfit in fit.indices.items():
        index, residuals = stock.indices[name], misfit.residuals[:, 0]
        values = {y: v for y, v in zip(stock.years, index.values, strict=True) if v is not None}
        observed = np.array(list(values.values()))
        assumed = np.sqrt(stated_variances(index).mean() + (index.process_error or 0) ** 2)
        found.append(
            SeriesFit(
                name=name,
                label=index.label,
                kind="index",
                years=tuple(values),
                observed=observed.tolist(),
                expected=(observed / np.exp(residuals)).tolist(),
                residual_sd=misfit.variance[0] ** 0.5,
                autocorrelation=_autocorrelation(residuals),
                assumed_sd=assumed or None,
            )
        )
    for name, misfit in fit.ages.items():
        series = stock.ages[name]
        ages = np.array(series.classes(stock.biology.max_age))
        observed, expected = (
            shares[..., 0] @ ages
            for shares in age_proportions(stock, scenario, series, dynamics, fit.past)
        )
        found.append(
            SeriesFit(
                name=name,
                label=series.label,
                kind="ages",
                years=tuple(series.samples),
                observed=observed.tolist(),
                expected=expected.tolist(),
                residual_sd=misfit.variance[0] ** 0.5,
                autocorrelation=_autocorrelation(observed - expected),
                sample_size=sum(series.sizes.values()) / len(series.samples) or None,
            )
        )
    return found


def _autocorrelation(misses: Array) -> float:
    centred = misses - misses.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred or 1))
