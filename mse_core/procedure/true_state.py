"""The true stock in the terms that a control rule reads, whatever its catch equation."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from mse_core.assessment.estimate import StockState
from mse_core.numerics.arrays import Array
from mse_core.operating import equilibrium
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import OperatingModel
from mse_core.stock.management import STATUS_QUO, Regulations

# Kept only for as long as the model is, which may be large
_STATES: WeakKeyDictionary[OperatingModel, dict[str, Array]] = WeakKeyDictionary()


def true_state(
    models: Sequence[OperatingModel], numbers: Sequence[Array], rules: Regulations
) -> StockState:
    """Scenarios side by side, each with its numbers [sex, age, replicate].

    Like the reference points, it knows a scenario's biology as it was before any stress test.
    Unlike them, its fishing rates and catches are those of the procedure's own `rules`.
    """
    size = numbers[0].shape[-1]

    def fixed(quantity: Callable[[OperatingModel], float | Array]) -> Array:
        return np.concatenate([quantity(model) * np.ones(size) for model in models], axis=-1)

    def now(quantity: Callable[[Dynamics, Array], Array]) -> Array:
        return np.concatenate(
            [quantity(model.dynamics, n) for model, n in zip(models, numbers, strict=True)]
        )

    def long_run(spr: float | None = None) -> tuple[Array, Array]:
        rate, biomass = fixed(lambda model: _long_run(model, rules, spr))
        return rate, biomass

    def catch_at(rate: Array) -> Array:
        parts = zip(models, numbers, np.split(rate, len(models)), strict=True)
        return np.concatenate(
            [m.dynamics.under(m.stock, rules).quota_at(n, f) for m, n, f in parts]
        )

    return StockState(
        first_year=models[0].stock.first_year,
        b0=fixed(lambda model: model.points_by_draw["b0"]),
        steepness=fixed(lambda model: model.dynamics.steepness),
        mortality=now(lambda d, n: d.natural_mortality(n).mean(axis=(0, 1)) * np.ones(size)),
        spawning=now(lambda d, n: d.schedules.spawning_biomass(n)),
        exploitable=now(Dynamics.exploitable_biomass),
        past_spawning=fixed(lambda model: model.spawning_by_draw),
        past_fishing=fixed(lambda model: model.fishing_by_draw),
        at_msy=long_run,
        at_spr=long_run,
        catch_at=catch_at,
    )


def _long_run(model: OperatingModel, rules: Regulations, spr: float | None) -> Array:
    """F and the spawning biomass that it leaves, as [2, draw]: at an SPR, or else at MSY."""
    if spr is None and rules == STATUS_QUO:
        return np.array([model.points_by_draw["fmsy"], model.points_by_draw["bmsy"]])
    known = _STATES.setdefault(model, {})
    if (key := repr((rules, spr))) not in known:
        dynamics = model.dynamics.under(model.stock, rules)
        state = equilibrium.at_msy(dynamics) if spr is None else equilibrium.at_spr(dynamics, spr)
        known[key] = np.array([state.fishing_mortality, state.spawning_biomass])
    return known[key]
