"""The agencies' statistics, against a case worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core import AdviceWarning, InputError, decision_table, evaluate, load_stock
from mse_core.formats.folder.save import write_stock
from mse_core.operating.model import operating_model
from mse_core.performance.conventions import CONVENTIONS, is_unchecked
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistics import STATISTICS
from mse_core.performance.summary import Summary, mean_margin
from mse_core.run import ARRAYS, Run
from mse_core.stock.zones import Zones

# By future, then year
SIZES = [[1.2, 1.1, 1.0], [0.3, 0.5, 1.1], [0.9, 0.35, 0.3], [1.3, 1.2, 0.39]]
RATES = [[0.8, 0.9, 0.9], [1.2, 1.0, 0.7], [1.1, 1.4, 1.3], [0.6, 1.1, 1.5]]
RISK_3 = STATISTICS["risk_3"]


def made(sizes, **more):
    """A run with a BMSY of 100 and a B0 of 400. Series are given by future."""
    spawning = 100 * np.array(sizes, float).T
    ones = np.ones(spawning.shape[1])
    own = {"spawning_biomass": spawning, "bmsy": 100 * ones, "b0": 400 * ones}
    own |= {name: np.array(series, float).T for name, series in more.items()}
    return Run(2007, (), **dict.fromkeys(ARRAYS, 0 * spawning) | own)


def mean(name, run, first=1, last=3):
    return Summary.of(STATISTICS[name], run, Period(first, last)).mean


def test_the_worked_case():
    run = made(SIZES, f_fmsy=RATES)
    expected = {"p_green": 1 / 3, "p_overfishing": 0.5, "p_overfished": 0.5}
    expected |= {"risk_1": 1 / 3, "risk_2": 0.75, "risk_3": 0.5}
    assert {name: mean(name, run) for name in expected} == pytest.approx(expected)
    assert Summary.of(RISK_3, run, Period(1, 2)) == (0.25,) * 4


def test_the_largest_cut_skips_and_counts_changes_from_zero():
    quotas = [[100, 120, 90, 90], [100, 110, 120, 130], [0, 50, 40, 40], [10, 0, 0, 10]]
    run, whole = made(np.ones((4, 4)), limit=quotas), Period(1, 4)
    assert STATISTICS["largest_cut_pct"](run, whole).tolist() == [25, 0, 20, 100]
    assert STATISTICS["changes_from_zero"](run, whole).tolist() == [0, 0, 1, 1]
    assert not STATISTICS["largest_cut_pct"](run, Period(3, 3)).any()


def test_risk_3_pools_the_scenarios_before_it_picks_the_year():
    early = made([[0.1, 1, 1]] * 10 + [[1, 1, 0.1]] * 2 + [[1, 1, 1]] * 8)
    late = made([[1, 1, 0.1]] * 8 + [[1, 1, 1]] * 12)
    runs, measure = {"early": early, "late": late}, Measure(RISK_3, Period(1, 3))
    for weights, expected in (((1, 1), 0.25), ((3, 1), 0.375), ((1, 3), 0.325)):
        named = dict(zip(runs, weights, strict=True))
        objective = Objective(statistic="risk_3", first=1, last=3, threshold=0.3, weights=named)
        score = objective.score_runs(runs, list(runs))
        assert score.value == pytest.approx(expected) == measure.typical(runs, named)
        assert (score.risk.scenario, score.risk.worst) == ("early", 0.5)
        assert objective.verdict(score).met == (expected < 0.3)
    with pytest.raises(InputError, match="already a share"):
        Objective.parse(dict(objective) | {"probability": 0.9})


def test_risk_3_is_too_high_with_few_futures_and_its_error_shrinks_with_more():
    rng, period = np.random.default_rng(1), Period(1, 20)
    runs = {n: made(rng.random((n, 20)) > 0.05) for n in (50, 8000)}
    assert mean("risk_3", runs[50], last=20) > 0.08 > 0.06 > mean("risk_3", runs[8000], last=20)
    binomial = 1.96 * (0.05 * 0.95 / 8000) ** 0.5
    assert mean_margin(RISK_3, runs[8000], Period(1, 1)) == pytest.approx(binomial, rel=0.15)
    assert mean_margin(STATISTICS["risk_1"], runs[8000], period) == pytest.approx(
        binomial / 20**0.5, rel=0.15
    )


def test_a_summary_adds_errors_and_warns_only_when_asked(stock):
    found = evaluate(stock, "index", scenarios="S1", replicates=25, years=40)
    assert found.summary("1-40").columns[-1] == "p95"
    with pytest.warns(AdviceWarning, match="With 25 futures, risk 3 tends to be too high"):
        table = found.summary("1-40", errors=True).set_index("statistic")
    catches = found.runs["S1", "index"].catch.mean(axis=0)
    assert table.mc_error["avg_catch"] == pytest.approx(1.96 * catches.std() / 5, rel=0.1)


@pytest.mark.parametrize(
    "given",
    [
        {"limit": 1, "target": 1.2},
        {"limit": 0.25, "limit_basis": "b0"},
        {"limit": 100, "limit_basis": "biomass"},
    ],
)
def test_risks_follow_the_limit_on_any_basis_and_bmsy_stays_put(given):
    run = replace(made(SIZES, f_fmsy=RATES), zones=Zones(**given))
    expected = {"risk_1": 0.5, "risk_3": 0.5, "below_lrp": 0.5, "p_green": 1 / 3}
    assert {name: mean(name, run) for name in expected} == pytest.approx(expected)
    assert mean("ever_below_lrp", run, last=1) == mean("risk_2", run, last=1) == 0.5
    zones = run.zones.zone_of(run.spawning_biomass, run.b0, run.bmsy)
    assert ((zones == 0) == run.under_limit).all()


def test_a_stock_keeps_its_zones_and_they_change_no_trajectory(stock, tmp_path):
    own = stock.with_parts(
        zones=Zones(limit=25_000, limit_basis="biomass", target=0.4, target_basis="b0")
    )
    write_stock(own, tmp_path)
    assert load_stock(tmp_path) == own
    assert own.simulated_digest == stock.digest != own.digest
    assert operating_model(own, own.scenario("S1")).zone_edges == (25_000, 0.4 * 151_288)
    few = {"scenarios": "S1", "replicates": 5}
    [run], [usual] = (evaluate(s, "index", **few).runs.values() for s in (own, stock))
    np.testing.assert_array_equal(run.under_limit, usual.spawning_biomass < 25_000)
    table, plain = (
        decision_table(s, [2000], 3, **few).set_index("criterion") for s in (own, stock)
    )
    assert table.drop(["B>limit", "B>target"]).equals(plain)
    assert table.probability["B>limit"].iloc[0] == (usual.spawning_biomass[0] >= 25_000).mean()
    description = tmp_path / "stock.toml"
    description.write_text(
        description.read_text("utf-8").replace("format = 2", "format = 1"), "utf-8"
    )
    with pytest.raises(InputError, match="needs format = 2"):
        load_stock(tmp_path)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"limit": 30_000}, "limit_basis=biomass"),
        ({"target": 40, "target_basis": "b0"}, "Write 40% as 0.4"),
        ({"limit": 0.9}, "not be above the target"),
        ({"limit_basis": "tonnes"}, "biomass"),
    ],
)
def test_zones_that_cannot_be_meant_are_refused(given, said):
    with pytest.raises(InputError, match=said):
        Zones.parse(given)


def test_an_example_is_unchecked_until_it_is_edited():
    risk, catch = CONVENTIONS["ices"].objectives_over(Period(1, 10))
    assert is_unchecked(risk) and is_unchecked(CONVENTIONS["ices"].zones)
    assert not any(map(is_unchecked, (catch, risk.replace(threshold=0.04), Zones())))
