"""Revenue, costs and net present value against plain sums."""

import numpy as np
import pytest
from scipy.stats import lognorm

from mse_core import InputError, builtin_stocks, import_stock, load_stock
from mse_core.formats.folder.save import write_stock
from mse_core.operating.model import operating_model
from mse_core.performance.money import MONEY_NAMES, cost, revenue, todays_revenue
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.statistics import statistics_of
from mse_core.stock.economics import Economics, FleetEconomics
from tests.support.made_up_stocks import quietly
from tests.support.processes import ROOT
from tests.support.replayed import replayed
from tests.support.steered import steered

CLEAN = ROOT / "tests/support/cases/clean.csv"


def priced(stock, grades=(), rate=0.05, **terms):
    each = FleetEconomics(**{"price": 2000, "cost_share": 0.6} | terms)
    fleets = dict.fromkeys(stock.active_fleets.values(), each)
    return stock.with_parts(economics=Economics(grades=grades, discount_rate=rate, fleets=fleets))


def run_of(stock, limit, **options):
    [run], _ = steered(stock, [stock.scenarios[0].name], limit, **{"years": 12} | options)
    return run


@pytest.mark.parametrize("name", builtin_stocks())
def test_no_built_in_stock_has_a_price(name):
    stock = load_stock(name)
    assert stock.economics == Economics()
    assert not [n for n in statistics_of(stock) if n.startswith(MONEY_NAMES)]


def test_each_figure_worked_out_plainly():
    """A pulse at the start of the year takes u = C / B, and so needs an F of -log(1 - u)."""
    stock = priced(load_stock("sablefish-2006"), rate=0.07, cost_share=0.9)
    model, quota = operating_model(stock, stock.scenarios[0]), 3000
    run, share = run_of(stock, quota), stock.fleet_shares["trap"]
    today = stock.fleets["trap"].landings[-1]
    todays_f = -np.log(1 - today / model.exploitable_by_draw[-1, 0])
    value = {n: s(run, Period(3, 12)) for n, s in statistics_of(stock).items() if "trap" in n}
    for future in range(run.replicates):
        profits = []
        for biomass in run.exploitable_biomass[2:, future]:
            f = -np.log(1 - share * quota / biomass)
            profits.append(2000 * share * quota - 0.9 * 2000 * today * f / todays_f)
        worth = sum(profit / 1.07**t for t, profit in enumerate(profits, start=2))
        assert value["revenue_trap"][future] == pytest.approx(2000 * share * quota)
        assert value["profit_trap"][future] == pytest.approx(sum(profits) / 10)
        assert value["net_present_value_trap"][future] == pytest.approx(worth)
        assert value["p_loss_trap"][future] == sum(profit < 0 for profit in profits) / 10
    assert 0 < value["p_loss_trap"].mean() < 1
    for name in MONEY_NAMES[:3]:
        known = statistics_of(stock)
        fleets = sum(known[f"{name}_{word}"](run, Period(1, 12)) for word in run.fleets)
        np.testing.assert_allclose(known[name](run, Period(1, 12)), fleets)


@pytest.mark.parametrize("stresses", ["", ":effort-creep=0.05,effort-error=0.3"])
@pytest.mark.parametrize("name", builtin_stocks())
def test_half_of_todays_effort_costs_half_of_todays_costs(name, stresses):
    stock = priced(load_stock(name))
    [run], _ = steered(stock, [stock.scenarios[0].name + stresses], 0.5, by_effort=True, years=3)
    landed = stock.last_catch
    np.testing.assert_allclose(cost(run).sum(axis=1), 0.5 * 0.6 * 2000 * landed)
    np.testing.assert_allclose(revenue(run), 2000 * run.landings)
    assert sum(todays_revenue(stock).values()) == pytest.approx(2000 * landed)


@pytest.mark.parametrize("levers", ["", "apart"])
@pytest.mark.parametrize("share", [1, 0.3, 0])
def test_each_fleet_of_a_replay_starts_at_its_cost_share_whatever_it_caught_last(share, levers):
    """The future's F is shared as before, while the last year's catch of one fleet is cut."""
    stock = replayed()
    (word, _), (_, name) = list(stock.active_fleets.items())[:2]
    fleet = stock.fleets[name]
    cut = {
        series: [*values[:-1], share * values[-1] or (0 if series == "landings" else None)]
        for series in ("landings", "releases")
        if (values := getattr(fleet, series))
    }
    stock = priced(stock.replace(fleets=stock.fleets | {name: fleet.replace(**cut)}))
    run = run_of(stock, stock.last_catch, years=1, levers=levers and f"share_{word}=0.5")
    assert len(run.fleets) == len(replayed().active_fleets)
    np.testing.assert_allclose((run.landings + run.dead_releases).sum(axis=1), run.catch)
    fished = run.landings > 0
    np.testing.assert_allclose(cost(run)[fished] / revenue(run)[fished], 0.6, rtol=0.15)
    assert not cost(run)[~fished].any()
    assert sum(todays_revenue(stock).values()) == pytest.approx(
        2000 * sum(stock.todays_landings.values())
    )


