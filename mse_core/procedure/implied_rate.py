"""What a quota per unit of survey comes to as a harvest rate, which people can judge."""

from functools import lru_cache

import numpy as np

from mse_core.operating.model import operating_model
from mse_core.procedure.procedure import Procedure
from mse_core.procedure.rules.survey import SMOOTHED_INDEX
from mse_core.stock.description import Stock


def implied_harvest_rate(stock: Stock, procedure: Procedure) -> float | None:
    """lambda_2 I / B for a survey rule, per year, and None for any other.

    I is the survey without error and B the exploitable biomass, both in the history's last year.
    Their ratio is averaged over the stock's own scenarios.
    """
    if procedure.kind.rule is not SMOOTHED_INDEX:
        return None
    return float(procedure.values["lambda2"]) * _survey_per_biomass(stock)


@lru_cache(maxsize=32)
def _survey_per_biomass(stock: Stock) -> float:
    models = [operating_model(stock, scenario) for scenario in stock.scenarios]
    surveys = [model.past_index(stock.management.survey)[-1] for model in models]
    gear = stock.management.gear
    biomass = [
        m.dynamics.schedules.vulnerable_biomass(gear, m.past().weighed()[-1]) for m in models
    ]
    return float(np.mean(np.divide(surveys, biomass)))
