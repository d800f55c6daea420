"""Selectivity curves, against the points that define each."""

import numpy as np
import pytest

from mse_core.equations.selectivity import (
    double_logistic,
    log_half_gaussian,
    logistic_ogive,
    normal_dome,
)


def test_an_ogive_passes_through_its_two_points_and_does_not_overflow():
    with np.errstate(over="raise"):
        shares = logistic_ogive(np.array([-1e6, 1, 4, 7, 1e6]), 4, 7)
    assert shares == pytest.approx([0, 0.05, 0.5, 0.95, 1])


def test_each_limb_of_a_double_logistic_has_its_own_middle_and_slope():
    lengths = np.array([40, 40 + np.log(3) / 2, 70, 100, 100 + np.log(3)])
    assert double_logistic(lengths, 40, 2, 60, 1) == pytest.approx([0.5, 0.75, 1, 0.5, 0.25])


def test_a_dome_falls_alike_on_both_sides():
    assert normal_dome(np.array([44, 60, 68]), 60, 8) == pytest.approx(np.exp([-2, 0, -0.5]))


def test_a_half_gaussian_stays_full_past_its_peak():
    logs = log_half_gaussian(np.array([4, 8, 10, 30]), 10, np.log(4))
    assert logs == pytest.approx([-9, -1, 0, 0])
