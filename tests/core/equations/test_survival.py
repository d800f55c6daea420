"""Survival, against geometric series, in NumPy, with complex steps and in JAX."""

import importlib.util

import numpy as np
import pytest

from mse_core.equations.recruitment import beverton_holt
from mse_core.equations.survival import depensatory_mortality, next_numbers, survivorship
from tests.support.needs import need

SURVIVAL = np.random.default_rng(0).uniform(0.3, 0.95, (2, 6, 3))


@pytest.mark.parametrize("ages", [3, 40])
def test_constant_survival_gives_a_geometric_series(ages):
    numbers = survivorship(np.full((ages, 1), 0.8))[:, 0]
    assert numbers[:-1] == pytest.approx(0.8 ** np.arange(ages - 1))
    assert numbers.sum() == pytest.approx(1 / (1 - 0.8))


def test_survivors_grow_a_year_older_and_gather_in_the_plus_group():
    survivors = np.array([[1.0, 10], [2, 20], [3, 30], [4, 40]])
    assert next_numbers(survivors, np.array([8, 9])).T.tolist() == [[8, 1, 2, 7], [9, 10, 20, 70]]


def test_survivorship_is_what_a_year_leaves_unchanged():
    numbers = survivorship(SURVIVAL)
    assert next_numbers(numbers * SURVIVAL, 1) == pytest.approx(numbers)


def next_years_total(survival, xp):
    """An equilibrium with 1 / (1 - s) fish, after a year that takes half of them."""
    numbers = survivorship(survival * xp.ones((5, 1)))
    return next_numbers(numbers / 2, beverton_holt(survival, 0.6)).sum()


SLOPE_AT_HALF = 0.5 / (1 - 0.5) ** 2 + 4 * 0.6 * 0.4 / (0.4 + 2 * 0.5) ** 2


def test_a_complex_step_gives_the_derivative():
    assert next_years_total(np.array(0.5 + 1e-20j), np).imag / 1e-20 == pytest.approx(SLOPE_AT_HALF)


def test_jax_gives_the_derivative():
    need(importlib.util.find_spec("jax"), "JAX")
    jax = importlib.import_module("jax")
    slope = jax.jit(jax.grad(lambda survival: next_years_total(survival, jax.numpy)))(0.5)
    assert float(slope) == pytest.approx(SLOPE_AT_HALF, rel=1e-5)


def test_depensatory_mortality_runs_from_m1_to_m0_and_no_lower():
    found = depensatory_mortality(np.array(0.4), 0.6 / 0.4 - 1, np.array([0, 0.5, 1, 2]))
    assert found == pytest.approx([0.6, 0.5, 0.4, 0.4])
