"""The function and the command, against sums worked out plainly from a run's landings."""

import numpy as np
import pytest

from mse_core import InputError, evaluate
from mse_core.api.livelihoods import livelihoods
from mse_core.performance.livelihoods import as_today, todays_grades, with_prices
from mse_core.performance.period import Period

FEW = {"scenarios": "S1", "replicates": 5}


def test_each_fleet_s_figures_and_their_sum(stock):
    prices = dict.fromkeys(stock.active_fleets, 8000) | {"trawl": 3000}
    table = livelihoods(
        stock, "index", price=prices, cost_share=0, discount_rate=0.1, years="3-6", **FEW
    )
    found = table.set_index(["fleet", "statistic"])["mean"]
    [run] = evaluate(stock, "index", years=6, **FEW).runs.values()
    earned = {w: prices[w] * run.landings[:, i].mean(axis=1) for i, w in enumerate(run.fleets)}
    for fleet, yearly in (earned | {"all": sum(earned.values())}).items():
        assert found[fleet, "revenue"] == pytest.approx(np.mean(yearly[2:]))
        discounted = sum(yearly[t] / 1.1**t for t in range(2, 6))
        assert found[fleet, "net_present_value"] == pytest.approx(discounted)


def test_only_what_the_figures_allow_is_given(stock):
    table = livelihoods(stock, "index", price={"trap": 8000}, **FEW)
    assert table[["fleet", "years", "statistic"]].values.tolist() == [["trap", "1-40", "revenue"]]


def test_today_s_figures_are_those_of_the_last_landings(stock):
    priced = with_prices(stock, price=2000, cost_share=0.75, discount_rate=0.25)
    revenue, trawl = 2000 * stock.last_catch, 2000 * stock.fleets["trawl"].landings[-1]
    assert as_today(priced, "revenue_trawl", Period(5, 9))[0] == pytest.approx(trawl)
    assert as_today(priced, "profit", Period(5, 9)) == pytest.approx((revenue / 4, revenue))
    later = as_today(priced, "net_present_value", Period(2, 3))[0]
    assert later == pytest.approx(revenue / 4 * (0.8 + 0.64))


def test_the_shares_by_grade_are_the_ones_that_are_priced(sablefish):
    priced = with_prices(sablefish, price=1000, grades=[3, 5], grade_prices=[0, 400])
    small, medium = todays_grades(priced)
    assert 0 < small < medium < 1
    price = 400 * (medium - small) + 1000 * (1 - medium)
    revenue, _same = as_today(priced, "revenue", Period(1, 1))
    assert revenue == pytest.approx(price * sablefish.last_catch)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({}, "has no prices"),
        ({"cost_share": 0.5}, "has no prices"),
        ({"price": -1}, "price is -1"),
        ({"price": float("nan")}, "price is nan"),
        ({"price": {"seine": 1}}, "Unknown fleet 'seine'"),
        ({"price": {"trap": 1}, "cost_share": 0.5}, "but no price"),
        ({"price": 1, "cost_share": 60}, "cost_share is 60, but must be from 0 to 3"),
        ({"price": 1, "discount_rate": 5}, "discount_rate is 5, but must be from 0 to 1"),
        ({"price": 1, "undersized_price": 1}, "no size limit"),
        ({"price": 1, "grade_prices": [1]}, "every grade"),
    ],
)
def test_bad_figures_are_refused_by_name(stock, given, complaint):
    with pytest.raises(InputError, match=complaint):
        livelihoods(stock, "index", **given, **FEW)
