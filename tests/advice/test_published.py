"""Against the printed results of Hamel (2005) and Edwards, Haigh and Starr (2012)."""

import numpy as np
import pytest

from mse_core import decision_table, evaluate, load_stock, rebuilding
from mse_core.advice.delay import delays, ladder
from mse_core.operating.model import model_of_replicates
from tests.advice.printed import printed

STRATEGIES = {
    "spr_696": "constant-spr:spr=0.696",
    "forty_ten": "forty-ten",
    "abc": "constant-spr",
    "series_2003": "catch-series",
}


@pytest.fixture(scope="module")
def analysis():
    return rebuilding("pop-us-2005")


@pytest.fixture(scope="module")
def outlooks(analysis):
    found = dict(zip(STRATEGIES, analysis.outlooks(list(STRATEGIES.values()), 2050), strict=True))
    return found | {"probability_70": analysis.plan(2042, 0.7)}


def test_spawning_output_in_2007():
    (run,) = evaluate("pop-us-2005", "no-fishing", replicates=25, years=1).runs.values()
    assert run.first_year == 2007
    assert run.spawning_biomass[0] == pytest.approx(9147, rel=0.002)


def test_the_clock_of_table_2(analysis):
    clock = analysis.clock()
    assert clock.t_min == pytest.approx(19, abs=1)
    assert clock.generation_time == pytest.approx(29, abs=1)
    assert (clock.declared, clock.t_max) == (2000, 2048)


def test_the_rate_and_first_catch_of_the_plan_in_force(outlooks):
    plan = outlooks["spr_696"]
    assert (plan.f, plan.first_catch) == pytest.approx((0.0231, 356.4), rel=0.02)


@pytest.mark.parametrize(
    ("strategy", "percents", "points"),
    [("spr_696", [27.9, 70.1, 78.1], 6), ("forty_ten", [4.4, 14.2, 17.9], 4)],
)
def test_the_chances_of_cases_1_3_and_5(outlooks, strategy, percents, points):
    found = [100 * outlooks[strategy].probability(year) for year in (2026, 2042, 2048)]
    assert found == pytest.approx(percents, abs=points)


@pytest.mark.parametrize(
    ("by", "probability", "spr"), [(2026, 0.5, 0.783), (2042, 0.7, 0.696), (2048, 0.7, 0.673)]
)
def test_the_solved_rates_of_cases_2_4_and_6(analysis, by, probability, spr):
    found = analysis.solve(by, probability)
    assert found == pytest.approx(spr, abs=0.015)
    met, harder = analysis.outlooks([f"constant-spr:spr={s}" for s in (found, found - 0.001)], by)
    assert harder.probability(by) < probability <= met.probability(by)


def test_the_catch_series_of_cases_7_and_8(analysis, outlooks):
    assert outlooks["series_2003"].probability(2042) == pytest.approx(0.576, abs=0.06)
    medians = "/".join(f"{catch:.1f}" for catch in outlooks["probability_70"].catch)
    (case_8,) = analysis.outlooks([f"catch-series:agreed={medians}"], 2042)
    assert case_8.probability(2042) == pytest.approx(0.679, abs=0.06)


@pytest.mark.parametrize("strategy", [*STRATEGIES, "probability_70"])
def test_the_median_catches_of_appendix_4b(outlooks, strategy):
    table = printed("hamel-2005-catches.csv")
    assert outlooks[strategy].catch[: len(table)] == pytest.approx(list(table[strategy]), rel=0.04)


def test_delay_agrees_with_the_solve_and_buys_catch():
    analysis = rebuilding("pop-us-2005", replicates=250)
    found = {d.by: d for d in delays(analysis.outlooks(ladder(analysis.terms), 2036), 0.5)}
    plan = analysis.plan(2030, 0.5)
    assert found[2030].spr == pytest.approx(plan.spr, abs=0.004)
    assert found[2030].first_catch == pytest.approx(plan.first_catch, rel=0.02)
    assert found[2030].gain == found[2030].first_catch - found[2029].first_catch > 0
    (unfished,) = analysis.outlooks(["no-fishing"], 2036)
    assert min(found) == np.ceil(unfished.t_target)


def test_decision_tables_2_and_3_from_the_printed_figures():
    ours = decision_table("pop-3cd-2012", range(0, 2001, 200), 10)
    keys = ["criterion", "catch", "year"]
    both = printed("edwards-2012-decision-tables.csv").merge(ours, on=keys)
    errors = (both.probability_x - both.probability_y).abs()
    assert len(errors) == 242
    assert errors.groupby(both.criterion).mean().max() < 0.08
    assert errors.max() < 0.14


def test_reference_points_that_were_not_put_in_match_table_1():
    stock = load_stock("pop-3cd-2012")
    model = model_of_replicates(stock, stock.scenarios[0], range(1000))
    points = model.reference_points
    assert (points.msy, points.bmsy, points.umsy) == pytest.approx((1048, 5809, 0.091), rel=0.1)
    depletion = model.spawning_by_draw[-1] / model.dynamics.b0
    assert np.percentile(depletion, [5, 50, 95]) == pytest.approx([0.189, 0.406, 0.684], rel=0.02)
