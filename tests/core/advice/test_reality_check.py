"""The ranges and the chances, against formulas and against futures that they have not seen."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mse_app.tables.reality_check import cautions, remarks, values_table, verdict
from mse_core import InputError, builtin_stocks, check, evaluate, load_stock
from mse_core.advice.reality_check import check_runs
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.stock.later import LaterYears

SURVEY = "survey_cpue"


def later_of(values, catch=3000.0, name=SURVEY, first_year=2007):
    return LaterYears(first_year=first_year, catches=[catch] * len(values), indices={name: values})


def runs_of(stock, catch, years, replicates, seed=1, scenarios=None):
    found = evaluate(
        stock,
        f"catch-series:agreed={catch}",
        scenarios=scenarios,
        replicates=replicates,
        years=years,
        seed=seed,
    )
    return {scenario: run for (scenario, _procedure), run in found.runs.items()}


@pytest.fixture(scope="module")
def made_up(stock):
    """Makes a run whose survey [year, replicate] is given."""
    [run] = runs_of(stock, 3000, 4, 1, scenarios="S1").values()

    def make(survey):
        wide = {n: np.repeat(a, survey.shape[1], axis=-1) for n, a in run.arrays().items()}
        return replace(run, **wide | {"indices": survey[:, np.newaxis]})

    return make


def test_independent_years_give_the_binomial_chances(stock, made_up):
    runs = {"S1": made_up(np.exp(np.random.default_rng(1).normal(size=(4, 100_000))))}
    later = later_of(np.exp([-2.5, 0.3, 1.9, -1]).tolist())
    found = check_runs(stock, later, runs).together
    assert [one.position for one in found.comparisons] == ["below", "inside", "above", "inside"]
    for one in found.comparisons:
        assert np.log([one.low, one.median, one.high]) == pytest.approx(
            [-1.645, 0, 1.645], abs=0.02
        )
    assert found.false_alarm_one == pytest.approx(0.1)
    assert found.false_alarm_any == pytest.approx(1 - 0.9**4, abs=0.005)
    assert found.p_as_many == pytest.approx(stats.binom.sf(1, 4, 0.1), abs=0.003)
    assert found.p_as_far == pytest.approx(1 - (1 - 2 * stats.norm.sf(2.5)) ** 4, abs=0.004)
    assert found.p_one_side == pytest.approx(2 / 2**4, abs=0.004)
    with_gaps = check_runs(stock, later_of([None, 1, None, 1]), runs, level=0.8).together
    assert with_gaps.false_alarm_any == pytest.approx(1 - 0.8**2, abs=0.005)
    assert with_gaps.p_as_many == pytest.approx(1)


def test_years_that_move_as_one_are_one_chance_of_a_false_alarm(stock, made_up):
    runs = {"S1": made_up(np.tile(np.arange(1.0, 1001), (4, 1)))}
    found = check_runs(stock, later_of([49, 49, 49, 49]), runs).together
    assert (found.comparisons[0].low, found.comparisons[0].high) == (50, 951)
    assert found.false_alarm_any == pytest.approx(0.1)
    assert found.p_as_many == pytest.approx(0.1, abs=0.001) and not found.in_doubt
    assert not check_runs(stock, later_of([50, 951]), runs).together.outside


def test_weights_pool_the_futures(stock, made_up):
    even = np.tile(np.linspace(0, 1, 10_000), (4, 1))
    runs = {"low": made_up(1 + even), "high": made_up(2 + even)}
    found = check_runs(stock, later_of([2.5]), runs, {"low": 3})
    [one] = found.together.comparisons
    expected = [1 + 0.05 / 0.75, 1 + 0.5 / 0.75, 3 - 0.05 / 0.25]
    assert [one.low, one.median, one.high] == pytest.approx(expected, abs=0.001)
    assert found.scenarios["low"].in_doubt and not found.together.in_doubt
    assert "in doubt: low." in remarks(stock, found)[0]
    alone = check_runs(stock, later_of([2.5]), runs, {"low": 0})
    assert alone.together == alone.scenarios["high"] and alone.scenarios["low"].outside


def test_few_futures_own_up_to_their_false_alarms(stock, made_up):
    runs = {"S1": made_up(np.tile(np.arange(1.0, 26), (4, 1)))}
    found = check_runs(stock, later_of([3]), runs)
    # A new draw falls beyond the second of 25 at either end with probability 4 / 26.
    assert found.together.false_alarm_one == pytest.approx(4 / 26, abs=0.01)
    assert "Use at least 100" in cautions(stock, found)[0]


def test_a_range_without_width_has_no_false_alarms(stock, made_up):
    runs = {"S1": made_up(np.full((4, 200), 5.0))}
    same, other = (check_runs(stock, later_of([value]), runs) for value in (5, 5.001))
    assert same.together.false_alarm_any == 0 and verdict(stock, same)[0].startswith("Yes")
    assert verdict(stock, other)[0].startswith("No: observations rose above")
    assert [cell.text for cell in values_table(stock, other).rows[0][2:4]] == ["5.001", "5"]


def test_the_stated_chances_are_the_rates_in_fresh_futures(stock):
    years, weights = 20, {"S1": 3, "S4": 1}
    runs = runs_of(stock, 3000, years, 1000, scenarios=list(weights))
    fresh = runs_of(stock, 3000, years, 600, seed=2, scenarios=list(weights))
    worlds = [*fresh["S1"].survey.T[:450], *fresh["S4"].survey.T[450:]]
    found = [check_runs(stock, later_of(w.tolist()), runs, weights).together for w in worlds]
    counts = np.array([len(one.outside) for one in found])
    stated = found[0]
    assert counts.mean() / years == pytest.approx(stated.false_alarm_one, abs=0.015)
    assert (counts > 0).mean() == pytest.approx(stated.false_alarm_any, abs=0.05)
    # The years are so correlated that the binomial formula would have failed that.
    assert 1 - 0.9**years - (counts > 0).mean() > 0.08
    five = next(one for one in found if len(one.outside) == 5)
    assert (counts >= 5).mean() == pytest.approx(five.p_as_many, abs=0.04)
    assert stats.kstest([one.p_as_far for one in found], "uniform").statistic < 0.08
    assert 0.03 < np.mean([one.in_doubt for one in found]) < 0.11


def test_the_first_years_range_is_the_surveys_own_error(stock):
    # Without recruitment deviations, only the lognormal error of the survey is left.
    steady = stock.replace(scenarios=[stock.scenario("S2").replace(recruitment_sd=0)])
    model = operating_model(steady, steady.scenarios[0])
    future = Future(model, RandomStreams(1, range(1)))
    mean, sd = float(model.expected_index(SURVEY, future.numbers)[0]), stock.indices[SURVEY].sd
    later = pd.DataFrame({"year": [2007], "catch": [None], SURVEY: [10]})
    row = check(steady, later, level=0.8, replicates=5000).iloc[0]
    expected = stats.lognorm.ppf([0.1, 0.5, 0.9], sd, scale=mean * np.exp(-(sd**2) / 2))
    assert [row.low, row["median"], row.high] == pytest.approx(expected, rel=0.02)


def test_a_catch_lowers_only_the_years_after_it(stock):
    def medians(catches):
        later = pd.DataFrame({"catch": catches, SURVEY: 10}, pd.RangeIndex(2007, 2010, name="year"))
        return check(stock, later, scenarios="S1", replicates=50)["median"][:3].to_numpy()

    usual, heavy = medians([3000, 3000, None]), medians([3000, 9000, 9000])
    assert list(heavy[:2]) == list(usual[:2]) and heavy[2] < 0.9 * usual[2]


def test_one_survey_that_finds_next_to_nothing_is_not_put_down_to_luck(stock):
    found = check_runs(stock, later_of([12, 12, 12, 1]), runs_of(stock, 3000, 4, 200))
    assert found.together.p_as_many > 0.25 and found.together.p_as_far < 0.01
    assert verdict(stock, found)[0].startswith("No: observations fell below")


def test_a_scenario_that_cannot_supply_the_catches_is_named(stock):
    runs = runs_of(stock, "3000/900000", 2, 100, scenarios="S1")
    later = later_of([10, 10]).replace(catches=[3000, 900_000])
    found = check_runs(stock, later, runs)
    assert not found.together.outside and "could not supply" in verdict(stock, found)[0]
    assert "S1 in 100% of futures, first in 2008" in cautions(stock, found)[0]
    assert (
        cautions(stock, check_runs(stock, later_of([10, 10]), runs_of(stock, 3000, 2, 100))) == []
    )


def test_stress_tests_cannot_change_the_real_catches_or_lose_surveys(stock):
    usual, settled, noisy = (
        check(stock, scenarios=text, replicates=100).drop(columns="scenario")
        for text in (
            "S1",
            "S1:overage=0.5,missed-surveys=0.5,survey-interval=2",
            "S1:noisy-survey=0.6",
        )
    )
    pd.testing.assert_frame_equal(settled, usual)
    assert (noisy.high > usual.high).all()


def test_each_index_meets_its_own_range(stock):
    tagging = stock.indices["tagging_biomass"].replace(sd=0.2)
    both = stock.replace(
        indices={"tagging_biomass": tagging} | stock.indices | {"tagging_biomass": tagging}
    )
    later = pd.DataFrame(
        {"year": [2007, 2008], "tagging_biomass": [None, 30_000], "catch": 3000, SURVEY: [11, None]}
    )
    table = check(both, later, replicates=100).query("scenario == '(all)'")
    assert table[["series", "year", "position"]].to_numpy().tolist() == [
        ["tagging_biomass", 2008, "inside"],
        [SURVEY, 2007, "inside"],
    ]


@pytest.mark.parametrize("name", builtin_stocks())
def test_every_stock_tells_its_own_future_from_a_collapse(name):
    stock = load_stock(name)
    survey = np.median(next(iter(runs_of(stock, 100, 3, 50, seed=5).values())).survey, axis=1)
    later = {
        "year": stock.last_year + np.arange(1, 4),
        "catch": 100,
        "survey": survey * [1, 1, 0.01],
    }
    table = check(stock, pd.DataFrame(later), replicates=100)
    assert list(table.position[:3]) == ["inside", "inside", "below"]
    assert (table.p_shortfall == 0).all()


def test_the_sablefish_example():
    table = check("sablefish-2006")
    # Cox et al. (2023), Table C-2
    assert list(table.observed[:4]) == [10.348, 10.662, 7.087, 8.198]
    together = table.query("scenario == '(all)'")
    assert list(together.position) == ["inside", "inside", "below", "inside"]
    assert (table.query("scenario == 'S1'").position == "inside").all()
    assert list(table.query("scenario == 'S4' and position == 'below'").year) == [2009, 2010]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"level": 90}, "level is 90, but must be from 0.5 to 0.99"),
        ({"level": float("nan")}, "level is nan"),
        ({"weights": {"S9": 1}}, "Unknown scenario 'S9'"),
        ({"weights": {"S1": -1}}, "cannot be negative"),
        ({"weights": {"S2": float("nan")}}, "cannot be negative"),
        ({"replicates": 0}, "replicates is 0"),
        ({"later": "nowhere.csv"}, "Cannot read nowhere.csv"),
    ],
)
def test_bad_settings(stock, settings, message):
    with pytest.raises(InputError, match=message):
        check(stock, **settings)
