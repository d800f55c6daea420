"""Growth and maturity, against the points that define each curve."""

import numpy as np
import pytest

from mse_core.equations.growth import (
    allometric_weight,
    log_logistic_maturity,
    share_longer_than,
    von_bertalanffy,
)


def test_von_bertalanffy_is_the_usual_curve_through_t0():
    ages, t0 = np.array([1, 2.5, 10, 400]), -0.7
    usual = 80 * (1 - np.exp(-0.3 * (ages - t0)))
    assert von_bertalanffy(ages, 80, usual[0], 0.3) == pytest.approx(usual)


def test_a_fish_twice_as_long_weighs_eight_times_as_much():
    assert allometric_weight(np.array([50.0, 100.0]), 1e-5, 3) == pytest.approx([1.25, 10])


def test_the_share_over_a_size_limit_is_a_normal_tail():
    mean_lengths = 55 / np.array([1.1, 1, 0.804])
    assert share_longer_than(55, mean_lengths, 0.1) == pytest.approx([0.1587, 0.5, 0.975], abs=1e-4)


def test_maturity_is_the_printed_ratio_of_powers():
    ages = np.arange(1.0, 12)
    assert log_logistic_maturity(ages, 5, 8) == pytest.approx(ages**8 / (ages**8 + 5**8))
