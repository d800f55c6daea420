"""Watches the assessments that a real closed loop makes."""

from dataclasses import replace

from mse_core.loop import simulate


def simulate_watched(stock, scenarios, procedure, watch, **settings):
    """`watch(estimator, observations)` stands in for each year's call of the estimator."""
    indicator = procedure.kind.indicator

    def build(assumptions, values):
        estimator = indicator.from_data(assumptions, values)
        return lambda observations: watch(estimator, observations)

    kind = replace(procedure.kind, indicator=replace(indicator, from_data=build))
    return simulate(stock, scenarios, replace(procedure, kind=kind), **settings)
