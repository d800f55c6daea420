"""The stock's history for one set of parameters (Edwards et al. 2012, Table B.2).

This codes the operating model's dynamics again, in JAX, because a run needs some hundred
thousand gradients one after another. A test holds the two codings to the same numbers.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from mse_core.fitting.posterior.problem import (
    CURVE,
    LOG_B0,
    MORTALITY,
    R0,
    STEEPNESS,
    Key,
    PosteriorProblem,
)

# Single precision is too coarse for the energy that a Hamiltonian path must conserve.
jax.config.update("jax_enable_x64", True)  # type: ignore[no-untyped-call]


class History(NamedTuple):
    """`numbers` N_ats and `mid_year` are [year, sex, age], and `selectivity` [sex, age] by gear.

    `wanted` [year] is the share of the most heavily fished age that the catches call for, before
    the cap. The `deviations` epsilon_t and `multipliers` of recruitment start in the second year.
    """

    b0: Array
    numbers: Array
    mid_year: Array
    spawning_biomass: Array
    wanted: Array
    deviations: Array
    multipliers: Array
    selectivity: dict[str, Array]


def history(problem: PosteriorProblem, values: dict[Key, Array], luck: Array) -> History:
    """`luck` sets recruitment from the second year on. If that is scaled, it is epsilon_t.

    Otherwise it is measured from R0 and not from the stock-recruit curve, and epsilon_t follows
    with a Jacobian of 1. In a heavily fished stock, a change in one epsilon_t grows with every
    generation, and the posterior becomes a knife edge. A change in one year's recruits dies away.
    """
    mortality = jnp.stack([values[MORTALITY, sex] for sex in problem.sexes])[:, np.newaxis]
    survival, half_survival = jnp.exp(-mortality), jnp.exp(-mortality / 2)
    sexes, ages = problem.weight.shape
    per_recruit = jnp.exp(-mortality * np.arange(ages)) / sexes  # B.4
    per_recruit = per_recruit.at[:, -1].divide(1 - survival[:, 0])  # B.5
    spawning_per_recruit = (per_recruit * problem.spawning_weight).sum()
    r0 = values[R0] if R0 in values else jnp.exp(values[LOG_B0]) / spawning_per_recruit
    b0, h = r0 * spawning_per_recruit, values[STEEPNESS]

    selectivity = _selectivity(problem, values)
    fleets = jnp.stack([selectivity[gear] for gear in problem.fleet_gears])
    # One product a year then gives B_t / B0 (B.9) and each fleet's V_t (B.11).
    per_fish = jnp.concatenate(
        [(problem.spawning_weight / b0)[np.newaxis], fleets * problem.weight * half_survival]
    )
    cap = problem.max_harvest_rate

    def caught(rates: Array) -> Array:
        """u_ats (B.13), for one year or for many."""
        each = jnp.minimum(rates, cap)[..., np.newaxis, np.newaxis] * fleets
        return each[..., 0, :, :] if len(fleets) == 1 else jnp.minimum(each.sum(axis=-3), cap)

    def curve(status: Array) -> Array:
        """B.10, as a share of R0."""
        return 4 * h * status / (1 - h + (5 * h - 1) * status)

    def step(numbers: Array, year: tuple[Array, Array]) -> tuple[Array, tuple[Array, Array]]:
        landings, multiplier = year
        totals = (per_fish * numbers).sum(axis=(1, 2))
        status, rates = totals[0], landings / totals[1:]  # B.12
        recruits = r0 * multiplier * (curve(status) if problem.scaled_recruitment else 1)
        left = numbers * survival * (1 - caught(rates))
        youngest = jnp.full((sexes, 1), recruits / sexes)
        following = jnp.hstack([youngest, left[:, :-2], left[:, -2:-1] + left[:, -1:]])  # B.1-B.3
        return following, (numbers, rates)

    multipliers = jnp.exp(luck - problem.recruitment_sd**2 / 2)  # B.24
    if problem.scaled_recruitment:
        multipliers /= multipliers.mean()
    years: tuple[Array, Array] = (jnp.asarray(problem.landings), jnp.append(multipliers, 1))
    numbers: Array
    rates: Array
    _, (numbers, rates) = jax.lax.scan(step, problem.initial_depletion * r0 * per_recruit, years)
    spawning_biomass, deviations = (numbers * problem.spawning_weight).sum(axis=(1, 2)), luck
    if not problem.scaled_recruitment:
        expected = curve(spawning_biomass[:-1] / b0)
        deviations, multipliers = luck - jnp.log(expected), multipliers / expected  # B.17
    return History(
        b0=b0,
        numbers=numbers,
        mid_year=numbers * half_survival * (1 - caught(rates) / 2),
        spawning_biomass=spawning_biomass,
        wanted=rates @ fleets.max(axis=(1, 2)),
        deviations=deviations,
        multipliers=multipliers,
        selectivity=selectivity,
    )


def _selectivity(problem: PosteriorProblem, values: dict[Key, Array]) -> dict[str, Array]:
    """s_ags (B.7, B.8), scaled up to 1 if even the oldest fish are not fully selected."""
    sexes, ages = problem.weight.shape
    curves = {gear: jnp.asarray(curve) for gear, curve in problem.held_gears.items()}
    for gear in problem.curved_gears:
        full, shift, log_variance = (values[what, gear] for what in CURVE)
        short = np.arange(1, ages + 1) - full - shift * np.arange(sexes)[:, np.newaxis]
        fall = jnp.minimum(short, 0) ** 2 / jnp.exp(log_variance)
        curves[gear] = jnp.exp(fall.min() - fall)
    return curves