def test_a_closed_fishery_earns_and_loses_nothing(sablefish):
    stock = priced(sablefish)
    for name in MONEY_NAMES:
        assert not statistics_of(stock)[name](run_of(stock, 0), Period(1, 12)).any()


@pytest.mark.parametrize("levers", ["", "retention=full", "size_limit=50", "size_limit=60"])
def test_prices_by_size_against_a_plain_count(sablefish, levers):
    scenario = sablefish.scenarios[0].replace(draws=None)
    base = sablefish.replace(scenarios=[scenario])
    stock = priced(base, (2.0,), undersized_price=500, grade_prices=(1200,))
    run = run_of(stock, 1e-3, levers=levers, years=1, replicates=1)
    model, biology = operating_model(stock, scenario), stock.biology
    last = model.past().years[-1]
    weight = 1000 * biology.weight()
    # So slight a catch thins nothing. One-year-olds, which are random, are next to none of it.
    mortality = model.dynamics.mortality[..., 0]
    biomass = last.following(model.numbers[-1, 0, 0])[..., 0] * weight * -np.expm1(-mortality)
    met = biomass / mortality * model.dynamics.schedules.selectivity[stock.fleets["trap"].gear]
    limit = {"": 55, "retention=full": 0}.get(levers)
    released = 1 - biology.share_longer_than(int(levers[-2:]) if limit is None else limit)
    undersized, sd = 1 - biology.share_longer_than(55), 3 * biology.length_cv
    # The weight in fish of each size is lognormal too, with a median that is exp(sd^2) as high.
    light = np.maximum(lognorm.cdf(2.0, sd, scale=weight * np.exp(sd**2 / 2)), undersized)
    under = [(met * np.maximum(share - released, 0)).sum() for share in (undersized, light, 1)]
    expected = np.diff(under, prepend=0) @ [500, 1200, 2000] / under[-1]
    trap = run.fleets.index("trap")
    assert revenue(run)[0, trap, 0] / run.landings[0, trap, 0] == pytest.approx(expected, rel=2e-3)


def test_lighter_fish_fall_into_cheaper_grades():
    stock = priced(replayed(), (1.0, 3.0), grade_prices=(500, 1000))
    names = [f"Base:growth-shift={x}" for x in (0, -0.3)]
    runs, _ = steered(stock, names, 0.5, by_effort=True, years=2)
    usual, light = (revenue(run).sum(axis=1) / run.landings.sum(axis=1) for run in runs)
    assert (usual < 2000).all()
    assert (light < 0.99 * usual).all()
    assert (light > 500).all()


def test_a_price_changes_no_simulation_and_a_grade_does(sablefish):
    one, other = priced(sablefish), priced(sablefish, price=3000, undersized_price=1, rate=0)
    assert one.simulated_digest == other.simulated_digest == sablefish.simulated_digest
    assert priced(sablefish, (2.0,)).simulated_digest != sablefish.simulated_digest
    later = run_of(sablefish, 2000, levers="retention=full").with_terms_of(other)
    np.testing.assert_array_equal(
        revenue(later), revenue(run_of(other, 2000, levers="retention=full"))
    )


def test_a_total_needs_every_fleets_figures(sablefish):
    fleets = {name: FleetEconomics(price=1) for name in sablefish.active_fleets.values()}
    fleets["trap"] = FleetEconomics(price=1, cost_share=0.5)
    stock = sablefish.with_parts(economics=Economics(fleets=fleets))
    names = {name for name in statistics_of(stock) if name.startswith(MONEY_NAMES)}
    assert names == {
        *(f"{name}_trap" for name in MONEY_NAMES),
        *(f"revenue_{word}" for word in stock.active_fleets),
        "revenue",
    }
    with pytest.raises(InputError, match="goes on costs"):
        Objective(statistic="profit", first=1, last=2).score_runs({"a": run_of(stock, 1)}, ["a"])


def test_an_import_takes_prices_and_its_folder_keeps_them(tmp_path):
    stock = quietly(import_stock, CLEAN, price="2000", cost_share=0.6, currency="CAD")
    write_stock(stock, tmp_path)
    economics = load_stock(tmp_path).economics
    assert (economics, stock.format) == (stock.economics, 2)
    assert list(economics.fleets.values()) == [FleetEconomics(price=2000, cost_share=0.6)]
    assert (economics.currency, economics.discount_rate) == ("CAD", 0.05)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"cost_share": 0.6}, "needs a price"),
        ({"price": 1, "cost_share": 60}, "cost_share is 60"),
        ({"price": "dear"}, "price is 'dear'"),
        ({"price": -1}, "price is -1"),
        ({"price": 1, "discount_rate": 5}, "discount_rate is 5"),
    ],
)
def test_bad_prices_are_refused_by_name(settings, words):
    with pytest.raises(InputError, match=words):
        import_stock(CLEAN, **settings)
