"""The mean length of the catch against a plain count of fish by length."""

import numpy as np
import pytest
from scipy.stats import norm

from mse_core import InputError, load_stock
from mse_core.formats.folder.save import write_stock
from mse_core.operating.equilibrium import steady_state
from mse_core.operating.lengths import historical_mean_length, mean_length
from mse_core.operating.model import operating_model
from mse_core.stock.history import Lengths
from mse_core.stock.lengths import length_terms
from mse_core.stock.management import Regulations
from tests.support.steered import steered

CM = np.arange(0.005, 250, 0.01)


def counted(stock, fish, first, kept=1):
    """The mean of `fish` [sex, age], in bins of 0.1 mm of which the share `kept` counts."""
    means = stock.biology.lengths().ravel()
    by_length = fish.ravel() @ norm.pdf(
        CM, means[:, None], stock.biology.length_cv * means[:, None]
    )
    return np.average(CM, weights=by_length * (first < CM) * kept)


@pytest.mark.parametrize("name", ["sablefish-2006", "pacific-cod", "rock-sole"])
def test_a_steady_stock_agrees_with_its_numbers_at_age(name):
    stock = load_stock(name).with_parts(lengths=Lengths(first_capture=30))
    model = operating_model(stock, stock.scenarios[0])
    dynamics, found = model.dynamics, []
    for rate in (0.02, 0.1):
        state = steady_state(dynamics, np.array([rate]))
        fished = dynamics.fish(state.numbers, dynamics.fleets.shares * state.catch)
        m, spared = (
            dynamics.mortality[..., 0],
            fished.removals.spared.reshape(-1, len(stock.biology.ages)),
        )
        share = 1 - spared
        if stock.catch_timing == "continuous":
            share = -np.log(spared) / (m - np.log(spared)) * (1 - spared * np.exp(-m))
        elif stock.catch_timing == "middle":
            share = share * np.exp(-m / 2)
        found.append(mean_length(model, fished)[0])
        assert found[-1] == pytest.approx(
            counted(stock, state.numbers[..., 0] * share, 30), rel=1e-6
        )
    assert found[1] < found[0]


@pytest.mark.parametrize(("first", "avoided"), [(40, 0), (40, 0.7), (60, 0.7)])
def test_released_fish_count_and_avoided_ones_do_not(first, avoided):
    stock = load_stock("sablefish-2015").with_parts(lengths=Lengths(first_capture=first))
    model = operating_model(stock, stock.scenarios[0])
    rules = Regulations(size_limit=50, avoided=dict.fromkeys(stock.fleets, avoided))
    dynamics = model.dynamics.under(stock, rules)
    fished = dynamics.fish(model.numbers[-1], 2000 * dynamics.fleets.shares)
    gears = [dynamics.schedules.selectivity[fleet.gear].ravel() for fleet in stock.fleets.values()]
    alive = fished.removals.exposed[:, 0] / dynamics.schedules.weight.ravel()
    met = fished.removals.rates[:, 0] @ gears * alive
    expected = counted(stock, met, first, np.where(CM < 50, 1 - avoided, 1))
    assert mean_length(model, fished, rules)[0] == pytest.approx(expected, rel=1e-6)


def test_samples_have_the_stated_error_and_do_not_depend_on_the_batch(stock):
    _, exact = steered(stock.with_parts(lengths=Lengths(sd=0)), ["S1", "S2"], 2000, replicates=20)
    _, noisy = steered(stock, ["S1", "S2"], 2000, replicates=20)
    np.testing.assert_allclose(
        exact.mean_length[: len(stock.years), 0], historical_mean_length(stock)
    )
    errors = noisy.mean_length / exact.mean_length
    assert errors.mean() == pytest.approx(1, abs=0.004)
    assert np.log(errors).std() == pytest.approx(0.05, abs=0.003)
    _, alone = steered(stock, ["S2"], 2000, replicates=range(7, 9))
    np.testing.assert_allclose(alone.mean_length, noisy.mean_length[:, 27:29], rtol=1e-12)


def test_real_means_fill_the_past_and_a_year_without_a_catch_has_none(stock, tmp_path):
    values = (None,) * (len(stock.years) - 2) + (61.5, 60.25)
    own = stock.with_parts(lengths=Lengths(first_capture=55, values=values))
    write_stock(own, tmp_path)
    assert load_stock(tmp_path) == own
    _, seen = steered(own, ["S1"], 0, years=2, replicates=1)
    np.testing.assert_array_equal(seen.mean_length[-5:, 0], [np.nan, 61.5, 60.25, np.nan, np.nan])
    assert np.isnan(seen.through(stock.last_year, lag=1).mean_length[-1]).all()
    assert own.with_parts(lengths=Lengths()) == stock


def test_a_stock_with_only_weights_takes_a_curve_of_its_own():
    stock = load_stock("pop-us-2005")
    assert length_terms(stock) is None
    own = stock.with_parts(lengths=Lengths(asymptotic_length=42, growth_rate=0.15))
    _, seen = steered(own, [], 300, years=3)
    assert (seen.mean_length[-3:] > length_terms(own).first_capture).all()
    assert (seen.mean_length[-3:] < 1.2 * 42).all()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"first_capture": 550}, "Are both in one unit"),
        ({"first_capture": 55, "values": (615,) * 42}, "mean length in 1965, 615"),
        ({"values": (61,) * 42}, "first_capture is missing"),
        ({"asymptotic_length": 70, "growth_rate": 0.2}, "no growth curve"),
    ],
)
def test_lengths_that_cannot_be_are_refused(stock, given, said):
    with pytest.raises(InputError, match=said):
        stock.with_parts(lengths=Lengths(**given))
