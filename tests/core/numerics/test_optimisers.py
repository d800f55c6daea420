"""Each optimiser on Rosenbrock's curved valley, whose minimum is at (a, a^2)."""

from dataclasses import dataclass

import numpy as np
import pytest

from mse_core.numerics import least_squares
from mse_core.numerics.compiled import Lanes, LanesOut1, LanesOut2, kernel
from mse_core.numerics.quasi_newton import Search, inverse_form, minimise, new_search
from mse_core.numerics.symmetric import positive_power

# The third replicate cannot be fitted.
A = np.array([[1, -0.5, np.nan, 2]])
START = np.tile([[-1.2], [1.0]], 4)


@dataclass(frozen=True)
class Valley:
    a: np.ndarray

    def residuals(self, x):
        residuals = np.array([self.a[0] - x[0], 3 * (x[1] - x[0] ** 2)])
        return residuals, 0.5 * (residuals**2).sum(axis=0)


def assert_found(x, converged):
    assert converged.tolist() == [True, True, False, True]
    np.testing.assert_allclose(x[:, converged], np.vstack([A, A**2])[:, converged], atol=1e-5)
    assert x[:, 2].tolist() == START[:, 2].tolist()


def test_least_squares_finds_the_minimum_and_its_covariance():
    solution = least_squares.minimise(Valley(np.array([[2]])).residuals, START, 1e-14)
    assert solution.converged
    assert solution.x == pytest.approx([2, 4])
    np.testing.assert_allclose(solution.covariance, [[1, 4], [4, 16 + 1 / 9]], rtol=1e-5)


def valley(a, x, gradient):
    first, second = a - x[0], 3 * (x[1] - x[0] * x[0])
    gradient[0], gradient[1] = -first - 6 * x[0] * second, 3 * second
    return 0.5 * (first * first + second * second)


@kernel
def descend(a: Lanes, search: Search, x: LanesOut1, slope: LanesOut1, pair: LanesOut2):
    search.point[0], search.point[1] = x[0], x[1]
    value = valley(a, x, search.gradient)
    converged, pairs = minimise(valley, a, search, 0, value, 1e-14, x)
    return converged, inverse_form(valley, a, search, pairs, converged, slope, 1e-8, pair)


def test_quasi_newton_fits_each_replicate_and_finds_a_variance():
    x, second, pair = START.copy(), np.tile([[0.0], [1.0]], 4), np.zeros((2, 2, 4))
    converged, variance = descend(A[0], new_search(np.eye(2), 150), x, second, pair)
    assert_found(x, converged)
    expected = 4 * A[0] ** 2 + 1 / 9
    assert variance[converged] == pytest.approx(expected[converged], rel=1e-2)


def test_a_power_first_makes_a_matrix_positive():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    power = positive_power(turn * [4, -9, 0] @ turn.T, -0.5, least=0.01)
    np.testing.assert_allclose(power, turn * [1 / 2, 1 / 3, 10] @ turn.T)
