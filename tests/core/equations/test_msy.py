"""The search for MSY, on Schaefer's model, whose answer is known."""

import numpy as np
import pytest

from mse_core.equations.msy import best_rate
from mse_core.equations.production import schaefer


def schaefer_yield(r):
    """For K = 1. A harvest rate of r or more leaves nothing."""
    return lambda rate: rate * np.maximum(1 - rate / r, 0)


def test_schaefers_msy_holds_the_stock_at_half_of_k():
    assert schaefer(np.array(500), np.array(0.5), np.array(0.3), 0.3 * 1000 / 4) == pytest.approx(
        500
    )


@pytest.mark.parametrize("points", [5, 41])
def test_the_best_rate_is_half_of_r_even_if_most_rates_collapse_the_stock(points):
    r = np.array([0.003, 0.3, 1.1])
    assert best_rate(schaefer_yield(r), np.ones(3), points) == pytest.approx(r / 2, abs=1e-5)


def test_a_merit_that_never_turns_gives_an_end_of_the_range():
    assert best_rate(lambda rate: rate * [1, -1], np.array([0.7, 0.7])).tolist() == [0.7, 0]


@pytest.mark.parametrize("points", [5, 41])
def test_a_plateau_is_taken_where_it_starts(points):
    found = best_rate(lambda rate: np.minimum(rate, 0.31), np.ones(1), points)
    assert found == pytest.approx([0.31], abs=1e-5)


def test_a_replicate_does_not_depend_on_its_neighbours():
    r, highest = np.array([0.37, 5, 0.9]), np.array([1.0, 1, 60])
    together = best_rate(schaefer_yield(r), highest)
    assert together[0] == best_rate(schaefer_yield(r[:1]), highest[:1])[0]
