"""Strategies, recovery and decision tables, on any stock."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mse_core import InputError, evaluate, load_stock, rebuilding
from mse_core.advice.clock import generation_time
from mse_core.advice.criteria import CRITERIA
from mse_core.advice.decision import decision_table, parse_catches
from mse_core.advice.recovery import margin, median_year, recovery_probability
from mse_core.advice.trial import in_this_process
from mse_core.operating.model import operating_model
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.names import RELEASED_KINDS
from mse_core.procedure.procedure import parse_procedure, unavailable
from mse_core.stock.management import RebuildingTerms
from tests.support.processes import command

US, CANADA = load_stock("pop-us-2005"), load_stock("pop-3cd-2012")


def only_run(stock, text, **settings):
    return next(iter(evaluate(stock, text, **settings).runs.values()))


@pytest.mark.parametrize("name", ["sablefish-2006", "rock-sole", "pop-3cd-2012"])
def test_a_constant_spr_settles_where_the_curve_says(name):
    stock = load_stock(name)
    scenario = stock.scenarios[0].replace(recruitment_sd=0, draws=None)
    calm = stock.replace(scenarios=[scenario])
    run, h = only_run(calm, "constant-spr:spr=0.6", replicates=1, years=250), scenario.steepness
    assert run.depletion[-1, 0] == pytest.approx((4 * h * 0.6 - 1 + h) / (5 * h - 1), rel=2e-3)


def test_the_forty_ten_rule_scales_the_abc_catch():
    cut, abc = (only_run(CANADA, t, replicates=50, years=1) for t in ("forty-ten", "constant-spr"))
    share = np.clip((abc.depletion[0] - 0.1) / 0.3, 0, 1)
    assert share.min() < 0.5 < share.max() == 1
    np.testing.assert_allclose(cut.catch[0], abc.catch[0] * share)


@pytest.mark.parametrize(
    ("text", "later"),
    [
        ("no-fishing", [0, 0]),
        ("constant-catch:catch=90", [90, 90]),
        ("catch-series:agreed=7", [7, 7]),
    ],
)
def test_every_strategy_waits_for_the_agreed_catches(text, later):
    (outlook,) = rebuilding(US, agreed=[600, 500], replicates=2).outlooks([text], 2010)
    assert outlook.catch == pytest.approx([600, 500, *later])
    assert (outlook.first_catch_year, outlook.first_catch) == pytest.approx((2009, later[0]))


def test_the_two_meanings_of_recovery():
    sizes = np.array([[0.3, 0.3, 0.3], [0.4, 0.3, 0.2], [0.3, 0.5, 0.2]])
    run = only_run(US, "no-fishing", replicates=3, years=3)
    run = replace(run, spawning_biomass=sizes, b0=np.ones(3))
    reached, above = RebuildingTerms(), RebuildingTerms(recovery="above-in")
    assert list(3 * recovery_probability(run, reached)) == [0, 1, 2]
    assert list(3 * recovery_probability(run, above)) == [0, 1, 1]
    assert margin(run, reached, 2009, 0.6) == 0 > margin(run, above, 2009, 0.6)
    assert median_year(2007, recovery_probability(run, reached)) == pytest.approx(2008.5)
    assert median_year(2007, recovery_probability(run, above)) is None


def test_generation_time_is_the_mean_age_of_spawning():
    age = np.arange(3, 2000)
    fecundity = np.interp(age, range(3, 26), US.biology.maturity.values)
    expected = np.average(age, weights=fecundity * np.exp(-0.0513825 * age))
    assert generation_time(operating_model(US, US.scenarios[0])) == pytest.approx(expected)


def test_a_plan_for_a_stock_with_a_history_and_limits_on_change(stock):
    analysis = rebuilding(stock, scenarios="S3", replicates=25)
    clock = analysis.clock()
    unfished, closed = analysis.outlooks(["no-fishing", "constant-spr:spr=1"], 2030)
    assert closed.chance == unfished.chance
    assert clock.declared + clock.t_min == pytest.approx(unfished.t_target)
    assert clock.t_max == 2007 + (
        10 if clock.t_min <= 10 else int(clock.t_min + clock.generation_time)
    )
    assert analysis.plan(2030, 0.6).probability(2030) == pytest.approx(0.6, abs=0.041)


def test_goals_that_cannot_be_met_or_cannot_be_missed():
    with pytest.raises(InputError, match=r"Even with no fishing.* 2010 is 0%"):
        rebuilding(US, replicates=25).plan(2010, 0.5)
    plan = rebuilding("rock-sole", replicates=5).plan(2020, 0.5)
    assert plan.spr == 0.5
    assert any("sets no limit" in note.text() for note in plan.notes)


@pytest.fixture(scope="module")
def table():
    simulate = in_this_process(100, 1)
    return decision_table(CANADA, CANADA.scenarios, simulate, [2000, 0, 1000], 5, ["perfect"])


def test_a_table_counts_futures_against_their_own_reference_points(table):
    run = only_run(CANADA, "constant-catch:catch=1000", replicates=100, years=6)
    size, rate = run.spawning_biomass, run.catch / run.exploitable_biomass
    bars = [0.4 * run.bmsy, 0.8 * run.bmsy, run.bmsy, 0.2 * run.b0, 0.4 * run.b0, size[0]]
    expected = [*(size > bar for bar in bars), rate > run.umsy]
    assert table.years == range(2013, 2019)
    for name, holds in zip(CRITERIA, expected, strict=True):
        assert list(table.probability[name][1]) == list(holds.mean(axis=1))
    status = table.status
    assert status.healthy == table.probability["B>0.8Bmsy"][0, 0]
    assert status.critical + status.cautious + status.healthy == pytest.approx(1)
    assert status.against_bmsy[2] == pytest.approx(np.median(size[0] / run.bmsy))
    assert [row[1] for row in table.rows()][:24:6] == [0, 1000, 2000, "perfect"]


def test_the_largest_catch_that_keeps_a_probability(table):
    probabilities = np.array([[0.5, 0.7, 0.9], [0.5, 0.6, 0.8], [0.5, 0.4, 0.7], [1, 1, 1]])
    made = replace(
        table,
        years=range(2013, 2016),
        probability={"B>Bmsy": probabilities, "u>umsy": 1 - probabilities},
    )
    for name in made.probability:
        found = [made.largest_catch(name, chance, 2015) for chance in (0.7, 0.8, 0.95)]
        assert found == [2000, 1000, None]
    assert made.largest_catch("B>Bmsy", 0.6, 2015, every_year=True) == 1000
    assert made.largest_catch("u>umsy", 0.6, 2015, every_year=True) is None


def test_catch_ranges():
    assert parse_catches("0:0.3:0.1") == [0, 0.1, 0.2, 0.3]
    assert parse_catches("0:500:300") == [0, 300, 500]
    assert parse_catches("5:5:1") == [5]
    for text in ("0:10", "a:b:c", "10:0:1", "0:10:0", "-1:1:1", "0:1e6:1", "0:nan:1"):
        with pytest.raises(InputError):
            parse_catches(text)


@pytest.mark.parametrize("stock", [US, CANADA], ids=lambda stock: stock.name)
def test_every_kind_runs_or_says_that_it_needs_data(stock):
    refused = {name for name, kind in KINDS.items() if unavailable(stock, kind)}
    assert refused & RELEASED_KINDS == {"production", "catch-age", "historical", "b0-fhist"}
    assert "iccat-albacore" in refused and ("index-slope" in refused) == (stock is US)
    texts = [*stock.procedures, *(KINDS.keys() - refused - {"ices-chr"})]
    texts.append("ices-chr:harvest_rate=0.03")
    summary = evaluate(stock, texts, replicates=3, years=6).summary("1-6")
    assert np.isfinite(summary["mean"]).all()
    with pytest.raises(InputError, match="assessment=shortcut"):
        parse_procedure(stock, "msy:assessment=full")


@pytest.mark.slow
def test_the_commands_print_what_the_library_finds(tmp_path, table):
    def printed(*words):
        ran = command(tmp_path, *words, "--replicates", 100, "--jobs", 1)
        assert ran.returncode == 0, ran.stderr
        return pd.read_csv(io.StringIO(ran.stdout))

    found = printed("rebuild", "--stock", US.name, "--by", 2030, "--probability", 0.5)
    plan, values = rebuilding(US, replicates=100).plan(2030, 0.5), found.set_index("quantity").value
    assert (
        " ".join(values.index)
        == "t_min generation_time t_max spr f first_catch probability t_target"
    )
    expected = [plan.spr, plan.f, plan.first_catch, plan.probability(2030), plan.t_target]
    assert list(values[3:]) == pytest.approx(expected)
    found = printed(
        "decision-table", "--stock", CANADA.name, "--catch", "0:2000:1000", "--horizon", 5
    )
    assert list(found.columns) == ["criterion", "catch", "year", "probability"]
    assert list(found.itertuples(index=False)) == [r for r in table.rows() if r[1] != "perfect"]
    refused = command(tmp_path, "rebuild", "--spr", 0.5, "--forty-ten")
    assert (refused.returncode, "Give one of" in refused.stderr) == (2, True)
