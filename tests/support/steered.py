"""Runs the closed loop with decisions that are given, to test what the operating model does."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

from mse_core.fitting.variant import parse_scenarios
from mse_core.loop import simulate
from mse_core.procedure.indicators import exact
from mse_core.procedure.manager import Decision
from mse_core.procedure.procedure import parse_procedure


def steered(stock, scenarios, limit, *, by_effort=False, levers="", years=40, replicates=3):
    """The runs, and the observations at the last decision, with mean lengths among them."""
    seen = []

    class Manager:
        def __init__(self, _stock, _procedure, width):
            self.ones = np.ones(width)

        def decide(self, observations, _truth):
            seen[:] = [observations]
            given, none = limit * self.ones, 0 * self.ones
            return Decision(exact(none, none), given, given, none, by_effort=by_effort)

    procedure = parse_procedure(stock, f"constant-catch:{levers}")
    indicator = replace(procedure.kind.indicator, uses_lengths=True)
    procedure = replace(procedure, kind=replace(procedure.kind, indicator=indicator))
    replicates = replicates if isinstance(replicates, range) else range(replicates)
    with patch("mse_core.loop.Manager", Manager):
        chosen = parse_scenarios(stock, scenarios)
        runs = simulate(stock, chosen, procedure, replicates=replicates, years=years, seed=1)
    return runs, seen[0]


def without_chance(stock):
    """The stock with its first scenario alone, whose recruits follow the curve exactly."""
    scenario = stock.scenarios[0].replace(recruitment="curve", draws=None)
    history = scenario.stock_recruit.deviations
    own = scenario.stock_recruit.replace(sd=0, deviations=history)
    return stock.replace(scenarios=[scenario.replace(stock_recruit=own)])
