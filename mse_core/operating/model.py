"""The operating model of one scenario, as it stands at the end of the history."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from mse_core.arrays import Array
from mse_core.messages import InputError
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import ReferencePoints, msy_reference_points
from mse_core.operating.past import IndexFit, fit_index, landings_of, past_fishing_mortality, replay
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """`numbers` is [historical year, sex, age, 1]."""

    stock: Stock
    scenario: Scenario
    dynamics: Dynamics
    numbers: Array
    index_fits: dict[str, IndexFit]
    reference_points: ReferencePoints

    @cached_property
    def spawning_biomass(self) -> Array:
        """At the start of each historical year."""
        return self.dynamics.schedules.spawning_biomass(self.numbers)[:, 0]

    @cached_property
    def fishing_mortality(self) -> Array:
        """F on the most heavily fished age, in each historical year."""
        return past_fishing_mortality(self.dynamics, self.numbers, landings_of(self.stock))[:, 0]

    @property
    def depletion(self) -> Array:
        """S / B0 in each historical year."""
        return self.spawning_biomass / self.dynamics.b0

    def expected_index(self, name: str, numbers: Array) -> Array:
        """The value of an index, without error, for numbers [..., sex, age, replicate]."""
        gear = self.stock.indices[name].gear
        biomass = self.dynamics.schedules.vulnerable_biomass(gear, numbers)
        return self.index_fits[name].expected(biomass)


@lru_cache(maxsize=128)
def operating_model(stock: Stock, scenario: Scenario) -> OperatingModel:
    if scenario.deviations is None:
        raise InputError(
            "Scenario {name} has not been fitted to the history. "
            "Run: mse-workshop condition --stock FOLDER --write",
            name=scenario.name,
        )
    dynamics = Dynamics.of(stock, scenario)
    numbers, _ = replay(stock, dynamics, np.array(scenario.deviations)[:, np.newaxis])
    fits = fit_indices(stock, scenario, dynamics, numbers)
    if stock.management.simulated_past:
        # No real survey has to be carried on, so every scenario's reads the biomass itself.
        survey = stock.management.survey
        fits[survey] = replace(fits[survey], catchability=np.ones(1), power=np.ones(1))
    return OperatingModel(
        stock=stock,
        scenario=scenario,
        dynamics=dynamics,
        numbers=numbers,
        index_fits=fits,
        reference_points=msy_reference_points(dynamics),
    )


def fit_indices(
    stock: Stock, scenario: Scenario, dynamics: Dynamics, numbers: Array
) -> dict[str, IndexFit]:
    return {
        name: fit_index(
            index.values,
            dynamics.schedules.vulnerable_biomass(index.gear, numbers),
            hyperstable=name in scenario.hyperstable,
            absolute=index.absolute,
        )
        for name, index in stock.indices.items()
    }
