"""The parameters that a scenario gives priors, as unknowns of a fit (Cox et al. 2023, L.16-L.18).

Each unknown is 0 at its prior's mean. It is on the log scale, or for steepness on the logit scale
between 0.2 and 1, so that no step leaves what is possible.
"""

import numpy as np

from mse_core.numerics.arrays import Array, logistic
from mse_core.stock.description import Stock
from mse_core.stock.draws import Drawn
from mse_core.stock.scenario import Scenario

_LEAST_STEEPNESS = 0.2


def estimates(scenario: Scenario, x: Array) -> Drawn:
    """From unknowns [prior, replicate]."""
    columns = {}
    for (name, prior), shift in zip(scenario.conditioning.priors.items(), x, strict=True):
        if name == "steepness":
            odds = (prior.mean - _LEAST_STEEPNESS) / (1 - prior.mean)
            share = logistic(np.log(odds) + shift)
            columns[name] = _LEAST_STEEPNESS + (1 - _LEAST_STEEPNESS) * share
        else:
            columns[name] = prior.mean * np.exp(shift)
    return Drawn(columns, x.shape[1] if columns else 1)


def prior_residuals(scenario: Scenario, x: Array) -> Array:
    """[residual, replicate]. Half the sum of their squares is the negative log-prior."""
    columns = estimates(scenario, x).columns
    priors = scenario.conditioning.priors
    rows = [prior.on(name).residuals(columns[name]) for name, prior in priors.items()]
    return np.vstack([x[:0], *rows])


def with_estimates(stock: Stock, scenario: Scenario, x: Array) -> Scenario:
    """The scenario at one point of the unknowns."""
    found = {name: float(v[0]) for name, v in estimates(scenario, x[:, np.newaxis]).columns.items()}
    gears = dict(scenario.gears)
    for name, gear in (stock.gears | gears).items():
        columns = {field: f"{name}.{field}" for field, _ in gear}
        if own := {field: found.pop(key) for field, key in columns.items() if key in found}:
            gears[name] = gear.replace(**own)
    if (males := stock.biology_of(scenario).males) and scenario.mortality.male:
        # As in the fit, males without a prior of their own keep their ratio to females.
        rate = stock.biology_of(scenario).natural_mortality
        in_step = males.natural_mortality * found.get("natural_mortality", rate) / rate
        found.setdefault("male_natural_mortality", in_step)
    return scenario.replace(**found, gears=gears)
