"""Two sexes, releases, timed surveys and ageing error, against the paper's equations by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve
from scipy.stats import norm

from mse_core import evaluate
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.fleets import Fleets
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.stock.biology import AgeingBand, AgeingError, ageing_matrix
from mse_core.stock.management import Regulations

AGES = np.arange(1, 36)
LENGTH = np.array(
    [top + (32.5 - top) * np.exp(-k * (AGES - 1)) for top, k in [(72, 0.25), (68, 0.29)]]
)
WEIGHT = 1.04e-8 * LENGTH ** np.array([[3.06], [3.08]])
M = np.array([[0.086], [0.043]])
DEATHS = np.array([0.16, 0.35, 1.6])[:, None, None]
DOMES = np.array([norm.pdf(LENGTH, *dome) for dome in [(61.18, 6.7), (63.7, 11.2), (42.1, 12.94)]])
DOMES /= DOMES.max(axis=2, keepdims=True)
FLEETS = ("trap", "longline", "trawl")


def by_hand(numbers, quota, limit=55, full=False, avoided=(0, 0, 0)):
    """OM.13-OM.17. Z, then the numbers landed, released and killed by release [fleet, sex, age]."""
    legal = norm.sf(limit, LENGTH, 0.12 * LENGTH)
    small = DOMES * (1 - legal) * (1 - np.array(avoided))[:, None, None]
    kept, released = DOMES * legal + full * small, (not full) * small

    def year(f):
        f = f[:, None, None]
        z = M + (f * (kept + DEATHS * released)).sum(axis=0)
        alive = numbers * (1 - np.exp(-z)) / z
        return z, f * kept * alive, f * released * alive, f * DEATHS * released * alive

    return year(fsolve(lambda f: weigh(year(f)[1]) - quota, np.full(3, 0.01), xtol=1e-11))


def weigh(numbers):
    return (numbers * WEIGHT).sum(axis=(-2, -1))


def under(stock, rules):
    dynamics = Dynamics.of(stock, stock.scenario("D2"))
    return replace(dynamics, fleets=Fleets.of(stock, dynamics.schedules, rules))


@given(
    quota=st.tuples(st.floats(1, 3000), st.floats(1, 3000), st.floats(1, 200)),
    limit=st.floats(30, 62),
    full=st.booleans(),
    avoided=st.tuples(*[st.floats(0, 1)] * 3),
    year=st.integers(0, 50),
)
def test_numbers_balance_among_survivors_deaths_landings_and_dead_releases(
    sablefish, quota, limit, full, avoided, year
):
    numbers = operating_model(sablefish, sablefish.scenario("D2")).numbers[year]
    rules = Regulations(limit, full, dict(zip(FLEETS, avoided, strict=True)))
    fished = under(sablefish, rules).fish(numbers, np.array(quota)[:, None])
    start = numbers[..., 0]
    z, landed, released, dead = by_hand(start, quota, limit, full, avoided)
    natural = start * M / z * (1 - np.exp(-z))
    survivors = start * fished.survival[..., 0]
    np.testing.assert_allclose(survivors + natural + (landed + dead).sum(axis=0), start, 1e-8)
    assert fished.following(np.zeros(1)).sum() == pytest.approx(survivors.sum())
    for ours, theirs in [("landings", landed), ("releases", released), ("dead_releases", dead)]:
        np.testing.assert_allclose(getattr(fished, ours)[:, 0], weigh(theirs), 1e-7, 1e-9)


def test_every_year_of_a_closed_loop_balances_in_weight(sablefish):
    """The run's own landings and dead releases account for all that M does not."""
    procedure = "index:size_limit=58,cut_trawl=0.3,share_trap=0.6"
    run = evaluate(sablefish, procedure, scenarios="D2", replicates=3).runs["D2", procedure]
    shares = np.array([0.6, *0.4 * np.array([1194.9, 121.5]) / 1316.4])
    rules = Regulations(58, False, {"trawl": 0.3}, dict(zip(FLEETS, shares, strict=True)))
    future = Future(
        operating_model(sablefish, sablefish.scenario("D2")), RandomStreams(1, range(3)), 0, rules
    )
    for year, limit in enumerate(run.limit):
        fished = future.fished(limit)
        deaths = fished.numbers * (1 - fished.survival)
        fishing = deaths * (1 + M[..., None] / np.log(fished.survival))
        accounted = (run.landings[year] + run.dead_releases[year]).sum(axis=0)
        np.testing.assert_allclose(weigh(np.moveaxis(fishing, -1, 0)), accounted, 1e-8)
        np.testing.assert_allclose(run.landings[year], shares[:, None] * limit, 1e-9)
        future.move_on(fished)


