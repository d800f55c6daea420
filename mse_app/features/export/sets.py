"""What the report says of a grid and of the robustness scenarios."""

from mse_app.export.blocks import ChartPlace, Items, PlannedBlock, Text
from mse_app.features.export.contents import Contents
from mse_app.features.scenarios.grid_fitting import failure_texts
from mse_app.features.scenarios.sets import levels_table, size_text, start_text
from mse_app.i18n import _, note_text
from mse_app.ui.exhibits import Exhibits
from mse_app.ui.scenario_sets import GRID, Scenarios
from mse_app.workshop.document import Workshop
from mse_core.fitting.factorial import design_notes, factor_option, make_factor
from mse_core.stock.grid import BASE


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


def grid_command(scenarios: Scenarios) -> tuple[str, list[tuple[str, str]]]:
    """What the command `grid` gives of the grid in use, and its options, if any can give that."""
    assert scenarios.grid
    if scenarios.overruled:
        return _("No command pools this grid, since a stress test replaces some of its levels."), []
    design = scenarios.grid.design
    names = [factor.name for factor in design.factors]
    # A factor of one level sets it in every cell.
    applied = scenarios.stresses.applied.items()
    tests = [make_factor(name, [(strength, 1)]) for name, strength in applied if name not in names]
    words = _("The grid's pooled figures:")
    if others := ", ".join(name for name in scenarios.chosen if name != GRID):
        words = _(
            "The grid's own figures, without {names}, which this report pools too:", names=others
        )
    return words, [
        *[("--scenario", design.base)] * (BASE not in names),
        *(("--factor", factor_option(factor)) for factor in (*design.factors, *tests)),
        *(("--robustness", name) for name in scenarios.grid.marked),
    ]
