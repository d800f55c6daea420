"""Kernels' arguments and the arithmetic of lanes, against NumPy."""

from typing import NamedTuple

import numpy as np
import pytest

from mse_core.numerics.compiled import In1, In2, Lanes, Lanes2, LanesOut1, Out1, kernel
from mse_core.numerics.lanes import anywhere, exp, log, sqrt, where


class Weighted(NamedTuple):
    weights: In1
    values: Lanes2
    extra: float


@kernel
def functions(x: Lanes):
    halvings, left = 0.0, abs(x)
    for _ in range(99):
        going = (left > 1) & ~(left > 1e6)
        if not anywhere(going):
            break
        left = where(going, left / 2, left)
        halvings += where(going, 1, 0)
    return exp(x), log(x), sqrt(x), halvings, -x >= 0


@kernel
def add_sums(given: Weighted, sums: LanesOut1):
    for row in range(len(sums)):
        values = given.values[row]
        for column in range(given.values.shape[1]):
            sums[row] += given.weights[column] * values[column] + given.extra


@kernel
def row_sums(values: In2, sums: Out1):
    for row in range(len(values)):
        sums[row] = values[row].sum()
    return len(values)


def test_exp_and_log_are_right_to_rounding():
    rng = np.random.default_rng(0)
    x = np.r_[rng.uniform(-708, 709, 5000), rng.normal(size=5001)]
    np.testing.assert_allclose(functions(x)[0], np.exp(x), rtol=7e-16)
    x = np.r_[np.exp(x.clip(-700, 700)), 1 + 1e-9 * rng.normal(size=100), 1]
    _, logs, roots, *_ = functions(x)
    np.testing.assert_allclose(logs, np.log(x), rtol=7e-16)
    assert (roots == np.sqrt(x)).all()


def test_impossible_numbers_stay_impossible():
    exps, logs, *_ = functions([np.nan, np.inf, -np.inf, 800, -800, 0, -1e300, 1e300])
    np.testing.assert_array_equal(exps, [np.nan, np.inf, 0, np.inf, 0, 1, 0, np.inf])
    assert np.isnan(logs).tolist() == [True, True, True, False, True, True, True, False]


def test_each_lane_takes_its_own_course():
    *_, halvings, negative = functions([0.5, -3, 1000, np.nan, 1e7, 2, 1, 0, 9])
    assert halvings.tolist() == [0, 2, 10, 0, 0, 1, 0, 0, 4]
    assert np.flatnonzero(negative).tolist() == [1, 7]


@pytest.mark.parametrize("width", [1, 7, 8, 9, 25])
def test_any_number_of_replicates_in_any_layout(width):
    values = np.arange(6 * width).reshape(width, 3, 2).T
    sums = np.ones((width, 2)).T
    add_sums(Weighted([1, 2, 3], values, 1), sums)
    assert (sums == 4 + np.array([1, 2, 3]) @ values).all()


def test_one_signature_serves_every_layout():
    values = np.arange(12.0).reshape(3, 4)
    fixed = np.broadcast_to(values[0], (3, 4))
    for given in (values, np.asfortranarray(values), values[:, ::2], fixed, values.astype(int)):
        sums = np.empty(3)
        assert row_sums(given, sums) == 3
        assert (sums == given.sum(axis=1)).all()


def test_arrays_that_the_machine_code_would_misread_are_refused():
    values = np.ones((3, 4))
    for sums in (np.empty(6)[::2], np.empty(3, int), np.broadcast_to(0.0, 3), values, [0.0] * 3):
        with pytest.raises(TypeError):
            row_sums(values, sums)
    with pytest.raises(ValueError, match="same replicates"):
        add_sums(Weighted([1], np.ones((1, 1, 3)), 0), np.ones((1, 4)))
