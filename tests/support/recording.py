"""Watches the assessments that a real closed loop makes."""

from dataclasses import replace

from mse_core.loop import simulate


def simulate_watched(stock, scenarios, procedure, watch, **settings):
    """`watch(estimator, observations)` stands in for each year's call of the estimator."""

    def build(assumptions, values):
        estimator = procedure.kind.estimator(assumptions, values)
        return lambda observations: watch(estimator, observations)

    watched = replace(procedure, kind=replace(procedure.kind, estimator=build))
    return simulate(stock, scenarios, watched, **settings)
