"""Costs that come of chasing a quota in a collapsed stock are warned of."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import evaluate
from mse_core.performance.doubts import RUINOUS, doubts_of, share_ruinous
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


def test_much_more_effort_for_a_much_larger_catch_is_no_ruin(stock):
    [run] = evaluate(priced(stock), "index", scenarios="S1", replicates=2, years=3).runs.values()
    busy = replace(run, fleet_effort=np.full_like(run.fleet_effort, 15))
    assert share_ruinous(busy) == 1
    assert share_ruinous(replace(busy, landings=4 * run.todays_landings[[-1] * 3])) == 0
