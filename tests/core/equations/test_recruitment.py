"""The stock-recruit curve, against its definition, its other form and its slope."""

import numpy as np
import pytest
from scipy import stats

from mse_core.equations.recruitment import (
    beverton_holt,
    beverton_holt_equilibrium,
    lognormal_multiplier,
)


@pytest.mark.parametrize("steepness", [0.21, 0.6, 1])
def test_steepness_is_the_share_of_r0_at_a_fifth_of_b0(steepness):
    recruits = beverton_holt(np.array([0, 0.2, 1]), steepness, 50)
    assert recruits == pytest.approx([0, 50 * steepness, 50])


def test_a_complex_step_gives_the_compensation_ratio_at_the_origin():
    assert beverton_holt(np.array(1e-20j), 0.75).imag / 1e-20 == pytest.approx(4 * 0.75 / 0.25)


def test_equilibrium_recruits_replace_themselves():
    spr, r0 = np.array([0.15, 0.4, 1]), np.array(50)
    recruits = beverton_holt_equilibrium(spr, 0.7, r0)
    assert recruits.min() > 0
    assert beverton_holt(spr * recruits / r0, 0.7, r0) == pytest.approx(recruits)


def test_the_stock_collapses_under_the_inverse_of_the_compensation_ratio():
    under, over = beverton_holt_equilibrium(np.array([0.99, 1.01]) / 12, 0.75, np.array(50))
    assert under == 0 < over


def test_lognormal_multipliers_average_1():
    normal = stats.norm(0, 0.9)
    mean = normal.expect(lambda deviation: lognormal_multiplier(deviation, 0.81), lb=-12, ub=12)
    assert mean == pytest.approx(1)
