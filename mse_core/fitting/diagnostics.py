"""How well a fitted history follows the data, and what its owner should be warned of."""

import math
from typing import Literal

import numpy as np

from mse_core.fitting.fit import Fitted
from mse_core.fitting.free import FreeFit
from mse_core.fitting.likelihood import HistoryFit, history_fit, index_variances
from mse_core.fitting.problem import PENALISED_SHARE
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.numerics.rounding import significant
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.note import CAUTIONS, Note, warning
from mse_core.stock.scenario import Scenario

# A scenario is flagged when its objective is this much above the best one's.
_POOR_FIT = 8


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
    """How a fitted scenario follows each real index, and then each series of ages."""
    if scenario.replay:
        model = operating_model(stock, scenario)
        return [_replayed_fit(model, n) for n, index in stock.indices.items() if not index.made_up]
    fit = history_fit(stock, scenario)
    return [_index_fit(fit, n) for n in fit.indices] + [_age_fit(fit, n) for n in fit.ages]


def _replayed_fit(model: OperatingModel, name: str) -> SeriesFit:
    index, log_ratios = model.stock.indices[name], model.index_fits[name].log_ratios[:, 0]
    residuals = log_ratios - log_ratios.mean()
    errors = [error for error in index.errors or () if error]
    return SeriesFit(
        name=name,
        label=index.label,
        kind="index",
        years=tuple(model.stock.years[row] for row in index.rows),
        observed=tuple(index.observed),
        expected=(index.observed / np.exp(residuals)).tolist(),
        residual_sd=residuals.std(),
        autocorrelation=_autocorrelation(residuals),
        assumed_sd=float(np.sqrt(np.mean(np.square(errors)))) if errors else None,
    )


def _index_fit(fit: HistoryFit, name: str) -> SeriesFit:
    index, misfit = fit.stock.indices[name], fit.indices[name]
    return SeriesFit(
        name=name,
        label=index.label,
        kind="index",
        years=tuple(fit.stock.years[row] for row in index.rows),
        observed=tuple(index.observed),
        expected=(index.observed / np.exp(misfit.residuals[:, 0])).tolist(),
        residual_sd=misfit.variance[0] ** 0.5,
        autocorrelation=_autocorrelation(misfit.residuals[:, 0]),
        assumed_sd=np.sqrt(index_variances(index).mean()) or None,
    )


def _age_fit(fit: HistoryFit, name: str) -> SeriesFit:
    series = fit.stock.ages[name]
    ages = np.array(series.classes(fit.stock.biology.max_age))
    observed, expected = (shares[..., 0] @ ages for shares in fit.age_proportions(series))
    return SeriesFit(
        name=name,
        label=series.label,
        kind="ages",
        years=tuple(series.samples),
        observed=observed.tolist(),
        expected=expected.tolist(),
        residual_sd=fit.ages[name].variance[0] ** 0.5,
        autocorrelation=_autocorrelation(observed - expected),
        sample_size=sum(series.sizes.values()) / len(series.samples) or None,
    )


def _autocorrelation(misses: Array) -> float:
    centred = misses - misses.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred or 1))


class Diagnostics(Record):
    """Of the first scenario. Ranges are approximate 95% intervals, given the life history, and
    are absent for a value that was held, or set by the limit on fishing. `misfits` is each
    scenario's negative log posterior above the lowest.
    `rival_mortality` is the M with which a far larger stock fits about as well.
    """

    converged: bool
    size_determined: bool
    b0: float
    b0_range: tuple[float, float] | None
    depletion: float
    depletion_range: tuple[float, float] | None
    highest_harvest_rate: float
    series: tuple[SeriesFit, ...]
    misfits: dict[str, float]
    rival_mortality: float | None = None


def diagnose(stock: Stock, free: FreeFit, fitted: list[Fitted]) -> Diagnostics:
    """For a `stock` that holds the `fitted` scenarios. The ranges come from the `free` fit."""

    def interval(value: float, sd: float) -> tuple[float, float] | None:
        factor = math.exp(1.96 * min(sd, 10))
        return (value / factor, value * factor) if sd > 0 else None

    base = stock.scenarios[0]
    b0, highest_rate = base.stock_recruit.b0, history_fit(stock, base).harvest_rates.max()
    lowest = min(fit.objective for fit in fitted)
    return Diagnostics(
        converged=free.converged and fitted[0].converged,
        size_determined=free.rival_mortality is None,
        b0=b0,
        # Against the limit on fishing, the curvature is the penalty's and not the data's.
        b0_range=None if _at_limit(stock, highest_rate) else interval(b0, free.b0_sd),
        depletion=base.state.depletion,
        depletion_range=interval(base.state.depletion, free.depletion_sd),
        highest_harvest_rate=highest_rate,
        series=tuple(series_fits(stock, base)),
        misfits={fit.scenario.name: round(fit.objective - lowest, 2) for fit in fitted},
        rival_mortality=free.rival_mortality,
    )


def _at_limit(stock: Stock, harvest_rate: float) -> bool:
    highest = PENALISED_SHARE * Dynamics.of(stock, stock.scenarios[0]).highest_rate
    return bool(harvest_rate > 0.99 * highest)


def with_warnings(stock: Stock, diagnostics: Diagnostics, notes: list[Note]) -> Stock:
    """Those of the usual fit. Without data, the size follows from what the person gave."""
    has_data = bool(stock.ages) or not any(index.made_up for index in stock.indices.values())
    notes += _doubts(stock, diagnostics)
    determined = diagnostics.size_determined or not has_data
    return with_cautions(stock, notes, size_determined=determined, converged=diagnostics.converged)


def _doubts(stock: Stock, diagnostics: Diagnostics) -> list[Note]:
    notes = []
    if stock.ages and (rival := diagnostics.rival_mortality):
        template = N_(
            "Age samples tell a stock's size only if natural mortality is known exactly. The "
            "ranges given assume {held}; with {rival}, a stock three times as large fits about "
            "as well."
        )
        held = stock.biology_of(stock.scenarios[0]).natural_mortality
        notes.append(warning(template, held=held, rival=significant(rival)))
    for fit in diagnostics.series:
        # Two standard errors, and misses that are large enough to matter
        runs = fit.autocorrelation > max(2 / math.sqrt(len(fit.years)), 0.5)
        if fit.kind == "index" and runs and fit.residual_sd > 0.15:
            template = N_("The model misses {column} in the same direction for years on end.")
            notes.append(warning(template, column=fit.label))
    if _at_limit(stock, diagnostics.highest_harvest_rate):
        template = N_(
            "In at least one year the fit has the fishery take {percent}% of the fish within its "
            "reach, which is all that it allows. Check the catches and the life history."
        )
        notes.append(warning(template, percent=round(100 * diagnostics.highest_harvest_rate)))
    if poor := [name for name, misfit in diagnostics.misfits.items() if misfit > _POOR_FIT]:
        template = N_("These scenarios fit the history much worse than the best one: {names}.")
        notes.append(warning(template, names=", ".join(poor)))
    return notes


def with_cautions(
    stock: Stock, notes: list[Note], *, size_determined: bool, converged: bool
) -> Stock:
    """The stock with the `CAUTIONS` that apply to it, which also go first among the `notes`."""
    applies = {
        "size-undetermined": not size_determined,
        "not-converged": not converged,
        "made-up-survey": stock.indices[stock.management.survey].made_up,
        "simulated-past": stock.management.simulated_past,
    }
    cautions = [key for key in applies if applies[key]]
    notes[:0] = [warning(CAUTIONS[key]) for key in cautions]
    return stock.replace(cautions=cautions)
