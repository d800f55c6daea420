"""The bordered tridiagonal solver, against dense linear algebra."""

import numpy as np
import pytest

from mse_core.numerics import bordered


def test_bordered_systems_are_solved_and_a_bad_one_spoils_no_other():
    random, n = np.random.default_rng(0), 9
    diagonal, off = random.uniform(4, 5, (n, 3)), random.normal(size=(n - 1, 3))
    border, corner = random.normal(size=(n, 3, 3)), random.normal(size=(2, 3, 3))
    corner[1, 0] = corner[0, 1]
    corner[0, 0] = corner[1, 1] = 30
    diagonal[4, 1] = -5
    whole = np.block(
        [
            [
                np.diag(diagonal[:, 2]) + np.diag(off[:, 2], 1) + np.diag(off[:, 2], -1),
                border[:, :2, 2],
            ],
            [border[:, :2, 2].T, corner[:, :2, 2]],
        ]
    )
    expected = np.linalg.solve(whole, [*border[:, 2, 2], *corner[:, 2, 2]])
    # Uncompiled, the functions take NumPy's rows for lanes.
    below, head, tail = np.vstack([np.zeros(3), off]), np.empty((n, 3)), np.empty((2, 3))
    assert bordered.factorise(diagonal, below, border, corner).tolist() == [True, False, True]
    bordered.solve(diagonal, below, border, corner, head, tail)
    np.testing.assert_allclose([*head[:, 2], *tail[:, 2]], expected)
    form = bordered.inverse_form(diagonal, border, corner, np.ones(3), np.ones((2, 3)))[2]
    assert form == pytest.approx(np.linalg.inv(whole)[-3:, -3:].sum())
