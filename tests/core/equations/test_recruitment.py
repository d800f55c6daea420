"""The stock-recruit curve, against its definition, its other form and its slope."""

import numpy as np
import pytest
from scipy import stats

from mse_core.equations.recruitment import (
    Curve,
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


CURVES = [Curve(), Curve("ricker"), Curve("ricker", 1.2), Curve("hockey-stick")]


@pytest.mark.parametrize("curve", CURVES)
def test_every_curve_has_the_same_meaning_of_steepness(curve):
    assert curve.recruits(np.array([0, 0.2, 1]), 0.7, 50) == pytest.approx([0, 35, 50])


@pytest.mark.parametrize("curve", CURVES)
def test_an_equilibrium_is_where_generations_settle(curve):
    spr, recruits = np.array([0.05, 0.45, 0.7, 1, 1.1]), np.full(5, 50.0)
    for _ in range(2000):
        recruits = curve.recruits(recruits / 50 * spr, 0.6, 50)
    assert curve.equilibrium(spr, 0.6, np.array(50)) == pytest.approx(recruits, abs=1e-6)


def test_rickers_curve_is_alpha_s_exp_minus_beta_s():
    spawners, alpha, beta = np.array([10.0, 300, 2000]), 4.0, 0.002
    own = lambda s: alpha * s * np.exp(-beta * s)  # noqa: E731
    found = Curve("ricker").recruits(spawners / 900, own(180) / own(900), own(900))
    assert found == pytest.approx(own(spawners))
