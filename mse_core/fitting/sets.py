"""The reference and robustness sets that a command or a script asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from mse_core.fitting.factorial import (
    GivenFactors,
    cell_scenarios,
    design_notes,
    fit_cell,
    fitted_grid,
    given_factors,
    make_design,
)
from mse_core.fitting.variant import parse_scenarios
from mse_core.messages import InputError
from mse_core.parameter import settings_text, split_settings
from mse_core.stock.description import Stock
from mse_core.stock.grid import Design, Grid
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True)
class ScenarioSets:
    """`weights` are those of the `reference` scenarios. `notes` must be told."""

    reference: tuple[Scenario, ...]
    weights: Mapping[str, float]
    robustness: tuple[Scenario, ...]
    grid: Grid | None = None
    notes: Sequence[Note] = ()

    def text(self, name: str) -> str:
        """A scenario as `--scenario` takes it."""
        grid = self.grid
        return cell_text(grid.design, name) if grid and name in grid.design.cells else name


def scenario_sets(
    stock: Stock,
    texts: Sequence[str] = (),
    factors: GivenFactors | None = None,
    robustness: Sequence[str] = (),
    fit: Callable[[Design], Grid] | None = None,
) -> ScenarioSets:
    """The scenarios of these `texts`, equally or, with `factors`, the grid that starts from them.

    `robustness` names what to set apart: a cell, by its name or its settings, all cells that start
    from a scenario, or any other scenario. Without `fit`, fits run in this process.
    """
    grid, notes = None, []
    if factors is None:
        named = texts or [scenario.name for scenario in stock.scenarios]
        weights = {name: 1.0 for name in named if _meaning(name) not in map(_meaning, robustness)}
        every = parse_scenarios(stock, [*weights, *robustness])
    else:
        design = make_design(stock, given_factors(factors), texts)
        grid = fit(design) if fit else fitted_grid(stock, design, partial(fit_cell, stock))
        meant = {text: _cells_meant(design, text) for text in robustness}
        grid = grid.replace(marked=sorted({cell for cells in meant.values() for cell in cells}))
        others = [text for text in robustness if not meant[text]]
        cells, weights = cell_scenarios(stock, grid).values(), grid.weights
        every = (*cells, *(parse_scenarios(stock, others) if others else ()))
        notes = [*failure_notes(grid), *design_notes(stock, design)]
        if grid.failures and not weights:
            cause = notes[0].text()
            raise InputError("No reference scenario could be fitted. {cause}", cause=cause)
    if not weights:
        raise InputError("At least one scenario must stay in the reference set.")
    apart = tuple(one for one in every if one.name not in weights)
    reference = tuple(one for one in every if one.name in weights)
    return ScenarioSets(reference, weights, apart, grid, notes)


def _cells_meant(design: Design, text: str) -> list[str]:
    return [
        cell
        for cell in design.cells
        if _meaning(text)
        in map(_meaning, (cell, design.settings(cell)[0], cell_text(design, cell)))
    ]


def _meaning(text: str) -> tuple[str, dict[str, object]]:
    """The same for texts that differ in the order of their settings, or as 0.2 and 0.20 do."""
    name, settings = split_settings(text) if "=" in text else (text, {})
    values: dict[str, object] = {}
    for setting, value in settings.items():
        try:
            values[setting] = float(value)
        except ValueError:
            values[setting] = value.lower()
    return name, values


def cell_text(design: Design, cell: str) -> str:
    """As `--scenario` takes it."""
    base, changes = design.settings(cell)
    name, own = split_settings(base) if "=" in base else (base, {})
    return settings_text(name, {**own, **changes})


def failure_notes(grid: Grid) -> list[Note]:
    """For commands and scripts: each cell that was left out, and what became of its weight."""
    template = "{name} ({settings}) could not be fitted, and is left out. {cause}"
    notes = [
        warning(template, name=name, settings=cell_text(grid.design, name), cause=note.text())
        for name, note in grid.failures.items()
    ]
    if grid.lost_weight and grid.weights:
        template = "Those left out had {percent}% of the weight, which the others now share."
        notes.append(warning(template, percent=100 * grid.lost_weight))
    return notes
