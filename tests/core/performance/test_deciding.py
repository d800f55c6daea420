import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError, evaluate
from mse_core.fitting.variant import parse_scenario
from mse_core.operating.model import operating_model
from mse_core.performance.funnel import run_funnel
from mse_core.performance.objective import Objective, starting_objectives
from mse_core.performance.score import Score, pooled, undominated, worst
from mse_core.performance.tuning import Tuning, sweep
from mse_core.procedure.procedure import parse_procedure
from validation.sources import printed

PUBLISHED = printed("cox-2010-performance")


def published_funnel(objectives):
    """Each published row stands as one replicate."""
    rows = PUBLISHED.set_index(["procedure", "years", "scenario"])

    def score(objective, procedure):
        weights = objective.weighting(["S1", "S4"])
        column = rows[objective.statistic]
        values = [[column[procedure, str(objective.period), name]] for name in weights]
        return objective.score(np.array(values), list(weights.values()))

    names = PUBLISHED["procedure"].unique()
    return run_funnel([(o, {name: score(o, name) for name in names}) for o in objectives])


def test_the_funnel_makes_the_papers_choice(stock):
    funnel = published_funnel(starting_objectives(stock))
    four = [
        "index:lambda2=120",
        "index:lambda2=150",
        "catch-age:u_ref=0.04",
        "catch-age:u_ref=0.06",
    ]
    assert funnel.stages[0].survivors == funnel.stages[1].survivors == four
    assert funnel.survivors == ["catch-age:u_ref=0.06"]
    # Section 6.1: (1574 + 3327) / 2 against (1192 + 2787) / 2
    assert funnel.ranking[1] == "index:lambda2=150"
    assert funnel.stages[2].verdicts["index:lambda2=150"].lead == pytest.approx(-461, abs=1)
    assert len(funnel.unsure) == 12


def test_when_none_survives_the_nearest_comes_first(stock):
    safe, steady, most = starting_objectives(stock)
    funnel = published_funnel([safe, most.replace(threshold=2500), steady])
    assert funnel.survivors == [] and funnel.last_reached is funnel.stages[1]
    assert funnel.ranking[0] == "catch-age:u_ref=0.06"
    assert funnel.stages[1].verdicts[funnel.ranking[0]].lead == pytest.approx(-49.5, abs=1)


@given(st.lists(st.integers(0, 4), min_size=1, max_size=4).filter(any), st.integers(1, 9))
def test_pooling_equals_repeating_each_scenario_by_its_weight(weights, futures):
    values = np.random.default_rng(futures).integers(0, 30, (len(weights), futures)).astype(float)
    repeated = np.repeat(values, weights, axis=0)
    assert pooled(values, weights).value == pytest.approx(np.median(repeated))
    assert pooled(values, weights, mean=True).value == pytest.approx(repeated.mean())


def test_pooling_is_not_an_average_of_medians():
    assert pooled(np.array([[1.0, 2, 3], [4, 100, 200]]), [1, 1]).value == 3.5


def test_errors_match_theory():
    values = np.random.default_rng(1).normal(size=(1, 2000))
    standard = 1.96 / np.sqrt(2000)
    assert pooled(values, [1], mean=True).margin == pytest.approx(standard, rel=0.12)
    assert pooled(values, [1]).margin == pytest.approx(standard * np.sqrt(np.pi / 2), rel=0.3)
    # Scenarios share their futures, so a second copy of one brings no news.
    assert pooled(values.repeat(2, axis=0), [1, 1]).margin == pooled(values, [1]).margin
    assert pooled(values[:, :5], [1]).margin is None


def test_pairing_finds_a_lead_far_smaller_than_the_spread_of_futures():
    chance, most = np.random.default_rng(2), Objective(statistic="avg_catch", first=1, last=1)
    futures = chance.normal(1000, 300, (1, 100))
    for other, unsure in ((futures + 5, []), (chance.permuted(futures, axis=1) + 5, ["b", "a"])):
        funnel = run_funnel([(most, {"a": pooled(futures, [1]), "b": pooled(other, [1])})])
        assert funnel.survivors == ["b"] and funnel.unsure == unsure


def test_ties_all_survive():
    score = pooled(np.ones((1, 50)), [1])
    most = Objective(statistic="avg_catch", first=1, last=1)
    assert run_funnel([(most, {"a": score, "b": score})]).survivors == ["a", "b"]


@pytest.mark.parametrize(("futures", "sure"), [(25, False), (100, True)])
def test_a_clean_record_proves_a_high_chance_only_with_enough_futures(futures, sure):
    objective = Objective(statistic="p_cons", first=1, last=1, threshold=0.9, probability=0.95)
    verdict = objective.verdict(objective.score(np.full((1, futures), 1 - 0.1), [1]))
    assert verdict.met and verdict.score.value == pytest.approx(1) and verdict.sure is sure


def test_a_probability_counts_futures_on_the_good_side():
    objective = Objective(statistic="aav_pct", first=1, last=1, threshold=15, probability=0.7)
    verdict = objective.verdict(objective.score(np.array([[10, 15, 20, 30], [1, 1, 1, 1]]), [3, 1]))
    assert not verdict.met and verdict.score.value == pytest.approx(0.625)


