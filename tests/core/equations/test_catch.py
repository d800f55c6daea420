"""The catch equations, against closed forms and a year lived in small steps."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mse_core.equations.catch import TIMINGS, baranov, baranov_catch, catch_of_one_fleet

BIOMASS, MORTALITY = np.array([[300.0], [500], [200]]), np.array([[0.4], [0.2], [0.1]])
LANDED = np.array([[0.1, 0.6, 1], [0.8, 1, 0.3]])
# The share of one class that each timing catches with F = 0.5 and M = 0.2
CAUGHT = {
    "start": 1 - np.exp(-0.5),
    "middle": np.exp(-0.1) * (1 - np.exp(-0.5)),
    "continuous": 0.5 / 0.7 * (1 - np.exp(-0.7)),
}
ONE = np.ones((1, 1))


@pytest.mark.parametrize("timing", TIMINGS)
def test_one_class_has_a_closed_form_both_ways(timing):
    harvest, catch = TIMINGS[timing], 100 * CAUGHT[timing]
    found = catch_of_one_fleet(harvest, ONE, 100 * ONE, 0.2 * ONE, np.array([0.5]))
    assert found == pytest.approx([catch])
    removals = harvest(ONE, ONE, 100 * ONE, 0.2 * ONE, catch * ONE, 0.9)
    assert removals.spared == pytest.approx(np.exp(-0.5))
    assert removals.landings == pytest.approx(catch)


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_quota_too_large_stops_at_the_cap(timing):
    removals = TIMINGS[timing](ONE, ONE, 100 * ONE, 0.2 * ONE, 1e9 * ONE, 1 - np.exp(-0.5))
    assert removals.landings == pytest.approx(100 * CAUGHT[timing])


def test_baranov_is_the_solution_of_its_differential_equation():
    killed, quota = LANDED + np.array([0.2, 0.1, 0]), np.array([[150.0], [220]])
    removals = baranov(LANDED, killed, BIOMASS, MORTALITY, quota, 0.9)
    rates = removals.rates[:, 0]

    def change(_time, state):
        alive = state[:3]
        return [*(-(MORTALITY[:, 0] + rates @ killed) * alive), *(rates * (LANDED @ alive))]

    end = solve_ivp(change, (0, 1), [*BIOMASS[:, 0], 0, 0], rtol=1e-10, atol=1e-10).y[:, -1:]
    assert end[3:] == pytest.approx(quota)
    assert end[:3] == pytest.approx(BIOMASS * np.exp(-MORTALITY) * removals.spared)


def test_baranovs_catch_is_fishings_share_of_all_deaths():
    fishing = 0.3 * LANDED[:1].T
    deaths = BIOMASS * (1 - np.exp(-MORTALITY - fishing))
    expected = (deaths * fishing / (MORTALITY + fishing)).sum()
    assert baranov_catch(BIOMASS, fishing, MORTALITY) == pytest.approx([expected])
