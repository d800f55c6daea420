"""What advice counts when the catch goes unreported, or fish get smaller."""

import mse_core


def chances(scenario, catch, criterion):
    table = mse_core.decision_table("sablefish-2006", [catch], 3, scenarios=scenario, replicates=25)
    return table[table.criterion == criterion].probability.tolist()


def test_unreported_catch_counts_towards_the_harvest_rate():
    hidden = chances("S1:unreported-catch=1", 1500, "u>umsy")
    assert hidden == chances("S1:overage=1", 1500, "u>umsy")
    assert hidden[-1] == 1 and chances("S1", 1500, "u>umsy")[-1] < 0.5


def test_growth_is_judged_from_the_stock_before_its_fish_shrank():
    assert chances("S1:growth-shift=-0.3", 0, "B>Bnow")[-1] == 0 < chances("S1", 0, "B>Bnow")[-1]


def test_a_clock_that_started_in_the_past_ignores_later_stress():
    plain, stressed = (
        mse_core.rebuilding("pop-us-2005", scenarios=text, replicates=25).clock()
        for text in ("Base", "Base:growth-shift=-0.3")
    )
    assert plain == stressed and plain.t_max
