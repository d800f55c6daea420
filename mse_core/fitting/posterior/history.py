"""The stock's history for one set of parameters (Edwards et al. 2012, Table B.2).

This replays the operating model's equations in JAX, because a run needs some hundred thousand
gradients one after another. A test holds the two replays to the same numbers.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from mse_core.equations.recruitment import beverton_holt, lognormal_multiplier
from mse_core.equations.selectivity import log_half_gaussian
from mse_core.equations.survival import next_numbers, survivorship
from mse_core.fitting.posterior.keys import CURVE, LOG_B0, MORTALITY, R0, STEEPNESS, Key
from mse_core.fitting.posterior.problem import PosteriorProblem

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


def history(problem: PosteriorProblem, values: dict[Key, Array], deviations: Array) -> History:
    """The history that parameter `values` and log recruitment `deviations` give.

    The deviations start in the second year. If recruitment is scaled, they are epsilon_t, measured
    from the stock-recruit curve (Edwards et al. 2012, eq. B.17). Otherwise they are measured from
    R0, and epsilon_t follows with a Jacobian of 1. In a heavily fished stock, a change in one
    epsilon_t grows with every generation, and the posterior becomes a knife edge. A change in one
    year's recruits dies away.
    """
    mortality = jnp.stack([values[MORTALITY, sex] for sex in problem.sexes])[:, np.newaxis]
    survival, half_survival = jnp.exp(-mortality), jnp.exp(-mortality / 2)
    sexes, ages = problem.weight.shape
    per_recruit = survivorship(jnp.tile(survival, ages)[..., np.newaxis])[..., 0] / sexes
    spawning_per_recruit = (per_recruit * problem.spawning_weight).sum()
    r0 = values[R0] if R0 in values else jnp.exp(values[LOG_B0]) / spawning_per_recruit
    b0, h = r0 * spawning_per_recruit, values[STEEPNESS]

    selectivity = _selectivity(problem, values)
    fleets = jnp.stack([selectivity[gear] for gear in problem.fleet_gears])
    # One product a year then gives depletion and each fleet's vulnerable biomass at mid-year.
    vulnerable = fleets * problem.weight * half_survival
    per_fish = jnp.concatenate([(problem.spawning_weight / b0)[np.newaxis], vulnerable])
    cap = problem.max_harvest_rate

    def caught(rates: Array) -> Array:
        """The share of each sex and age that `pulse_in_middle` takes, in one year or in many."""
        each = jnp.minimum(rates, cap)[..., np.newaxis, np.newaxis] * fleets
        return each[..., 0, :, :] if len(fleets) == 1 else jnp.minimum(each.sum(axis=-3), cap)

    def step(numbers: Array, year: tuple[Array, Array]) -> tuple[Array, tuple[Array, Array]]:
        landings, multiplier = year
        totals = (per_fish * numbers).sum(axis=(1, 2))
        depletion, rates = totals[0], landings / totals[1:]
        expected = beverton_holt(depletion, h, r0) if problem.scaled_recruitment else r0
        survivors = numbers * survival * (1 - caught(rates))
        following = next_numbers(survivors[..., np.newaxis], expected * multiplier / sexes)[..., 0]
        return following, (numbers, rates)

    multipliers = lognormal_multiplier(deviations, problem.recruitment_sd**2)
    if problem.scaled_recruitment:
        multipliers /= multipliers.mean()
    years: tuple[Array, Array] = (jnp.asarray(problem.landings), jnp.append(multipliers, 1))
    numbers: Array
    rates: Array
    _, (numbers, rates) = jax.lax.scan(step, problem.initial_depletion * r0 * per_recruit, years)
    spawning_biomass = (numbers * problem.spawning_weight).sum(axis=(1, 2))
    if not problem.scaled_recruitment:
        share = beverton_holt(spawning_biomass[:-1] / b0, h)
        deviations, multipliers = deviations - jnp.log(share), multipliers / share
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
    """[sex, age] by gear, scaled up to 1 if even the oldest fish are not fully selected."""
    sexes, ages = problem.weight.shape
    curves = {gear: jnp.asarray(curve) for gear, curve in problem.held_gears.items()}
    for gear in problem.curved_gears:
        full, shift, log_variance = (values[what, gear] for what in CURVE)
        by_sex = full + shift * np.arange(sexes)[:, np.newaxis]
        logs = log_half_gaussian(np.arange(1, ages + 1), by_sex, log_variance)
        curves[gear] = jnp.exp(logs - logs.max())
    return curves
