"""The job of fitting a changed scenario to the history."""

from collections.abc import Callable, Mapping
from typing import Literal

from mse_app.compute.job import Job, key_of
from mse_core.conditioning.variant import vary
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


class Conditioning(Job):
    job: Literal["conditioning"] = "conditioning"
    stock: Stock
    scenario: Scenario
    changes: dict[str, float]

    @property
    def keys(self) -> tuple[str, ...]:
        return (key_of(self.digest),)

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [vary(self.stock, self.scenario, self.changes, check).model_dump_json().encode()]

    def fitted(self, results: Mapping[str, bytes]) -> Scenario:
        return Scenario.model_validate_json(results[self.keys[0]])
