"""The jobs of fitting a model to a history: a changed scenario, a grid, or a person's stock."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

from mse_app.compute.job import Checkpoint, Job, key_of
from mse_core.fitting.factorial import Refit, fit_cell, fitted_grid, refits
from mse_core.fitting.variant import vary
from mse_core.importing.build import BuiltStock, StockRequest, build_stock
from mse_core.stock.description import Stock
from mse_core.stock.grid import CellFit, Design, Grid
from mse_core.stock.scenario import Scenario


class Conditioning(Job):
    """For the cell of a grid, the result is a `CellFit`, so that one failure stops no other."""

    job: Literal["conditioning"] = "conditioning"
    stock: Stock
    scenario: Scenario
    changes: dict[str, float]
    for_grid: bool = False

    @cached_property
    def keys(self) -> tuple[str, ...]:
        changes = sorted(self.changes.items())
        return (key_of(self.job, self.stock.digest, self.scenario.digest, changes, self.for_grid),)

    @property
    def opening(self) -> bool:
        return not self.for_grid

    def compute(self, check: Checkpoint) -> list[bytes]:
        if self.for_grid:
            refit = Refit(self.scenario, tuple(self.changes.items()))
            return [fit_cell(self.stock, refit, check).model_dump_json().encode()]
        return [vary(self.stock, self.scenario, self.changes, check).model_dump_json().encode()]

    def fitted(self, results: Mapping[str, bytes]) -> Scenario:
        return Scenario.model_validate_json(results[self.keys[0]])


class GridFits:
    """The jobs that fit a grid, and the grid that their results make."""

    def __init__(self, stock: Stock, design: Design) -> None:
        self._stock, self._design = stock, design
        self._jobs = {
            one: Conditioning(
                stock=stock, scenario=one.scenario, changes=dict(one.changes), for_grid=True
            )
            for one in refits(stock, design)
        }
        self.jobs = list(self._jobs.values())

    def grid(self, results: Mapping[str, bytes]) -> Grid:
        def fit(refit: Refit) -> CellFit:
            return CellFit.model_validate_json(results[self._jobs[refit].keys[0]])

        return fitted_grid(self._stock, self._design, fit)


class Building(Job):
    job: Literal["building"] = "building"
    request: StockRequest

    def compute(self, check: Checkpoint) -> list[bytes]:
        return [build_stock(self.request, check, progress=check).model_dump_json().encode()]

    def built(self, results: Mapping[str, bytes]) -> BuiltStock:
        return BuiltStock.model_validate_json(results[self.keys[0]])
