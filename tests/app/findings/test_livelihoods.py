"""The title on money names the richest rule, but never alone if it fails an objective."""

import numpy as np
import pytest

from mse_app.findings.livelihoods import best_earner
from mse_app.tables.livelihoods import money_measures
from mse_core.performance.livelihoods import with_prices
from tests.app.findings.made import said
from tests.app.tables.test_card import LATER, results_of


@pytest.mark.parametrize(
    ("met", "ending"),
    [
        ((True, True), " a year)"),
        ((True, False), "). Of those that meet the objectives: index:lambda2=60 ("),
        ((False, False), "). No rule meets the objectives"),
    ],
)
def test_the_richest_rule_and_the_objectives(stock, met, ending):
    results = results_of(with_prices(stock, price=1000), ["S4"], (60, 150))
    measures = money_measures(results.stock, None, LATER)
    title = said(
        best_earner(results, measures, {"S4": 1}, dict(zip(results.runs, met, strict=True)))
    )
    catch = np.median(results.runs["index:lambda2=150"]["S4"].catch[20:].mean(axis=0))
    assert title.startswith(f"Most revenue in 2027–2046: index:lambda2=150 ({catch / 1000:.3g} mil")
    assert ending in title and ("objectives" in title) != all(met)
