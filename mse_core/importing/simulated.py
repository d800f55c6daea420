"""A past survey and past ages drawn from the operating model, as Forrest et al. (2018) test on."""

import numpy as np

from mse_core.operating.chance import Chance
from mse_core.operating.model import operating_model
from mse_core.operating.sampling import age_sample, index_error
from mse_core.stock.description import Stock


def with_simulated_past(stock: Stock) -> Stock:
    """Fill each series that goes on in the future, from the first year of assessments.

    The first scenario is the truth behind them, and the catchability is 1.
    """
    model, chance = operating_model(stock, stock.scenarios[0]), Chance(0, range(1))
    schedules = model.dynamics.schedules
    past = dict(zip(stock.years, model.numbers, strict=True))
    sampled = range(stock.management.first_year, stock.last_year + 1)
    indices, ages = dict(stock.indices), dict(stock.ages)
    for name, index in indices.items():
        if index.sd is not None:
            biomass = schedules.vulnerable_biomass(index.gear, model.numbers)[-len(sampled) :, 0]
            errors = np.concatenate([index_error(name, index.sd, chance, y) for y in sampled])
            values = [float(f"{value:.4g}") for value in biomass * errors]
            indices[name] = index.replace(values=[None] * (len(past) - len(sampled)) + values)
    for name, series in ages.items():
        if series.sd is not None:
            landings = stock.fleets[series.fleet].landings if series.fleet else [1] * len(past)
            samples = {
                year: age_sample(name, series, schedules, past[year], chance, year)[:, 0]
                for year in sampled
                if landings[year - stock.first_year]
            }
            rounded = {y: [float(f"{p:.3g}") for p in sample] for y, sample in samples.items()}
            ages[name] = series.replace(samples=rounded, sizes={}, last_age=None)
    return stock.replace(indices=indices, ages=ages)
