"""The first-order functions, against NumPy's complex ones."""

import numpy as np
import pytest

from mse_core.equations.catch import average_alive
from mse_core.numerics.complex_step import exp, power, real_part


@pytest.mark.parametrize("columns", [1, 4])
@pytest.mark.parametrize(
    ("ours", "plain"),
    [
        (exp, np.exp),
        (lambda x: power(x, 0.75), lambda x: x**0.75),
        (average_alive, lambda x: (1 - np.exp(-x)) / x),
    ],
)
def test_values_and_slopes_whether_or_not_columns_share_a_real_part(ours, plain, columns):
    random = np.random.default_rng(0)
    x = random.uniform(0.05, 3, (6, columns)) + 1e-30j * random.normal(size=(6, 4))
    assert real_part(x).shape == (6, columns)
    np.testing.assert_allclose(ours(x).real, plain(x).real, rtol=1e-13)
    np.testing.assert_allclose(ours(x).imag, plain(x).imag, rtol=1e-11)
    np.testing.assert_allclose(ours(x.real), plain(x.real), rtol=1e-13)
