"""Titles of single futures, the game and the poll."""

import numpy as np
import pytest

from mse_app.figures.future import OneFuture
from mse_app.figures.game import Player
from mse_app.figures.poll import Support
from mse_app.findings import one_future
from mse_app.findings.votes import majority
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import model_of_replicates
from tests.app.findings.made import FUTURES, by_year, results, run


@pytest.fixture(scope="module")
def future(stock):
    model = model_of_replicates(stock, stock.scenarios[0], range(1))
    now = float(model.spawning_by_draw[-1, 0])
    surveys = np.array([[[20.0] * FUTURES], [[0] * FUTURES], [[5] * FUTURES]])
    whole = run(by_year(now, 1.25 * now, 9 * now), by_year(4530, 2265, 0), indices=surveys)
    return OneFuture(model, whole.select(slice(1)), RandomStreams(1, range(1)))


def test_one_future_is_told_only_as_far_as_it_is_drawn(stock, future):
    [entry] = results(stock, A=[run()]).entries
    assert [one_future.so_far(future, entry, year) for year in (2007, 2008, 2009)] == [
        "",
        "From 2006 to 2007 the true stock held steady, and the catch held steady",
        "From 2006 to 2008 the true stock rose 25%, and the catch fell 50%",
    ]


def test_a_player_is_told_of_no_survey_that_is_still_to_come(future):
    # The real surveys end with 19.432 and 17.382. There is none in 2008.
    assert [one_future.latest_survey(future, played) for played in range(4)] == [
        "From 2005 to 2006 the survey fell 11%",
        "From 2006 to 2007 the survey rose 15%",
        "From 2006 to 2007 the survey rose 15%",
        "From 2007 to 2009 the survey fell 75%",
    ]


def test_people_against_rules(stock):
    rules = results(stock, A=[run(30, 1000)], B=[run(50, 200)])
    played = ((20, 900), (10, 3000), (35, 900), (30, 500))
    players = [Player("P", run(*outcome), False) for outcome in played]
    assert one_future.outdone(rules, players[:3]) == (
        "A rule beat 1 person of 3 on both catch and stock size"
    )
    # To match a person's stock is not to beat it.
    assert one_future.outdone(rules, players[1:]).startswith("No rule beat anyone")
    assert one_future.stock_left(rules, players) == (
        "In 2009, people left the stock at 10% to 35% of unfished, and rules at 30% to 50%"
    )
    assert one_future.outdone(rules, []) == one_future.stock_left(rules, []) == ""


def test_half_of_the_votes_is_no_majority():
    support = [Support(None, firsts, 0, 0) for firsts in (1, 3, 1)]
    assert majority(support, 5).startswith("More than half")
    assert majority([*support, Support(None, 1, 0, 0)], 6).startswith("No rule")
