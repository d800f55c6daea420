"""Breaking points against theory, a plain scan, and made-up outcomes whose answers are known."""

import math

import numpy as np
import pytest

from mse_core import AdviceWarning, InputError, evaluate
from mse_core.advice.breaking.analysis import Breaking
from mse_core.advice.breaking.probes import Subject
from mse_core.advice.breaking.question import asked_goals
from mse_core.advice.breaking.search import Result
from mse_core.advice.breaking.strengths import Strengths, graded_stresses
from mse_core.advice.measuring import Measured
from mse_core.api.breaking import breaking_points
from mse_core.operating.model import operating_model
from mse_core.performance.attribution import attribution
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.procedure.procedure import parse_procedure
from tests.core.operating.test_effort import plain_equilibrium
from tests.support.made_up_stocks import quietly
from tests.support.replayed import replayed
from tests.support.steered import without_chance

EFFORT = "constant-effort:effort=0.6"


def aim(statistic="avg_depletion", threshold=0, weights=None, **more):
    span = {"first": 1, "last": 5, "weights": weights or {"S1": 1}}
    return Objective(statistic=statistic, threshold=threshold, **span, **more)


def made_up(outcome, stress="overage", asked=None):
    """In place of simulations: `outcome(strength, scenario, statistic)` gives the futures."""

    def one(scenario, quantities):
        strength = scenario.stresses.get(stress, 0)
        values = [np.atleast_1d(outcome(strength, scenario.name, q[0])) for q in quantities]
        return Measured(values, 0 * values[0], np.full((2, len(values[0])), 1.0 + strength), ())

    def measure(batches):
        if asked is not None:
            asked.append(batches)
        return [[one(s, batch.quantities) for s in batch.scenarios] for batch in batches]

    return measure


def searching(stock, objectives, stresses=("overage",), scenarios=None, known=None):
    subject = Subject(stock, parse_procedure(stock, "index"), scenarios or stock.scenarios)
    return Breaking(subject, objectives, dict.fromkeys(stresses), known)


def point_of(stock, outcome, objective=None, **more):
    found = searching(stock, [objective or aim()], **more)
    [point] = found.solve(made_up(lambda strength, *_: outcome(strength))).points
    return point


def equilibrium(stock):
    """S and b, where under constant F a factor k on recruits settles at k (S + b) - b."""
    dynamics = operating_model(stock, stock.scenarios[0]).dynamics
    b = dynamics.b0 * (1 - dynamics.steepness) / (5 * dynamics.steepness - 1)
    return plain_equilibrium(stock, 0.6)[0], b, dynamics.b0


def test_constant_effort_breaks_where_the_equilibrium_says(stock):
    stock = without_chance(stock)
    spawning, b, b0 = equilibrium(stock)
    exact = (0.6 * spawning + b) / (spawning + b) - 1
    objective = f"final_depletion:threshold={0.6 * spawning / b0},years=300-300"
    asked = {"objectives": objective, "stresses": "recruitment-shift", "replicates": 1}
    [row] = quietly(breaking_points, stock, EFFORT, **asked).itertuples()
    assert 0.1 < -exact * 100 % 1 < 0.9
    assert (row.result, row.limit) == ("breaks", math.ceil(100 * exact) / 100)
    assert math.isnan(row.limit_mild)


def test_the_sea_and_the_fishery_take_what_the_equilibrium_says(stock):
    stock = without_chance(stock)
    spawning, b, b0 = equilibrium(stock)
    scenarios = ["S1", "S1:recruitment-shift=-0.2"]
    calm, stressed = evaluate(
        stock, EFFORT, scenarios=scenarios, replicates=1, years=300
    ).runs.values()
    share = attribution({"S1": calm}, {"S1": stressed}, {"S1": 1}, Period(291, 300))
    assert share.sea == pytest.approx(0.2 * (b0 + b) / b0, rel=1e-3)
    assert share.fishery == pytest.approx(0.8 * (b0 - spawning) / b0, rel=1e-3)


def test_the_limit_is_the_last_step_of_a_plain_scan_that_meets_the_objective(stock):
    def met(percent):
        scenarios = [f"{name}:overage={percent / 100}" for name in ("S1", "S2")]
        runs = evaluate(stock, "index", scenarios=scenarios, replicates=20, years=15).runs
        return np.mean([run.depletion[9:].mean(axis=0) >= 0.16 for run in runs.values()]) >= 0.8

    first_miss = next(percent for percent in range(51) if not met(percent))
    assert first_miss > 5
    objective = "avg_depletion:threshold=0.16,probability=0.8,years=10-15"
    asked = {"objectives": objective, "stresses": "overage", "scenarios": ["S1", "S2"]}
    [row] = quietly(breaking_points, stock, "index", replicates=20, **asked).itertuples()
    assert row.limit == (first_miss - 1) / 100
    assert row.limit_mild < row.limit < row.limit_strong


