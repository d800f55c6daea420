"""Two sexes, mid-year catch, given starts, resampled recruits and draws, against plain sums."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from mse_core import InputError, Run, Stock, evaluate, load_stock
from mse_core.fitting.variant import parse_scenario, vary
from mse_core.formats.folder.save import write_stock
from mse_core.loop import simulate
from mse_core.numerics.streams import GROUP, RandomStreams
from mse_core.operating.future import Future
from mse_core.operating.model import model_of_replicates, operating_model
from mse_core.procedure.procedure import parse_procedure
from mse_core.stock.biology import Males
from mse_core.stock.draws import Draws

US, CANADA, SOLE = map(load_stock, ("pop-us-2005", "pop-3cd-2012", "rock-sole"))


def run_of(stock, scenario, text, replicates, years=8):
    procedure = parse_procedure(stock, text)
    return simulate(stock, [scenario], procedure, replicates=replicates, years=years, seed=4)[0]


def assert_same(one, other, rtol):
    for name, values in one.arrays().items():
        np.testing.assert_allclose(other.arrays()[name], values, rtol=rtol, err_msg=name)


@pytest.mark.parametrize("timing", ["start", "middle", "continuous"])
def test_two_identical_sexes_equal_one(stock, timing):
    one = stock.replace(catch_timing=timing)
    males = Males(natural_mortality=one.biology.natural_mortality, growth=one.biology.growth)
    two, scenario = one.replace(biology=one.biology.replace(males=males)), one.scenarios[3]
    single = run_of(one, scenario, "forty-ten", range(3))
    # Only females spawn, so the same stock has half the spawning biomass.
    double = run_of(two, scenario.replace(b0=scenario.b0 / 2), "forty-ten", range(3))
    for name in ("catch", "exploitable_biomass", "depletion", "survey", "umsy"):
        np.testing.assert_allclose(getattr(double, name), getattr(single, name), rtol=1e-5)


def edwards_schedules():
    """Tables A.1, A.2 and B.4, by sex."""
    age = np.arange(1, 31)
    growth = [(45.11, 0.1404, -1.303, 9.258e-6, 3.116), (41.62, 0.1675, -1.021, 8.126e-6, 3.155)]
    weight = [
        a * (size * (1 - np.exp(-k * (age - t0)))) ** b / 1000 for size, k, t0, a, b in growth
    ]
    selectivity = np.where(age <= 10.5, np.exp(-((age - 10.5) ** 2) / np.exp(1.52)), 1)
    mature = np.array(CANADA.biology.maturity.at_age)
    return np.array(weight), selectivity, mature, np.array([[0.069], [0.072]])


def test_a_year_follows_edwards_equations_b1_to_b13():
    weight, selectivity, mature, m = edwards_schedules()
    dynamics = operating_model(CANADA, CANADA.scenarios[0]).dynamics
    numbers = np.random.default_rng(1).uniform(1e5, 1e6, (2, 30))
    vulnerable = (np.exp(-m / 2) * weight * selectivity * numbers).sum()
    left = np.exp(-m) * (1 - selectivity * 900 / vulnerable) * numbers
    unfished = np.exp(-m[0] * np.arange(30)) / np.r_[[1] * 29, 1 - np.exp(-m[0])]
    r0, spawning = (
        21442 / (0.5 * unfished * weight[0] * mature).sum(),
        weight[0] * mature @ numbers[0],
    )
    recruits = 4 * 0.7 * r0 * spawning / (0.3 * 21442 + 2.5 * spawning)
    expected = np.c_[[recruits / 2] * 2, left[:, :-2], left[:, -2:].sum(axis=1)]
    following, catch = dynamics.step(numbers[..., None], np.array([[900.0]]), np.ones(1))
    np.testing.assert_allclose(following[..., 0], expected, rtol=1e-4)
    assert catch == pytest.approx(900)
    assert dynamics.exploitable_biomass(numbers[..., None]) == pytest.approx(vulnerable, rel=1e-4)


def test_each_draws_msy_is_that_of_a_plain_search():
    weight, selectivity, mature, _ = edwards_schedules()
    columns = CANADA.scenarios[0].draws.columns
    ours = model_of_replicates(CANADA, CANADA.scenarios[0], range(4)).msy
    for draw in range(4):
        m = np.array([[columns[f"{sex}natural_mortality"][draw]] for sex in ("", "male_")])
        h, b0 = columns["steepness"][draw], columns["b0"][draw]

        def per_recruit(u, m=m):
            survival = np.exp(-m) * (1 - u * selectivity)
            alive = np.c_[[1, 1], np.cumprod(survival, axis=1)[:, :-1]]
            alive[:, -1] /= 1 - survival[:, -1]
            caught = u * (np.exp(-m / 2) * weight * selectivity * alive).sum()
            return weight[0] * mature @ alive[0], caught

        def lost(u, h=h, b0=b0):
            (spawned, caught), unfished = per_recruit(u), per_recruit(0)[0]
            return -caught * b0 * (4 * h * spawned / unfished - 1 + h) / ((5 * h - 1) * spawned)

        best = minimize_scalar(lost, bounds=(0, 0.5), options={"xatol": 1e-7})
        found = (ours.harvest_rate[draw], ours.catch[draw])
        assert found == pytest.approx((best.x, -best.fun), rel=1e-3)


def with_history_draws():
    rng, base = np.random.default_rng(2), SOLE.scenarios[0]
    columns = {
        "b0": base.b0 * rng.uniform(1, 1.3, 3),
        "steepness": rng.uniform(0.7, 0.9, 3),
        "natural_mortality": rng.uniform(0.22, 0.28, 3),
        "trawl.age_50": rng.uniform(5, 6, 3),
    }
    for year, deviation in zip(SOLE.years[1:], base.deviations, strict=True):
        columns[f"deviation_{year}"] = deviation + rng.normal(0, 0.1, 3)
    scenario = base.replace(draws=Draws(columns={n: v.tolist() for n, v in columns.items()}))
    return SOLE.replace(scenarios=[scenario, SOLE.scenarios[1]])


@pytest.mark.parametrize("text", ["index", "forty-ten", "historical:assessment=perfect,lag=2"])
def test_draws_with_histories_equal_a_loop_over_single_draws(text):
    stock = with_history_draws()
    scenario, singles = stock.scenarios[0], []
    for replicate in range(4):
        row = {name: values[replicate % 3] for name, values in scenario.draws.columns.items()}
        single = scenario.replace(
            draws=None,
            **{name: row[name] for name in ("b0", "steepness", "natural_mortality")},
            gears={"trawl": stock.gears["trawl"].replace(age_50=row["trawl.age_50"])},
            deviations=[row[f"deviation_{year}"] for year in stock.years[1:]],
        )
        singles.append(run_of(stock, single, text, range(replicate, replicate + 1)))
    assert_same(Run.join(singles), run_of(stock, scenario, text, range(4)), 1e-4)


def test_steady_draws_equal_a_loop_over_single_draws():
    scenario, singles = CANADA.scenarios[0], []
    for replicate in range(3):
        row = {name: values[replicate] for name, values in scenario.draws.columns.items()}
        males = CANADA.biology.males.replace(natural_mortality=row.pop("male_natural_mortality"))
        biology = CANADA.biology.replace(
            natural_mortality=row.pop("natural_mortality"), males=males
        )
        single, own = scenario.replace(draws=None, **row), CANADA.replace(biology=biology)
        singles.append(run_of(own, single, "msy", range(replicate, replicate + 1)))
    assert_same(Run.join(singles), run_of(CANADA, scenario, "msy", range(3)), 2e-4)


@pytest.mark.parametrize("stock", [US, CANADA], ids=lambda stock: stock.name)
def test_a_replicate_is_the_same_however_the_work_is_split(stock):
    whole = run_of(stock, stock.scenarios[0], "forty-ten", range(40))
    part = run_of(stock, stock.scenarios[0], "forty-ten", range(7, 30))
    assert_same(whole.select(slice(7, 30)), part, 1e-9)


@pytest.mark.parametrize("stock", [US, CANADA, with_history_draws()], ids=lambda stock: stock.name)
def test_a_stock_survives_its_folder_and_its_json(stock, tmp_path):
    write_stock(stock, tmp_path)
    assert load_stock(tmp_path).model_dump() == stock.model_dump()
    assert Stock.model_validate_json(stock.model_dump_json()).digest == stock.digest


def recruits_of(scenario, stock=US, replicates=2000):
    future = Future(operating_model(stock, scenario), RandomStreams(1, range(replicates)))
    return future.numbers[0, 0]


def test_recruits_are_picked_evenly_from_the_flagged_years():
    record = US.scenarios[0].record
    flagged = record.recruits[1965 - 1955 : 2004 - 1955]
    values, counts = np.unique(recruits_of(US.scenarios[0], replicates=3900), return_counts=True)
    assert list(values) == sorted(flagged)
    assert counts == pytest.approx(100, abs=25)


def test_recruits_come_from_the_spawners_of_three_years_before():
    scenario, record = US.scenarios[0], US.scenarios[0].record
    parents = record.spawning[2004 - 1955]
    ratios = np.array(record.recruits[4:-2]) / record.spawning[1:-5]
    picked = recruits_of(vary(US, scenario, {"recruitment": "recruits-per-spawner"}))
    np.testing.assert_allclose(np.unique(picked), np.sort(ratios) * parents)
    exact = scenario.replace(recruitment="curve", recruitment_sd=0)
    h, status = scenario.steepness, parents / scenario.b0
    expected = 4 * h * 4_917_350 * status / (1 - h + (5 * h - 1) * status)
    assert recruits_of(exact) == pytest.approx(expected, rel=1e-5)


def test_any_stock_can_resample_its_own_history():
    scenario = parse_scenario(SOLE, "Base:recruitment=recruits")
    past = operating_model(SOLE, scenario).numbers[1:, 0, 0, 0]
    assert set(recruits_of(scenario, SOLE)) == set(past)
    with pytest.raises(InputError, match="no past recruitment"):
        evaluate(CANADA, "no-fishing", scenarios="Base:recruitment=recruits", replicates=1)


def test_balanced_luck_fills_every_stratum_and_is_independent_between_years():
    chance = RandomStreams(1, range(200 * GROUP))
    first, second = (chance.balanced_normal("recruitment", year) for year in (2010, 2011))
    strata = np.sort((ndtr(first) * GROUP).astype(int).reshape(-1, GROUP))
    assert (strata == np.arange(GROUP)).all()
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.05


@pytest.mark.parametrize("stock", [US, CANADA], ids=lambda stock: stock.name)
def test_a_changed_belief_moves_a_given_start(stock):
    scenario = parse_scenario(stock, "Base:depletion=0.3")
    model = model_of_replicates(stock, scenario, range(5))
    assert model.spawning_by_draw[-1] / model.dynamics.b0 == pytest.approx(0.3, rel=0.015)


def test_draws_that_do_not_fit_their_stock_are_refused():
    def with_draws(columns):
        return CANADA.replace(scenarios=[CANADA.scenarios[0].replace(draws={"columns": columns})])

    for columns, message in [
        ({"stepness": [0.5]}, "'stepness' of the draws is no parameter"),
        ({"steepness": [0.5, 0.1]}, "steepness in draw 2 is 0.1"),
        ({"b0": [1, 2], "steepness": [0.5]}, "has gaps"),
        ({"trawl.full_age": [-1]}, "full_age is -1"),
    ]:
        with pytest.raises(InputError, match=message):
            with_draws(columns)
    with pytest.raises(InputError, match="belong to its history"):
        parse_scenario(with_history_draws(), "Base:steepness=0.6")
