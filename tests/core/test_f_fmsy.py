"""F over FMSY, against theory: without chance, the rate that yields the most settles at 1."""

import numpy as np
import pytest

from mse_core import builtin_stocks, evaluate, load_stock
from mse_core.fitting.variant import parse_scenarios
from mse_core.loop import simulate
from mse_core.procedure.procedure import parse_procedure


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
