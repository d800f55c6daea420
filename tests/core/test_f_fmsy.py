"""F over FMSY, against theory: without chance, the rate that yields the most settles at 1."""

import numpy as np
import pytest

from mse_core import builtin_stocks, evaluate, load_stock
from mse_core.fitting.variant import parse_scenarios
from mse_core.loop import simulate
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.equilibrium import at_msy
from mse_core.operating.future import Future
from mse_core.operating.model import model_of_replicates, operating_model
from mse_core.procedure.levers import regulations
from mse_core.procedure.procedure import parse_procedure
from tests.support.steered import steered, without_chance


def settled(name, procedures):
    stock = load_stock(name)
    stock = stock.replace(biology=stock.biology.replace(recruitment_sd=0.01))
    scenarios = parse_scenarios(stock, [f"{stock.scenarios[0].name}:recruitment=curve"])
    futures = {"replicates": range(3), "years": 250, "seed": 1}
    return [
        simulate(stock, scenarios, parse_procedure(stock, text), **futures)[0]
        for text in procedures
    ]


@pytest.mark.parametrize("name", builtin_stocks())
def test_fishing_at_fmsy_gives_1_and_leaves_bmsy(name):
    [run] = settled(name, ["perfect"])
    np.testing.assert_allclose(run.f_fmsy[-50:].mean(axis=0), 1, rtol=0.01)
    np.testing.assert_allclose(run.spawning_biomass[-50:].mean(axis=0), run.bmsy, rtol=0.02)


def test_under_another_size_limit_the_largest_catch_is_still_at_1():
    rates = (0.03, 0.04, 0.05, 0.06)
    runs = settled("sablefish-2015", [f"perfect:u_ref={u},size_limit=65" for u in rates])
    f, catch = (np.array([getattr(r, n)[-50:].mean() for r in runs]) for n in ("f_fmsy", "catch"))
    near = np.argsort(catch)[-3:]
    curve = np.polyfit(np.log(f[near]), catch[near], 2)
    assert np.exp(-curve[1] / (2 * curve[0])) == pytest.approx(1, abs=0.05)


def test_no_fishing_gives_0_and_a_catch_that_cannot_be_had_far_more_than_1(stock):
    texts = ["no-fishing", "constant-catch:catch=1000000"]
    runs = evaluate(stock, texts, scenarios="S1", replicates=2, years=3).runs
    assert not runs["S1", texts[0]].f_fmsy.any()
    assert runs["S1", texts[1]].f_fmsy.shape == (3, 2)
    assert (runs["S1", texts[1]].f_fmsy > 10).all()


@pytest.mark.parametrize("levers", ["retention=full", "share_trawl=0.6", "cut_trawl=1"])
def test_under_any_lever_its_own_best_equilibrium_is_at_1(levers):
    stock = without_chance(load_stock("sablefish-2015"))
    rules = regulations(stock, parse_procedure(stock, f"index:{levers}").values)
    best = at_msy(operating_model(stock, stock.scenarios[0]).dynamics.under(stock, rules))
    [run], _ = steered(stock, [], 1, levers=levers, years=1, replicates=1)
    world = operating_model(stock, stock.scenarios[0])
    fished = Future(world, RandomStreams(1, range(1)), rules=rules).fished(np.ones(1))
    np.testing.assert_allclose(run.f_fmsy[0] * best.fishing_mortality, fished.fishing_mortality)
    assert best.fishing_mortality != pytest.approx(world.reference_points.fmsy, rel=1e-3)


def test_each_draw_is_measured_by_its_own_fmsy():
    stock = load_stock("pop-3cd-2012")
    scenario = stock.scenarios[0]
    [run], _ = steered(stock, [scenario.name], 1500, years=2, replicates=5)
    model = model_of_replicates(stock, scenario, range(5))
    # One fleet takes its catch at once, so F follows from the harvest rate.
    f, fmsy = -np.log1p(-run.catch / run.exploitable_biomass), -np.log1p(-run.umsy)
    np.testing.assert_allclose(run.f_fmsy, f / fmsy)
    assert np.ptp(model.msy.fishing_mortality) > 0.01


def test_a_stress_test_moves_f_and_not_fmsy(stock):
    scenarios = ["S1", "S1:higher-mortality=1", "S1:overage=0.5"]
    (plain, dying, over), _ = steered(stock, scenarios, 1, by_effort=True, years=5)
    np.testing.assert_allclose(dying.f_fmsy, plain.f_fmsy)
    np.testing.assert_allclose(over.f_fmsy, 1.5 * plain.f_fmsy, rtol=0.03)
