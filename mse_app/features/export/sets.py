"""What the report says of a grid and of the robustness scenarios."""

from mse_app.export.blocks import ChartPlace, Items, PlannedBlock, Text
from mse_app.features.export.contents import Contents
from mse_app.features.scenarios.grid_fitting import failure_texts
from mse_app.features.scenarios.sets import levels_table, size_text, start_text
from mse_app.i18n import _, note_text
from mse_app.ui.exhibits import Exhibits
from mse_app.ui.selection import Scenarios
from mse_app.workshop.document import Workshop
from mse_core.fitting.crossing import design_notes, factor_option
from mse_core.stock.grid import BASE, Grid


def sets_section(
    workshop: Workshop, scenarios: Scenarios, exhibits: Exhibits, contents: Contents
) -> list[PlannedBlock]:
    blocks: list[PlannedBlock] = []
    if (grid := workshop.grid) and (scenarios.grid or grid.robustness):
        method = _("A scenario's weight is the product of its levels' weights.")
        blocks += [Text(size_text(grid), "strong"), Text(f"{start_text(grid)} {method}".strip())]
        blocks.append(levels_table(grid))
        blocks += [Text(note_text(note)) for note in design_notes(workshop.stock, grid.design)]
        if failures := failure_texts(workshop.stock, grid):
            blocks += [Text(failures[0]), Items(failures[1:])]
        if scenarios.grid and scenarios.factors and "factor-effects" not in contents.charts:
            blocks.append(ChartPlace("factor-effects"))
    if scenarios.robustness and "robustness" not in contents.tables:
        titled = exhibits.table("robustness")
        blocks += [Text(titled.heading, "subheading"), Text(titled.caption, "small"), titled.table]
    return [Text(_("Reference and robustness sets"), "heading"), *blocks] if blocks else []


def grid_options(grid: Grid) -> list[tuple[str, str]]:
    """Those of the command `grid` that make it again."""
    design = grid.design
    named = any(factor.name == BASE for factor in design.factors)
    return [
        *[("--scenario", design.base)] * (not named),
        *(("--factor", factor_option(factor)) for factor in design.factors),
        *(("--robustness", name) for name in grid.marked),
    ]