def test_the_worst_scenario_and_dominance():
    scores = [pooled(np.full((1, 3), value), [1]) for value in (2.0, 1.0, 3.0)]
    assert [worst(scores, up)[0] for up in (True, False)] == [1, 2]
    table = np.array([[3, 1], [3, 1], [3, 2], [4, 5], [2, 0.5], [1, 9]])
    assert undominated(table, [True, False]).tolist() == [True, True, False, True, True, False]


@pytest.mark.parametrize(
    "fields",
    [{"first": 9}, {"probability": 0.5}, {"weights": {"S1": 0}}, {"weights": {"S1": 2, "S2": -1}}],
)
def test_an_objective_that_makes_no_sense_is_refused(fields):
    with pytest.raises(InputError):
        Objective.parse({"statistic": "avg_catch", "first": 1, "last": 5} | fields)


def tuned(stock, text, name, curve, threshold):
    objective = Objective(statistic="avg_catch", first=1, last=1, threshold=threshold)
    tuning = Tuning(stock, parse_procedure(stock, text), name)

    def evaluate(procedures):
        return [objective.verdict(Score(curve(p.values[name]), np.zeros(2), 1)) for p in procedures]

    return tuning.solve(evaluate), tuning


@pytest.mark.parametrize(
    ("text", "curve", "threshold", "expected"),
    [
        ("index", lambda x: x**2, 123.3**2, 123.5),
        ("index", lambda x: -x, -123.3, 123),
        ("index", lambda x: float(x < 217.2), 1, 217),
        ("index:lambda2=50", lambda x: -abs(x - 200), -70, 130),
        ("index:lambda2=300", lambda x: -abs(x - 200), -70, 270),
        ("index", lambda x: -abs(x - 131), -6, 137),
        ("index", lambda x: x, 401, None),
        ("index", lambda x: x, -1, None),
    ],
)
def test_tuning_finds_the_last_value_that_passes(stock, text, curve, threshold, expected):
    found, tuning = tuned(stock, text, "lambda2", curve, threshold)
    assert found == expected and len(tuning.tried) < 22


@pytest.mark.parametrize("own", [0, 0.5, 1, 1.3, 2])
@pytest.mark.parametrize("curve", [lambda x: np.exp(-x), lambda x: np.cos(5 * x), lambda x: 0])
def test_a_full_assessment_gets_the_answer_of_the_whole_grid_from_fewer_runs(stock, own, curve):
    (found, full), (expected, quick) = (
        tuned(stock, f"msy:removal_rate={own},assessment={how}", "removal_rate", curve, 0.41)
        for how in ("full", "shortcut")
    )
    assert found == expected
    if found is None:
        assert full.tried.keys() == quick.tried.keys()
    elif abs(found - own) < 0.4:
        assert len(full.tried) <= 7 and len(full.tried) < len(quick.tried)


def test_tuning_never_crosses_the_control_points(stock):
    assert tuned(stock, "production", "d_low", lambda x: x, 2)[1].limits == (0, 0.399)
    assert tuned(stock, "index", "window", lambda x: x, 4.5)[0] == 5
    with pytest.raises(InputError, match="cannot be tuned"):
        Tuning(stock, parse_procedure(stock, "index:rate=constant"), "i_low")


def test_a_sweep_varies_the_rule_and_keeps_the_limits(stock):
    variants = sweep(stock, parse_procedure(stock, "index:floor=500"), 30)
    assert len(set(variants)) == 30 and {v.values["floor"] for v in variants} == {500}
    for name in ("lambda2", "i_low", "i_high", "lambda1"):
        assert len({variant.values[name] for variant in variants}) > 5


def test_a_changed_scenario_is_fitted_to_the_history_again(stock):
    variant = parse_scenario(stock, "S2:steepness=0.55,natural_mortality=0.09,depletion=0.25")
    model = operating_model(stock, variant)
    assert model.depletion[-1] == pytest.approx(0.25, abs=1e-4)
    assert (
        model.reference_points.umsy
        > operating_model(stock, stock.scenario("S2")).reference_points.umsy
    )
    assert variant.published == {}


def test_a_stress_leaves_the_history_alone(stock):
    runs = evaluate(
        stock,
        "constant-catch:catch=1000",
        scenarios=["S1", "S1:overage=0.2"],
        replicates=2,
        years=3,
    ).runs
    plain, stressed = runs.values()
    np.testing.assert_array_equal(plain.spawning_biomass[0], stressed.spawning_biomass[0])
    np.testing.assert_allclose(stressed.catch, 1200)
    with pytest.raises(InputError, match="steepness"):
        parse_scenario(stock, "S1:stepness=0.5")


def test_a_failed_fit_still_respects_the_ceiling(stock):
    text = "index:window=1,agreed=4000,ceiling=2000"
    [run] = evaluate(
        stock, text, scenarios="S1:missed-surveys=1", replicates=1, years=4
    ).runs.values()
    assert run.limit[:, 0].tolist() == [4000, 2000, 2000, 2000]
