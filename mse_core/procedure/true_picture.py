"""The true stock in the terms that a control rule reads, whatever its catch equation."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from mse_core.arrays import Array
from mse_core.assessment.estimate import StockPicture
from mse_core.operating import equilibrium
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import OperatingModel

# Kept only for as long as the model is, which may be large
_AT_SPR: WeakKeyDictionary[OperatingModel, dict[float, Array]] = WeakKeyDictionary()


def true_picture(models: Sequence[OperatingModel], numbers: Sequence[Array]) -> StockPicture:
    """Scenarios side by side, each with its numbers [sex, age, replicate].

    Like the reference points, it knows a scenario's biology as it was before any stress test.
    """
    size = numbers[0].shape[-1]

    def fixed(quantity: Callable[[OperatingModel], float | Array]) -> Array:
        return np.concatenate([quantity(model) * np.ones(size) for model in models], axis=-1)

    def now(quantity: Callable[[Dynamics, Array], Array]) -> Array:
        return np.concatenate(
            [quantity(model.dynamics, n) for model, n in zip(models, numbers, strict=True)]
        )

    def at_spr(spr: float) -> tuple[Array, Array]:
        rate, biomass = fixed(lambda model: _at_spr(model, spr))
        return rate, biomass

    def catch_at(rate: Array) -> Array:
        parts = zip(models, numbers, np.split(rate, len(models)), strict=True)
        return np.concatenate([model.dynamics.quota_at(n, f) for model, n, f in parts])

    return StockPicture(
        first_year=models[0].stock.first_year,
        b0=fixed(lambda model: model.points_by_draw["b0"]),
        steepness=fixed(lambda model: model.dynamics.steepness),
        mortality=now(lambda d, n: d.natural_mortality(n).mean(axis=(0, 1)) * np.ones(size)),
        spawning=now(lambda d, n: d.schedules.spawning_biomass(n)),
        exploitable=now(Dynamics.exploitable_biomass),
        past_spawning=fixed(lambda model: model.spawning_by_draw),
        past_fishing=fixed(lambda model: model.fishing_by_draw),
        at_msy=lambda: (
            fixed(lambda model: model.points_by_draw["fmsy"]),
            fixed(lambda model: model.points_by_draw["bmsy"]),
        ),
        at_spr=at_spr,
        catch_at=catch_at,
    )


def _at_spr(model: OperatingModel, spr: float) -> Array:
    """F and the long-run spawning biomass, as [2, draw]."""
    known = _AT_SPR.setdefault(model, {})
    if spr not in known:
        state = equilibrium.at_spr(model.dynamics, spr)
        known[spr] = np.array([state.fishing_mortality, state.spawning_biomass])
    return known[spr]
