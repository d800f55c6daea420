"""Runs chains of NumPyro's No-U-Turn sampler side by side."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpyro.infer.hmc import hmc

from mse_core.arrays import Array, Mask

# Steps are shortened until this share of moves is accepted. The usual 0.8 is too coarse
# for stocks that the catches came close to wiping out.
_ACCEPTED = 0.95
# A path has at most 2^depth steps, which bounds the time that a hard posterior can take.
_DEPTH = 8
# Iterations between calls to `report`
_ROUND = 10


@dataclass(frozen=True, eq=False)
class Chains:
    """After the warm-up: `x` is [chain, iteration, unknown], and `diverged` [chain, iteration]."""

    x: Array
    diverged: Mask


def run_chains(
    potential: Callable[[jax.Array], jax.Array],
    centre: Array,
    spread: Array,
    *,
    chains: int,
    warmup: int,
    iterations: int,
    seed: int,
    report: Callable[[float], None],
) -> Chains:
    """Sample exp(-potential), which is roughly `centre` + `spread` @ (standard normals).

    Each chain has its own random stream and its own start, so no result depends on the number of
    cores. `report` is given the share that is done, in the caller's thread, and may raise.
    """
    begin, advance = hmc(lambda z: potential(centre + spread @ z), algo="NUTS")

    @jax.jit
    def first(z: Array, key: jax.Array) -> Any:
        return begin(
            z,
            warmup,
            step_size=0.1,
            target_accept_prob=_ACCEPTED,
            max_tree_depth=_DEPTH,
            trajectory_length=None,
            rng_key=jax.random.wrap_key_data(key),
        )

    states = []
    for chain in range(chains):
        random = np.random.default_rng([seed, chain])
        z, key = random.normal(size=len(centre)), random.integers(2**32, size=2, dtype=np.uint32)
        while not np.isfinite((state := first(z, key)).potential_energy) and z.any():
            z = np.trunc(50 * z) / 100
        states.append(state)
    step = jax.jit(advance).lower(states[0]).compile()

    total = warmup + iterations
    visited = np.empty((chains, total, len(centre)))
    diverged = np.empty((chains, total), dtype=bool)

    def run(chain: int, span: range) -> None:
        for i in span:
            state = states[chain] = step(states[chain])
            visited[chain, i], diverged[chain, i] = state.z, state.diverging

    # Compiled code lets go of the interpreter's lock, so threads are enough.
    with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
        for done in range(0, total, _ROUND):
            report(done / total)
            span = range(done, min(done + _ROUND, total))
            list(pool.map(run, range(chains), [span] * chains))
    report(1)
    return Chains(centre + visited[:, warmup:] @ spread.T, diverged[:, warmup:])
