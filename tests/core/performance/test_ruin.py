"""Costs that come of chasing a quota in a collapsed stock are warned of."""

import pytest

from mse_core import evaluate
from mse_core.performance.doubts import RUINOUS, doubts_of
from tests.core.performance.test_money import priced
from tests.support.made_up_stocks import quietly


@pytest.mark.parametrize(
    ("procedure", "costs", "warned"),
    [
        ("constant-catch:catch=4530", True, True),
        ("index", True, False),
        ("constant-catch:catch=4530", False, False),
    ],
)
def test_only_a_collapse_with_costs_is_called_ruin(stock, procedure, costs, warned):
    stock = priced(stock)
    if not costs:
        fleets = {n: one.replace(cost_share=None) for n, one in stock.economics.fleets.items()}
        stock = stock.replace(economics=stock.economics.replace(fleets=fleets))
    runs = quietly(evaluate, stock, procedure, scenarios="S1", replicates=10).runs.values()
    assert (RUINOUS in [note.template for note in doubts_of(runs)]) == warned
