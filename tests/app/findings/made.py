"""Results that are written by hand: three years from 2007, in which BMSY is 40% of unfished."""

from dataclasses import replace

import numpy as np

from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.style import style_of
from mse_core.procedure.procedure import parse_procedure
from mse_core.run import ARRAYS, Run

FUTURES = 30


def run(size=30, catch=1000, **more):
    """`size` is in % of unfished. Each is one number, or by tenth of the futures, or `by_year`."""

    def series(values):
        return np.broadcast_to(np.array(values, float), (3, 10)).repeat(FUTURES // 10, axis=1)

    arrays = dict.fromkeys(ARRAYS, np.zeros((3, 0, FUTURES))) | {
        "spawning_biomass": series(size),
        "exploitable_biomass": series(20_000),
        "catch": series(catch),
        "true_catch": series(catch),
        "present_biomass": series(size)[0],
        "b0": np.full(FUTURES, 100.0),
        "bmsy": np.full(FUTURES, 40.0),
        "umsy": np.full(FUTURES, 0.1),
    }
    return Run(2007, ("trap",), **arrays | more)


def by_year(*values):
    return [np.broadcast_to(value, 10) for value in values]


def results(stock, **runs):
    """Each rule's runs are in S1, S2 and so on."""
    procedure = parse_procedure(stock, "index")
    entries = tuple(Entry(name, name, procedure, style_of(i)) for i, name in enumerate(runs))
    scenarios = stock.scenarios[: len(next(iter(runs.values())))]
    names = [scenario.name for scenario in scenarios]
    by_entry = {name: dict(zip(names, own, strict=True)) for name, own in runs.items()}
    return Results(stock, scenarios, entries, by_entry, FUTURES)


def provisional(found):
    return replace(found, replicates=2 * FUTURES)


def said(sentence):
    return sentence.replace("\N{NO-BREAK SPACE}", " ")
