"""From a problem to draws from its posterior, with the evidence on whether to trust them."""

from collections.abc import Callable
from functools import partial

import jax
import numpy as np

from mse_core.equations.likelihoods import lognormal_index
from mse_core.fitting.posterior import density
from mse_core.fitting.posterior.chains import run_chains
from mse_core.fitting.posterior.convergence import mixing_of
from mse_core.fitting.posterior.keys import B0, DEPLETION, DEVIATIONS, Key
from mse_core.fitting.posterior.mode import find_mode
from mse_core.fitting.posterior.problem import Mixing, Posterior, PosteriorProblem, Sampling
from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import Check

# The share of the work that is taken to be done once the mode is found
_MODE_SHARE = 0.05


def sample_posterior(
    problem: PosteriorProblem, sampling: Sampling, check: Check, progress: Callable[[float], None]
) -> Posterior:
    """`check` may raise, to stop the work. `progress` is given the share that is done."""

    def report(share: float) -> None:
        check()
        progress(_MODE_SHARE + (1 - _MODE_SHARE) * share)

    progress(0)
    mode = find_mode(problem, check)
    potential = partial(density.potential, problem, weights=mode.weights)
    run = run_chains(potential, mode.x, mode.spread, sampling, report)

    def outcome(x: jax.Array) -> tuple[dict[Key, jax.Array], list[jax.Array], dict[str, jax.Array]]:
        values, past = density.unpack(problem, x)
        values |= {B0: past.b0, DEPLETION: past.spawning_biomass[-1] / past.b0}
        ratios = {
            name: density.log_ratios(problem, index, past)
            for name, index in problem.indices.items()
        }
        return values, [past.multipliers, past.wanted.max()], ratios

    # The mode goes last, so that one compilation serves for it too.
    points = np.vstack([run.x.swapaxes(0, 1).reshape(-1, problem.unknowns), mode.x])
    found = jax.jit(lambda points: jax.lax.map(outcome, points))(points)
    values, series = jax.tree.map(lambda each: np.asarray(each)[:-1].T, found[:2])

    watched = [*problem.free, B0, DEPLETION]
    watched = [key for key in watched if key in problem.free or np.ptp(values[key]) > 0]
    traces = np.stack([values[key].reshape(-1, sampling.chains).T for key in watched], axis=-1)
    traces = np.concatenate([traces, run.x[..., len(problem.free) :]], axis=-1)
    each = mixing_of(traces)
    mixing = dict(zip(watched, each, strict=False))
    mixing[DEVIATIONS] = Mixing.worst(each[len(watched) :])
    return Posterior(
        values=values,
        multipliers=series[0],
        highest_rate=series[1],
        age_weights=mode.weights,
        index_misses={
            name: _miss(np.asarray(found[2][name][-1]), index.sds)
            for name, index in problem.indices.items()
        },
        mixing=mixing,
        divergences=int(run.diverged.sum()),
    )


def _miss(log_ratios: Array, sds: Array) -> float:
    residuals, _ = lognormal_index(log_ratios, sds**-2.0)
    return float(np.sqrt(np.mean((residuals / sds) ** 2)))
