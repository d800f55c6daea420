"""The jobs of fitting a model to a history: a changed scenario, or a person's own stock."""

from collections.abc import Mapping
from typing import Literal

from mse_app.compute.job import Checkpoint, Job
from mse_core.fitting.variant import vary
from mse_core.importing.build import BuiltStock, StockRequest, build_stock
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


class Conditioning(Job):
    job: Literal["conditioning"] = "conditioning"
    stock: Stock
    scenario: Scenario
    changes: dict[str, float]

    def compute(self, check: Checkpoint) -> list[bytes]:
        return [vary(self.stock, self.scenario, self.changes, check).model_dump_json().encode()]

    def fitted(self, results: Mapping[str, bytes]) -> Scenario:
        return Scenario.model_validate_json(results[self.keys[0]])


class Building(Job):
    job: Literal["building"] = "building"
    request: StockRequest

    def compute(self, check: Checkpoint) -> list[bytes]:
        return [build_stock(self.request, check, progress=check).model_dump_json().encode()]

    def built(self, results: Mapping[str, bytes]) -> BuiltStock:
        return BuiltStock.model_validate_json(results[self.keys[0]])
