import numpy as np
import pytest

from mse_core import evaluate
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure, quantiles
from mse_core.performance.score import pooled
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.implied_rate import implied_harvest_rate
from mse_core.procedure.procedure import parse_procedure


@pytest.mark.parametrize("weights", [(1, 1, 1), (3, 1, 2), (1, 1, 2)])
def test_a_weighted_median_is_that_of_repeated_scenarios(weights):
    values = np.random.default_rng(0).normal(size=(3, 4, 10))
    expected = np.median(np.concatenate(values.repeat(weights, axis=0), axis=-1), axis=-1)
    np.testing.assert_allclose(quantiles(list(values), weights, [0.5])[0], expected)
    assert pooled(values[:, 0], weights).value == pytest.approx(expected[0])


def test_the_chance_of_ever_being_critical_is_a_weighted_count(stock):
    found = evaluate(stock, "index", scenarios=["S1", "S4"], replicates=20, years=12)
    runs = {scenario: run for (scenario, _rule), run in found.runs.items()}
    counts = {
        name: sum(
            any(run.spawning_biomass[year, future] < 0.4 * run.bmsy[future] for year in range(12))
            for future in range(20)
        )
        for name, run in runs.items()
    }
    assert 0 == counts["S4"] < counts["S1"] < 20
    measure = Measure(STATISTICS["ever_below_lrp"], Period(1, 12))
    assert measure.typical(runs, {"S1": 3, "S4": 1}) == pytest.approx(0.75 * counts["S1"] / 20)
    assert measure.worst(runs, runs) == ("S1", pytest.approx(counts["S1"] / 20))


def test_a_numpy_number_can_set_an_optional_parameter(stock):
    assert parse_procedure(stock, "index").replace(ceiling=np.float64(900)).values["ceiling"] == 900


def test_a_survey_rule_takes_about_its_implied_rate(stock):
    text = "index:lambda2=150,rate=constant,lambda1=0,window=1,max_change=none"
    runs = evaluate(stock, text, replicates=100, years=20).runs.values()
    taken = np.mean([(run.catch / run.exploitable_biomass)[5:].mean() for run in runs])
    assert implied_harvest_rate(stock, parse_procedure(stock, text)) == pytest.approx(
        taken, rel=0.1
    )
    assert implied_harvest_rate(stock, parse_procedure(stock, "production")) is None