def test_effects_are_the_changes_in_plain_medians(stock):
    asked = {"scenarios": "S1", "replicates": 20}
    stresses = ["overage", "higher-mortality=0.5"]
    table = breaking_points(stock, "index", table="effects", stresses=stresses, **asked)
    texts = ["S1", "S1:higher-mortality=0.5", "S1:overage=0.1"]
    runs = evaluate(stock, "index", scenarios=texts, replicates=20).runs.values()
    calm, *stressed = (
        np.median([run.depletion[20:].mean(axis=0), run.catch[20:].mean(axis=0)], axis=1)
        for run in runs
    )
    assert table.stress.tolist() == ["higher-mortality"] * 2 + ["overage"] * 2
    np.testing.assert_allclose(table.change, np.ravel(stressed / calm - 1))


def test_the_interval_holds_the_true_limit_about_95_times_in_100(stock):
    """Each future's value is 0.255 - strength + noise, so the mean reaches 0 at 25.5%."""
    covered, widths = [], []
    for seed in range(200):
        noise = np.random.default_rng(seed).normal(0, 0.5, 100)
        objective = aim("avg_catch", 10, mean=True)
        low, high = point_of(stock, lambda x, n=noise: 10.255 - x + n, objective).interval
        covered.append(low <= 0.25 <= high)
        widths.append(high - low)
    assert 0.91 <= np.mean(covered) <= 0.99
    assert np.median(widths) == pytest.approx(2 * 1.96 * 0.5 / 10, rel=0.1)


def test_no_miss_in_a_few_futures_does_not_make_certainty_sure(stock):
    point = point_of(stock, lambda _x: np.ones(25), aim(threshold=0.5, probability=0.99))
    assert point.result is Result.HOLDS and point.close_call
    assert not point_of(
        stock, lambda _x: np.ones(25), aim(threshold=0.5, probability=0.5)
    ).close_call


def test_a_first_miss_counts_even_if_a_stronger_stress_meets_the_objective_again(stock):
    point = point_of(stock, lambda x: 1 + abs(x - 0.25) - 0.085, aim(threshold=1))
    assert (point.result, point.limit, point.holds_again) == (Result.BREAKS, 0.16, 0.4)


def test_a_dip_between_the_first_strengths_tried_is_found(stock):
    point = point_of(stock, lambda x: 1 + abs(x - 0.23) - 0.015, aim(threshold=1))
    assert (point.result, point.limit) == (Result.BREAKS, 0.21)


@pytest.mark.parametrize(
    ("margin", "result", "limit"),
    [(-0.1, Result.FAILS_UNSTRESSED, None), (0.005, Result.BREAKS, 0), (0.6, Result.HOLDS, 0.5)],
)
def test_the_ends_of_the_range(stock, margin, result, limit):
    point = point_of(stock, lambda x: 1 + margin - x, aim(threshold=1))
    assert (point.result, point.limit) == (result, limit)


def test_the_objective_that_fails_first_speaks_and_one_that_never_held_is_set_apart(stock):
    margins = {"avg_depletion": 0.305, "avg_catch": 0.125, "final_depletion": -0.1}
    objectives = [aim(name, 1) for name in margins]
    found = searching(stock, objectives).solve(made_up(lambda x, _s, name: 1 + margins[name] - x))
    assert found.missed(range(3)) == [2]
    [first] = found.first_to_fail([0, 1, 2])
    assert (first.objective, first.limit) == (1, 0.12)
    assert found.first_to_fail([0])[0].limit == 0.3


def test_scenarios_are_pooled_by_the_objectives_weights(stock):
    margins = {"S1": 0.1, "S2": 0.42}
    objective = aim(threshold=1, weights={"S1": 3, "S2": 1.01}, mean=True)
    found = searching(stock, [objective]).solve(made_up(lambda x, name, _: 1 + margins[name] - x))
    assert (found.points[0].limit, found.points[0].outcome.misses) == (0.18, ("S1",))


def test_a_scenario_that_has_the_stress_is_never_relieved_of_it(stock):
    def limit(*carried):
        scenarios = [
            s.replace(stresses={"overage": x})
            for s, x in zip(stock.scenarios, carried, strict=False)
        ]
        objective = aim(threshold=1, weights={"S1": 1, "S2": 1}, mean=True)
        return point_of(
            stock, lambda x: 1.302 - x * (x < 0.6), objective, scenarios=tuple(scenarios)
        )

    point = limit(0.1, 0.4)
    assert (point.start, point.limit) == (0.1, 0.2)
    assert limit(0.6, 0.7).result is Result.CARRIED


def test_searches_advance_together_and_pick_up_where_they_stopped(stock):
    names, asked, known = ["overage", "higher-mortality", "depensation"], [], {}
    measure = made_up(lambda x, *_: 1.305 - x, asked=asked)
    whole = searching(stock, [aim(threshold=1)], names).solve(measure)
    rounds, runs = len(asked), sum(map(len, asked))
    assert [len(batches) for batches in asked[:2]] == [1, 3]
    assert [point.result for point in whole.points[1:]] == [Result.NO_EFFECT] * 2

    asked.clear()
    for step in range(rounds):
        search = searching(stock, [aim(threshold=1)], names, known=known)
        partial = search.solve(lambda batches: [None] * len(batches))
        met, missed = partial.points[0].settled
        assert not partial.complete and partial.points[0].limit is None
        assert met <= 0.6 < missed and (step < 3 or missed - met <= 0.2 + 1e-9)
        assert search.advance(measure)
    assert search.found().points[0].limit == whole.points[0].limit == 0.3
    assert sum(map(len, asked)) == runs