@pytest.mark.parametrize("timing", ["start", "middle"])
def test_releases_die_under_the_other_catch_equations_too(sablefish, timing):
    untimed = {
        group: {name: one.replace(timing=0) for name, one in getattr(sablefish, group).items()}
        for group in ("indices", "ages")
    }
    dynamics = under(sablefish.replace(**untimed, catch_timing=timing), Regulations())
    numbers = dynamics.unfished_numbers()
    fished = dynamics.fish(numbers, np.array([[900], [1200], [120.0]]))
    before = numbers[..., 0] * np.exp(-M / 2 * (timing == "middle"))
    lost = weigh(before * (1 - fished.survival[..., 0] * np.exp(M)))
    assert fished.dead_releases.sum() > 50
    assert lost == pytest.approx(2220 + fished.dead_releases.sum())


def test_two_identical_sexes_with_full_retention_are_the_one_sex_model(sablefish):
    """The pair's spawning biomass is that of its females: half of the one sex's."""
    biology, base = sablefish.biology, sablefish.scenario("D2").replace(male_natural_mortality=None)
    # The size limit rules the past too, so these stocks start their fishing in the projection.
    idle = {
        name: fleet.replace(landings=[0] * 50 + [1e-9 * fleet.landings[-1]], releases=None)
        for name, fleet in sablefish.fleets.items()
    }
    twins = biology.males.replace(natural_mortality=0.086, growth=biology.growth)
    two = sablefish.replace(biology=biology.replace(males=twins), fleets=idle, scenarios=[base])
    one = two.replace(
        biology=biology.replace(males=None), size_limit=0, scenarios=[base.replace(b0=2 * base.b0)]
    )
    procedure = "index:lambda2=300,max_change=none"
    (pair,) = evaluate(two, f"{procedure},retention=full", replicates=4).runs.values()
    (single,) = evaluate(one, procedure, replicates=4).runs.values()
    assert pair.catch.mean() > 2000 and not pair.releases.any()
    np.testing.assert_allclose(2 * pair.spawning_biomass, single.spawning_biomass, 1e-9)
    for name in ("landings", "indices", "catch_rate"):
        np.testing.assert_allclose(getattr(pair, name), getattr(single, name), 1e-9)


def test_surveys_and_ages_are_taken_within_the_year_and_misread(sablefish):
    exact = {name: series.replace(sd=0) for name, series in sablefish.ages.items()}
    exact["males"] = exact["stratified_survey"].replace(sex="male")
    stock = sablefish.replace(ages=exact)
    future = Future(operating_model(stock, stock.scenario("D2")), RandomStreams(1, range(1)))
    fished, start = future.fished(np.array([5000.0])), future.numbers[..., 0]
    z = by_hand(start, fished.landings[:, 0])[0]
    curve = 1 / (1 + np.exp(-math.log(19) * (LENGTH - 49.48) / (84.35 - 49.48)))
    seen = curve / curve[:, -1:] * start * np.exp(-0.75 * z)
    q = future.model.index_fits["stratified_survey"].catchability
    assert future.expected_index("stratified_survey", fished) == pytest.approx(q * weigh(seen))
    for name, fish in [("stratified_survey", seen.sum(axis=0)), ("males", seen[1])]:
        read = (fish @ ageing_matrix(stock.biology.ageing_error, 35))[2:]
        np.testing.assert_allclose(future.age_sample(name, fished)[:, 0], read / read.sum(), 1e-8)

    rightly = Future(operating_model(stock, stock.scenario("D1")), RandomStreams(1, range(1)))
    fished = rightly.fished(np.zeros(1))
    fish = (curve * rightly.numbers[..., 0])[1, 2:]
    np.testing.assert_allclose(rightly.age_sample("males", fished)[:, 0], fish / fish.sum())


def test_the_ageing_matrix_is_appendix_f(sablefish):
    matrix = ageing_matrix(sablefish.biology.ageing_error, 35)
    np.testing.assert_allclose(matrix.sum(axis=1), 1, 1e-14)
    np.testing.assert_array_equal(matrix[[0, 1, 34]], np.eye(35)[[0, 1, 34]])
    # A 20-year-old read as 18 to 21. Cutting errors at 10 years scales these by 1.006.
    chances = np.array([0.63 * 0.38 * 0.62, 0.63 * 0.38, 0.37 * 0.44, 0.37 * 0.44 * 0.56])
    kept = 0.63 * (1 - 0.62**10) + 0.37 * (1 - 0.56**11)
    np.testing.assert_allclose(matrix[19, 17:21], chances / kept)
    assert not matrix[19, :9].any() and not matrix[19, 30:].any()


@given(st.lists(st.floats(0.01, 1), min_size=3, max_size=3), st.integers(1, 9), st.integers(3, 40))
def test_every_true_age_is_read_as_some_age(shares, first, oldest):
    band = AgeingBand(
        from_age=first, not_under=shares[0], fall_under=shares[1], fall_over=shares[2]
    )
    matrix = ageing_matrix(AgeingError(bands=[band]), oldest)
    np.testing.assert_allclose(matrix.sum(axis=1), 1)
    assert matrix.min() >= 0
