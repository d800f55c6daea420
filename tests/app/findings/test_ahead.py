"""Titles of the charts through time."""

import numpy as np

from mse_app.figures.projection import CATCH, STOCK
from mse_app.findings import ahead
from mse_core.performance.period import Period
from tests.app.findings.made import by_year, provisional, results, run, said


def test_an_ending_spans_the_medians_of_the_last_year(stock):
    skewed = by_year(5, 5, [20] * 7 + [90] * 3)
    found = results(stock, A=[run(45), run(skewed)], B=[run(30), run(25)])
    assert ahead.ending(found, STOCK) == (
        "Stock size in 2009: typically 20% to 45% of unfished (lowest in S2)"
    )


def test_no_scenario_is_named_in_a_tie_or_when_it_is_the_only_one(stock):
    for runs in ([run(30)], [run(30), run(30.01)]):
        found = results(stock, A=runs)
        assert ahead.ending(found, STOCK) == "Stock size in 2009: typically 30% of unfished"


def test_the_lowest_catch_is_found_in_any_year(stock):
    dip = run(catch=by_year(3000, 900, 5000))
    found = results(stock, A=[run(catch=2000), run(catch=2000)], B=[dip, run(catch=2500)])
    assert said(ahead.lowest_catch(found, CATCH)) == (
        "The typical catch falls as low as 900 t by 2008 (B, S1)"
    )


def test_a_closure_in_every_scenario_names_only_its_rule(stock):
    found = results(stock, A=[run(catch=0), run(catch=0)], B=[run(), run()])
    assert said(ahead.lowest_catch(found, CATCH)).endswith("0 t by 2007 (A)")


def test_a_catch_that_does_not_fall_is_not_said_to(stock):
    found = results(stock, A=[run(catch=4600)])
    assert said(ahead.lowest_catch(found, CATCH)) == (
        "The typical catch never falls below the 4,530 t of 2006"
    )


def test_a_risk_is_a_chance_even_where_the_median_is_safe(stock):
    risky = run(by_year(30, 30, [15] * 2 + [50] * 8))
    found = results(stock, A=[run(), run()], B=[run(), risky])
    assert ahead.critical(found) == (
        "At worst, the chance of being Critical in 2009 is 1 in 5 (B, S2)"
    )


def test_a_safe_ending_does_not_hide_the_way_there(stock):
    found = results(stock, A=[run(by_year(30, [15] * 7 + [17] * 3, 30))])
    assert ahead.critical(found) == "At worst, the chance of being Critical in 2008 is 7 in 10"


def test_a_stock_that_is_critical_today_is_also_told_how_it_ends(stock):
    found = results(stock, A=[run(by_year(10, [15] * 7 + [17] * 3, 30))])
    assert ahead.critical(found) == (
        "At worst, the chance of being Critical is over 9 in 10 (2007), then under 1 in 100 (2009)"
    )


def test_overfishing_is_for_the_year_in_which_the_paths_end(stock):
    # Exactly FMSY is not overfishing.
    rates = np.array([[1.5] * 30, [1.05] * 12 + [1] * 18, [1.5] * 30])
    found = results(stock, A=[run(f_fmsy=rates), run(f_fmsy=0 * rates)])
    assert ahead.overfishing(found, Period(1, 2)) == (
        "At worst, the chance of overfishing in 2008 is 4 in 10 (S1)"
    )


def test_nothing_is_said_of_provisional_results(stock):
    found = provisional(results(stock, A=[run()]))
    assert ahead.ending(found, STOCK) == ahead.lowest_catch(found, CATCH) == ""
    assert ahead.critical(found) == ahead.overfishing(found, Period(1, 3)) == ""
