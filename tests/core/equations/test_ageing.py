"""Ageing errors, against the sums of a geometric series."""

import numpy as np
import pytest

from mse_core.equations.ageing import asymmetric_geometric


def test_each_side_has_its_share_and_its_geometric_mean():
    errors = np.arange(-200, 201)
    found, under = asymmetric_geometric(errors, 0.7, 0.4, 0.8), errors < 0
    assert [found[under].sum(), found[~under].sum()] == pytest.approx([0.3, 0.7])
    assert found @ errors == pytest.approx(0.7 * 0.2 / 0.8 - 0.3 / 0.4)


def test_a_reader_may_never_miss_by_more_than_a_year():
    assert asymmetric_geometric(np.arange(-2, 2), 0.9, 1, 1) == pytest.approx([0, 0.1, 0.9, 0])
