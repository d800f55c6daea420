"""Simulates procedures over a weighted grid of scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from mse_core.api.common import (
    DEFAULT_REPLICATES,
    DEFAULT_SEED,
    StockLike,
    names_in,
    opened,
    table_of,
    warn,
)
from mse_core.api.evaluating import asked_periods, checked_procedures, simulated
from mse_core.fitting.sets import cell_text, scenario_sets
from mse_core.performance import factors as tables
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.grid import Grid

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class GridEvaluation:
    """The result of `grid`. Each table takes periods, as `Evaluation.summary` does.

    Attributes:
        stock: The stock that was simulated.
        runs: The `Run` of each `(scenario, procedure)`. The cells are called G01, G02 and so on.

    Example:
        >>> factors = {"steepness": {0.5: 1, 0.7: 3}}
        >>> result = mse_core.grid("pop-us-2005", factors, "no-fishing", replicates=5, years=10)
        >>> result.weights
        {'G01': 0.25, 'G02': 0.75}
        >>> list(result.summary().columns[:4])
        ['set', 'factor', 'level', 'weight']
    """

    stock: Stock
    runs: dict[tuple[str, str], Run]
    _grid: Grid

    @property
    def weights(self) -> dict[str, float]:
        """Of each reference cell that was fitted. They add up to 1."""
        return dict(self._grid.weights)

    @property
    def unfitted(self) -> dict[str, str]:
        """Why each cell that could not be fitted could not."""
        return {name: note.text() for name, note in self._grid.failures.items()}

    def summary(self, *years: str) -> "DataFrame":
        """Every statistic over the reference set and by level, and in each robustness scenario."""
        return table_of(self._tables(years).summary(), tables.SUMMARY_COLUMNS)

    def cells(self, *years: str) -> "DataFrame":
        """Every statistic in each scenario by itself, with its set, settings and weight."""
        return table_of(self._tables(years).cells(), tables.CELL_COLUMNS)

    def effects(self, *years: str) -> "DataFrame":
        """How far each factor moves each statistic's typical value, the largest `swing` first."""
        return table_of(self._tables(years).effects(), tables.EFFECT_COLUMNS)

    def _tables(self, years: Sequence[str]) -> tables.GridTables:
        periods = asked_periods(self.stock, self.runs.values(), years)
        settings = partial(cell_text, self._grid.design)
        return tables.GridTables(self.stock, self._grid, self.runs, periods, settings)


def grid(
    stock: StockLike,
    factors: str | Sequence[str] | Mapping[str, object],
    procedures: str | Sequence[str] | None = None,
    *,
    scenarios: str | Sequence[str] | None = None,
    robustness: str | Sequence[str] | None = None,
    replicates: int = DEFAULT_REPLICATES,
    years: int | None = None,
    seed: int = DEFAULT_SEED,
) -> GridEvaluation:
    """Cross factors into up to 36 weighted scenarios, fit each, and simulate procedures in them.

    A cell that cannot be fitted gives an `AdviceWarning`, and the others share its weight.

    Args:
        stock: A built-in stock's name, a folder or a `Stock`.
        factors: By the name of a scenario setting, a list of its levels, or a mapping from each
            level to its weight or to "robustness". A level of None leaves a stress test off.
            Texts such as "steepness=0.5/0.6@2/0.3@robustness" do too.
        procedures: One or several. By default, the stock's own.
        scenarios: The one that cells start from: by default, the stock's first. Several are one
            more factor, called "scenario".
        robustness: Cells, such as "G03", or other scenarios, to report apart and never pool.
        replicates: The number of simulated futures in each scenario.
        years: The number of years to project. By default, the stock's `management.horizon`.
        seed: Picks the futures, which are the same for every procedure and scenario.

    Returns:
        A `GridEvaluation`.

    Example:
        >>> factors = {"steepness": [0.5, 0.7], "recruitment-shift": {None: 1, -0.5: "robustness"}}
        >>> result = mse_core.grid("pop-us-2005", factors, "no-fishing", replicates=5, years=10)
        >>> result.weights
        {'G01': 0.5, 'G03': 0.5}
    """
    stock = opened(stock)
    parsed, years = checked_procedures(stock, procedures, replicates, years, seed)
    sets = scenario_sets(stock, names_in(scenarios), factors or (), names_in(robustness))
    chosen = [*sets.reference, *sets.robustness]
    runs, notes = simulated(stock, chosen, parsed, replicates, years, seed, sets.text)
    warn([*sets.notes, *notes])
    assert sets.grid
    return GridEvaluation(stock, runs, sets.grid)
