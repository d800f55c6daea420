"""The true stock in the terms that a control rule reads, whatever its catch equation."""

from collections.abc import Callable, Sequence

import numpy as np

from mse_core.assessment.estimate import StockState
from mse_core.numerics.arrays import Array, total
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import OperatingModel
from mse_core.stock.management import Regulations


def true_state(
    models: Sequence[OperatingModel], numbers: Sequence[Array], rules: Regulations
) -> StockState:
    """Scenarios side by side, each with its numbers [sex, age, replicate].

    Like the reference points, it knows a scenario's biology as it was before any stress test.
    Unlike them, its fishing rates and catches are those of the procedure's own `rules`.
    """
    size, dynamics = numbers[0].shape[-1], [model.dynamics for model in models]

    def fixed(quantity: Callable[[OperatingModel], float | Array]) -> Array:
        return np.concatenate([quantity(model) * np.ones(size) for model in models], axis=-1)

    def now(quantity: Callable[[Dynamics, Array], Array]) -> Array:
        return np.concatenate(list(map(quantity, dynamics, numbers)))

    def long_run(spr: float | None = None) -> tuple[Array, Array]:
        rate, biomass = fixed(lambda model: model.long_run(rules, spr))
        return rate, biomass

    def catch_at(rate: Array) -> Array:
        regulated = [model.dynamics.under(model.stock, rules) for model in models]
        rates = np.split(rate, len(models))
        return np.concatenate(list(map(Dynamics.quota_at, regulated, numbers, rates)))

    return StockState(
        first_year=models[0].stock.first_year,
        b0=fixed(lambda model: model.dynamics.b0),
        steepness=fixed(lambda model: model.dynamics.steepness),
        mortality=now(lambda d, n: d.natural_mortality(n).mean(axis=(0, 1)) * np.ones(size)),
        spawning=np.concatenate(list(map(OperatingModel.spawning_ahead, models, numbers))),
        exploitable=now(Dynamics.exploitable_biomass),
        past_spawning=fixed(lambda model: model.spawning_by_draw),
        past_fishing=fixed(lambda model: model.fishing_by_draw),
        at_msy=long_run,
        at_spr=long_run,
        catch_at=catch_at,
        b100=lambda: fixed(_b100),
    )


def _b100(model: OperatingModel) -> Array:
    """By draw. A stock that starts from a given state has no past recruits, and takes R0."""
    unfished = model.dynamics.unfished_numbers()
    spawning = model.dynamics.schedules.spawning_biomass(unfished)
    if model.scenario.start_is_given:
        return spawning
    recruits = total(model.numbers[:, :, 0].sum(axis=1)) / len(model.numbers)
    biomass: Array = spawning * recruits / unfished[:, 0].sum(axis=0)
    return biomass
