import numpy as np

from tests.core.operating.test_stress import futures
from tests.support.futures import rest


def test_recruits_shift_from_the_first_projection_year_on(stock):
    usual, stressed = futures(stock, {"recruitment-shift": -0.3})
    for future in (usual, stressed) * 2:
        rest(future)
    shares = (stressed.numbers / usual.numbers)[0, :5, 0]
    np.testing.assert_allclose(shares, [0.7, 0.7, 0.7, 1, 1], rtol=1e-3)
