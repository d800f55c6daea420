"""Runs chains of NumPyro's No-U-Turn sampler side by side."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import numpy as np
from numpyro.infer.hmc import hmc

from mse_core.fitting.posterior.problem import Sampling
from mse_core.numerics.arrays import Array, Mask
from mse_core.numerics.symmetric import positive_power

# Steps are shortened until this share of moves is accepted. The usual 0.8 is too coarse
# for stocks that the catches came close to wiping out.
_ACCEPTED = 0.95
# A path has at most 2^depth steps, which bounds the time that a hard posterior can take.
_DEPTH = 8
# Iterations between calls to `report`
_ROUND = 10
# The old guess at the posterior's shape counts for this many points in the new one.
_TRUST = 10


@dataclass(frozen=True, eq=False)
class Chains:
    """After the warm-up: `x` is [chain, iteration, unknown], and `diverged` [chain, iteration]."""

    x: Array
    diverged: Mask


def run_chains(
    potential: Callable[[jax.Array], jax.Array],
    centre: Array,
    spread: Array,
    sampling: Sampling,
    report: Callable[[float], None],
) -> Chains:
    """Sample exp(-potential), which is roughly `centre` + `spread` @ (standard normals).

    That guess is improved twice in the first half of the warm-up, from all chains together. The
    second half tunes only the step size. Each chain has its own random stream, so no result
    depends on the number of cores. `report` is given the share that is done, in the caller's
    thread, and may raise.
    """
    begin, advance = hmc(
        potential_fn_gen=lambda centre, spread: lambda z: potential(centre + spread @ z),
        algo="NUTS",
    )
    warmup, settling = sampling.warmup, sampling.warmup // 2
    stages = (warmup // 6, warmup - settling - warmup // 6, settling + sampling.iterations)
    streams = [np.random.default_rng([sampling.seed, chain]) for chain in range(sampling.chains)]

    @jax.jit
    def first(z: Array, key: jax.Array, frame: tuple[Array, Array]) -> Any:
        return begin(
            z,
            settling,
            step_size=0.1,
            adapt_mass_matrix=False,
            target_accept_prob=_ACCEPTED,
            max_tree_depth=_DEPTH,
            trajectory_length=None,
            model_args=frame,
            rng_key=jax.random.wrap_key_data(key),
        )

    def started(z: Array, stream: np.random.Generator) -> Any:
        key = stream.integers(2**32, size=2, dtype=np.uint32)
        while not np.isfinite((state := first(z, key, (centre, spread))).potential_energy):
            if not z.any():
                break
            z = np.trunc(50 * z) / 100
        return state

    def walk(state: Any, trace: list[tuple[Array, ...]], count: int) -> Any:
        for _ in range(count):
            state = step(state, frame)
            trace.append((np.array(state.z), np.array(state.z_grad), np.array(state.diverging)))
        return state

    step: Any = jax.jit(advance)
    done = 0
    latest = np.array([stream.normal(size=len(centre)) for stream in streams])
    # Compiled code lets go of the interpreter's lock, so threads are enough.
    with ThreadPoolExecutor(min(sampling.chains, os.cpu_count() or 1)) as pool:
        for stage, length in enumerate(stages, 1):
            frame = jax.device_put((centre, spread))
            states = list(map(started, latest, streams))
            traces: list[list[tuple[Array, ...]]] = [[] for _ in states]
            if stage == 1:
                step = step.lower(states[0], frame).compile()
            for count in np.diff([*range(0, length, _ROUND), length]):
                report(done / sum(stages))
                states = list(pool.map(partial(walk, count=count), states, traces))
                done += int(count)
            z, slopes, diverged = (
                np.array([[at[i] for at in t] for t in traces]) for i in (0, 1, 2)
            )
            x = centre + z @ spread.T
            if stage < len(stages):
                settled = np.s_[:, length // 4 :]
                spread = spread @ _reshaping(z[settled], slopes[settled])
                centre = x[settled].mean(axis=(0, 1))
                latest = np.linalg.solve(spread, (x[:, -1] - centre).T).T
    report(1)
    return Chains(x[:, settling:], diverged[:, settling:])


def _reshaping(z: Array, slopes: Array) -> Array:
    """The linear map under which points and slopes [chain, iteration, unknown] scatter alike.

    They do so for a standard normal. Using both needs far fewer points than a covariance alone.
    A map L takes their scatters Z and G to L^-1 Z L^-1 and L G L. These are equal if S = L^2 solves
    S G S = Z, so S = G^(-1/2) (G^(1/2) Z G^(1/2))^(1/2) G^(-1/2).
    """

    def scatter(values: Array) -> Array:
        rows = values.reshape(-1, values.shape[-1])
        rows = rows - rows.mean(axis=0)
        total: Array = rows.T @ rows + _TRUST * np.eye(rows.shape[1])
        return total

    power = partial(positive_power, least=1e-12)
    root, inverse_root = (power(scatter(slopes), exponent) for exponent in (0.5, -0.5))
    return power(inverse_root @ power(root @ scatter(z) @ root, 0.5) @ inverse_root, 0.5)
