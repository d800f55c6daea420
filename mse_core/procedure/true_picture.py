"""The true stock in the terms that a control rule reads, whatever its catch equation."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from mse_core.arrays import Array, ratio
from mse_core.assessment.estimate import StockPicture
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import best_steady_state
from mse_core.operating.model import OperatingModel

_MOST_STEPS = 30
_CLOSE_ENOUGH = 1e-9


def true_picture(models: Sequence[OperatingModel], numbers: Sequence[Array]) -> StockPicture:
    """Scenarios side by side, each with its numbers [sex, age, replicate].

    Like the reference points, it knows a scenario's biology as it was before any stress test.
    """
    size = numbers[0].shape[-1]

    def fixed(quantity: Callable[[OperatingModel], object]) -> Array:
        return np.repeat(np.array([quantity(model) for model in models]).T, size, axis=-1)

    def now(quantity: Callable[[Dynamics, Array], Array]) -> Array:
        return np.concatenate(
            [quantity(model.dynamics, n) for model, n in zip(models, numbers, strict=True)]
        )

    def at_spr(spr: float) -> tuple[Array, Array]:
        rate, biomass = fixed(lambda model: _at_spr(model, spr))
        return rate, biomass

    def catch_at(rate: Array) -> Array:
        parts = zip(models, numbers, np.split(rate, len(models)), strict=True)
        return np.concatenate([_catch_at(model.dynamics, n, f) for model, n, f in parts])

    return StockPicture(
        first_year=models[0].stock.first_year,
        b0=fixed(lambda model: model.reference_points.b0),
        steepness=fixed(lambda model: model.dynamics.steepness),
        mortality=now(lambda d, n: d.natural_mortality(n).mean(axis=(0, 1)) * np.ones(size)),
        spawning=now(lambda d, n: d.schedules.spawning_biomass(n)),
        exploitable=now(Dynamics.exploitable_biomass),
        past_spawning=fixed(lambda model: model.spawning_biomass),
        past_fishing=fixed(lambda model: model.fishing_mortality),
        at_msy=lambda: (
            fixed(lambda model: model.reference_points.fmsy),
            fixed(lambda model: model.reference_points.bmsy),
        ),
        at_spr=at_spr,
        catch_at=catch_at,
    )


@lru_cache(maxsize=256)
def _at_spr(model: OperatingModel, spr: float) -> tuple[float, float]:
    state = best_steady_state(model.dynamics, lambda states: -np.abs(states.spr - spr))
    return float(state.fishing_mortality[0]), float(state.spawning_biomass[0])


def _catch_at(dynamics: Dynamics, numbers: Array, rate: Array) -> Array:
    """The quota that causes a fishing mortality, by the secant method.

    The share 1 - exp(-F) is linear in the quota, or a little concave, so steps that start from
    below stay clear of the cap on harvest.
    """
    wanted = np.minimum(-np.expm1(-rate), dynamics.max_harvest_rate)
    quota, share = np.zeros_like(wanted), np.zeros_like(wanted)
    step = 0.01 * wanted * dynamics.exploitable_biomass(numbers)
    for _ in range(_MOST_STEPS):
        quota = quota + step
        reached = -np.expm1(-dynamics.fishing_mortality(numbers, dynamics.fleet_shares * quota))
        missing = np.where(wanted - reached > _CLOSE_ENOUGH * wanted, wanted - reached, 0)
        step, share = step * ratio(missing, reached - share), reached
        if not step.any():
            break
    return quota