@pytest.mark.parametrize(
    ("procedure", "idle"),
    [("index", {"effort-creep"}), ("constant-effort", {"survey-creep"})],
)
def test_a_stress_that_cannot_reach_a_rule_is_said_to_have_no_effect(procedure, idle):
    asked = {"objectives": "avg_catch:threshold=0,years=1-8", "replicates": 2}
    stresses = ["effort-creep", "survey-creep", "growth-shift"]
    table = quietly(breaking_points, replayed(), procedure, stresses=stresses, **asked)
    assert set(table.stress[table.result == "no-effect"]) == idle
    assert set(table.result) == {"no-effect", "holds"}


def test_every_range_runs_from_no_stress_to_harm_in_round_steps(sablefish):
    ranges = {
        name: Strengths.of(sablefish, one) for name, one in graded_stresses(sablefish).items()
    }
    assert "release-rates" not in ranges
    for one in ranges.values():
        assert 20 <= one.last < 300 and 0 < one.stress.default / one.at(one.last) <= 1
        assert one.stress.parse(one.at(one.last)) and "{strength}" in one.stress.condition
    assert ranges["recruitment-shift"].at(22) == -0.22
    # The survey is not made better than it is.
    assert ranges["noisy-survey"].start(sablefish, sablefish.scenarios) == 15


def test_an_objective_that_fails_with_no_stress_is_warned_of(stock):
    asked = {"objectives": "avg_depletion:threshold=0.9,years=1-3", "stresses": "overage"}
    with pytest.warns(AdviceWarning, match="fails with no stress"):
        table = breaking_points(stock, "index", replicates=20, **asked)
    assert table.result.tolist() == ["fails-unstressed"] and table.limit.isna().all()


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"stresses": "release-rates"}, "Unknown stress test with a strength"),
        ({"stresses": "recruitment-shift=0.2"}, "does harm in the direction of -0.25"),
        ({"stresses": "overage=9"}, "must be from -1 to 5"),
        ({"stresses": ["overage", "overage=0.2"]}, "given twice"),
        ({"objectives": "p_cons"}, "needs a threshold"),
        ({"objectives": "p_cons:threshold=high"}, "must be a number"),
        ({"objectives": "p_cons:threshold=0.9,weight=2"}, "Unknown setting of an objective"),
        ({"objectives": "p_cons:threshold=0.9,scenario=S9"}, "Unknown scenario 'S9'"),
        ({"objectives": "profit:threshold=0"}, "Unknown statistic|price"),
        ({"table": "all"}, "Unknown table"),
    ],
)
def test_bad_input_is_named(stock, asked, words):
    with pytest.raises(InputError, match=words):
        breaking_points(stock, "index", **asked)


def test_a_robustness_scenario_is_never_pooled(stock):
    asked = {"stresses": "overage", "table": "effects", "replicates": 5}
    apart = breaking_points(stock, "index", scenarios=["S1", "S4"], robustness="S4", **asked)
    assert apart.equals(breaking_points(stock, "index", scenarios="S1", **asked))


def test_a_preview_is_not_called_proof_against_a_survey_that_it_never_reads(stock):
    asked = {"objectives": "avg_catch:threshold=0,years=1-4", "scenarios": "S1", "replicates": 20}
    stresses = ["survey-creep", "effort-creep"]
    with pytest.warns(AdviceWarning, match="untested: survey-creep"):
        table = breaking_points(stock, "msy:assessment=shortcut", stresses=stresses, **asked)
    assert table.result.tolist() == ["untested", "no-effect"]


def test_a_scenario_on_the_kind_side_is_searched_from_its_own_level(stock):
    def size(shift):
        scenario = f"S1:recruitment-shift={shift:.2f}"
        [run] = evaluate(stock, "index", scenarios=scenario, replicates=25).runs.values()
        return np.median(run.depletion[20:].mean(axis=0))

    asked = {"objectives": "avg_depletion:threshold=0.33", "stresses": "recruitment-shift"}
    with pytest.warns(AdviceWarning, match="added to its own"):
        table = breaking_points(
            stock, "index", scenarios="S1:recruitment-shift=0.3", replicates=25, **asked
        )
    [limit] = table.limit
    assert limit < 0 and size(0.3 + limit) >= 0.33 > size(0.29 + limit)


def test_the_usual_objectives_pool_whatever_scenarios_are_asked_for(stock):
    def guarded(names, named=()):
        return list(asked_goals(stock, [], dict.fromkeys(names, 1.0), named)[0].weights)

    every = ["S1", "S2", "S3", "S4"]
    assert guarded(every) == ["S1"]
    assert guarded(every, every) == every
    assert guarded(every[1:]) == every[1:]
