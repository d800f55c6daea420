"""A grid of scenarios: factors with weighted levels, crossed.

Reference cells are pooled by their weights. Robustness cells are only ever reported one by one.
"""

import math
from functools import cached_property
from itertools import product
from typing import Self

from pydantic import Field, model_validator

from mse_core.messages import InputError, check_name, check_range
from mse_core.parameter import Value, value_text
from mse_core.record import Record
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario

MAX_CELLS = 36
# The factor whose levels are the scenarios that cells start from
BASE = "scenario"


class Level(Record):
    """A `value` of None leaves a stress test off. A `robustness` level's weight is not used."""

    value: float | str | None
    weight: float = 1
    robustness: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_range("weight", self.weight, 1e-6, 1e6)
        return self


class Factor(Record):
    """A scenario setting, or `BASE`, with the levels that it takes."""

    name: str
    levels: tuple[Level, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for value in {v for v in self.values if self.values.count(v) > 1}:
            raise InputError(
                "A factor has the level {value} twice. Give each once.", value=value_text(value)
            )
        return self

    @property
    def values(self) -> list[float | str | None]:
        """Of its levels, in order."""
        return [level.value for level in self.levels]


class Design(Record):
    """The factors to cross. Cells start from the scenario `base`, unless `BASE` is a factor."""

    base: str
    factors: tuple[Factor, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({factor.name for factor in self.factors}) < len(self.factors):
            raise InputError("A factor is given twice. Give each once, with all of its levels.")
        if (count := math.prod(len(factor.levels) for factor in self.factors)) > MAX_CELLS:
            raise InputError(
                "These levels make {count} scenarios, and the most is {most}. Leave some out.",
                count=count,
                most=MAX_CELLS,
            )
        return self

    @cached_property
    def cells(self) -> dict[str, dict[str, Level]]:
        """By each cell's name, its level of each factor. The last factor changes fastest."""
        names = [factor.name for factor in self.factors]
        crossed = product(*(factor.levels for factor in self.factors))
        return {
            f"G{place:02}": dict(zip(names, levels, strict=True))
            for place, levels in enumerate(crossed, 1)
        }

    def settings(self, cell: str) -> tuple[str, dict[str, Value]]:
        """The scenario that a cell starts from, and what it changes."""
        changes: dict[str, Value] = {
            name: level.value for name, level in self.cells[cell].items() if level.value is not None
        }
        return str(changes.pop(BASE, self.base)), changes

    def has_cells_of(self, other: "Design") -> bool:
        """Whether the two differ at most in weights, and in what is marked as robustness."""
        return [*map(self.settings, self.cells)] == [*map(other.settings, other.cells)]


class CellFit(Record):
    """A cell's `scenario` before any stress test, or else the `failure` to fit it.

    It has neither if there was no history to fit. Such scenarios are large, and quick to make.
    """

    scenario: Scenario | None = None
    failure: Note | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.failure and not self.failure.is_plain:
            raise InputError("The reason that a scenario could not be fitted is damaged.")
        return self


class Grid(Record):
    """A design with a fit for each cell. `marked` cells are robustness ones, at any levels."""

    design: Design
    fits: tuple[CellFit, ...]
    marked: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.fits) != len(self.design.cells):
            raise InputError("The grid must have one fit for each of its scenarios.")
        for name in self.marked:
            check_name("scenario", name, self.design.cells)
        return self

    @cached_property
    def failures(self) -> dict[str, Note]:
        """Why each cell that could not be fitted could not."""
        fits = zip(self.design.cells, self.fits, strict=True)
        return {name: fit.failure for name, fit in fits if fit.failure}

    @cached_property
    def robustness(self) -> list[str]:
        """The fitted cells that are never pooled."""
        return [n for n in self.design.cells if n not in self._asked and n not in self.failures]

    @cached_property
    def weights(self) -> dict[str, float]:
        """Of the fitted reference cells: the products of their levels' weights, adding up to 1."""
        fitted = {n: weight for n, weight in self._asked.items() if n not in self.failures}
        return {name: weight / sum(fitted.values()) for name, weight in fitted.items()}

    @property
    def lost_weight(self) -> float:
        """The share of the weight that was meant for cells that could not be fitted."""
        lost = sum(weight for name, weight in self._asked.items() if name in self.failures)
        return lost and lost / sum(self._asked.values())

    @property
    def is_balanced(self) -> bool:
        """Whether every reference level meets every other, so that no two factors are confused."""
        return len(self.weights) == math.prod(len(self.by_level(f)) for f in self.design.factors)

    def by_level(self, factor: Factor) -> dict[Level, dict[str, float]]:
        """The `weights` of the cells at each level that has any."""
        cells = self.design.cells
        found = {
            level: {n: w for n, w in self.weights.items() if cells[n][factor.name] == level}
            for level in factor.levels
        }
        return {level: weights for level, weights in found.items() if weights}

    @cached_property
    def varied(self) -> list[Factor]:
        """The factors in which reference cells differ."""
        return [factor for factor in self.design.factors if len(self.by_level(factor)) > 1]

    @cached_property
    def _asked(self) -> dict[str, float]:
        return {
            name: math.prod(level.weight for level in levels.values())
            for name, levels in self.design.cells.items()
            if name not in self.marked and not any(level.robustness for level in levels.values())
        }
