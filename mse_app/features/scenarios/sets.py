"""The workshop's grid as it stands, and the marks that set any scenario apart for robustness."""

from dash import dcc, html

from mse_app.features.scenarios.grid_fitting import failure_list, step
from mse_app.grid_words import cell_words, factor_text, level_value
from mse_app.i18n import _, ngettext, note_text
from mse_app.tables.table import Cell, Table, number_cell
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.lists import item_row
from mse_app.ui.scenario_sets import GRID, Scenarios
from mse_app.ui.slots import Children, Reply, Target, action, aria, data
from mse_app.ui.view import View
from mse_app.wording import objective_text, quantity, weights_text
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Aim, present
from mse_core.fitting.factorial import cell_scenarios, design_notes
from mse_core.messages import N_, check_name
from mse_core.stock.description import Stock
from mse_core.stock.grid import BASE, Factor, Grid, Level

APART = N_("Robustness: reported apart, never pooled")


def mark_label(apart: bool) -> str:
    return _("Return to reference") if apart else _("Set apart")


def size_text(grid: Grid) -> str:
    pooled = ngettext(
        "{count} reference scenario", "{count} reference scenarios", len(grid.weights)
    )
    count = len(grid.robustness)
    apart = ngettext("{count} robustness scenario", "{count} robustness scenarios", count)
    return (
        _("A grid of {first} and {second}", first=pooled, second=apart)
        if count
        else (_("A grid of {scenarios}", scenarios=pooled))
    )


def grid_card(grid: Grid, scenarios: Scenarios) -> Children:
    """One card among the scenarios', for all of its cells."""
    chosen = GRID in scenarios.chosen
    pressed = aria(pressed=str(chosen).lower(), label=_("Use the grid"))
    look = "small" if chosen else "small quiet"
    use = widgets.button(
        _("✓ In use") if chosen else _("Use"), "toggle-scenario", GRID, look, **pressed
    )
    link = dcc.Link(_("See the grid"), href="/grid", className="button quiet small")
    parts = [
        html.H2(size_text(grid)),
        html.P(" × ".join(factor_text(factor.name) for factor in grid.design.factors)),
        html.Div([use if grid.weights else None, link], className="buttons"),
    ]
    return html.Section(parts, className="card chosen" if chosen else "card")


def summary_panel(
    view: View, seat: Seat, workshop: Workshop, stock: Stock, scenarios: Scenarios
) -> Children:
    if step(view, seat):
        return None
    if (grid := workshop.grid) is None:
        words = _(
            "Name what is in doubt, and a few values for each. A grid makes a scenario of every "
            "combination, and rules are then judged over all of them, by the weights that you give."
        )
        make = widgets.button(_("Make a grid"), "edit-grid")
        ending = make if seat.facilitator else html.P(_("The facilitator can make a grid."))
        return [
            widgets.headline(_("There is no grid yet"), words),
            html.Div(ending, className="row"),
        ]
    sure = data(confirm=_("Remove the grid from this workshop?"))
    buttons = [
        widgets.button(_("Change it"), "edit-grid", css="quiet small"),
        widgets.button(_("Remove"), "remove-grid", css="quiet small", **sure),
    ]
    return [
        html.Div(
            [
                widgets.headline(size_text(grid), start_text(grid)),
                html.Div(buttons, className="buttons"),
            ],
            className="split row",
        ),
        *failure_list(stock, grid),
        *_cautions(workshop, stock, grid, scenarios),
    ]


def start_text(grid: Grid) -> str:
    if any(factor.name == BASE for factor in grid.design.factors):
        return ""
    return _("Each is {name} with these changes.", name=grid.design.base)


def _cautions(workshop: Workshop, stock: Stock, grid: Grid, scenarios: Scenarios) -> list[Children]:
    found: list[tuple[str, Children]] = [
        (note_text(n), None) for n in design_notes(stock, grid.design)
    ]
    if grid.weights and not scenarios.grid:
        use = widgets.button(_("Use the grid"), "toggle-scenario", GRID, "small")
        found.append((_("The grid is not among the scenarios in use."), use))
    for aim in present(workshop.objectives) if scenarios.grid else ():
        if own := weights_text(stock, aim.objective.weights):
            words = _(
                "“{objective}” leaves out the grid. It counts {own}.",
                objective=objective_text(stock, aim.objective),
                own=own,
            )
            found.append(
                (words, widgets.button(_("Judge it over the grid"), "pool-aim", aim.id, "small"))
            )
    for name in (factor.name for factor in scenarios.overruled):
        words = _(
            "A stress test on every tab replaces the milder levels of “{name}”.",
            name=factor_text(name),
        )
        found.append((words, None))
    return [html.P([words, " ", button], className="warning") for words, button in found]


def _share(grid: Grid, factor: Factor, level: Level) -> float:
    """What a level counts for, once unfitted and marked cells are left out."""
    return sum(grid.by_level(factor).get(level, {}).values())


def _factor_card(stock: Stock, grid: Grid, factor: Factor) -> Children:
    rows = []
    for level in factor.levels:
        share = quantity(stock, _share(grid, factor, level), "%", 0)
        weight = _("robustness") if level.robustness else _("weight {share}", share=share)
        rows += [html.Span(level_value(factor, level)), html.Small(weight)]
    parts = [html.H2(factor_text(factor.name)), html.Div(rows, className="levels shown")]
    return html.Section(parts, className="card")


def levels_table(grid: Grid) -> Table:
    rows = [
        [
            Cell(factor_text(factor.name)),
            Cell(level_value(factor, level)),
            Cell(_("robustness"))
            if level.robustness
            else number_cell(_share(grid, factor, level), "%"),
        ]
        for factor in grid.design.factors
        for level in factor.levels
    ]
    return Table([_("Factor"), _("Level"), f"{_('Weight')} (%)"], rows)


def design_panel(view: View, seat: Seat, workshop: Workshop, stock: Stock) -> Children:
    if (grid := workshop.grid) is None or step(view, seat):
        return None
    rows = []
    for name, scenario in cell_scenarios(stock, grid).items():
        standing = _(APART)
        if name in grid.weights:
            standing = _("weight {share}", share=quantity(stock, grid.weights[name], "%"))
        words = [_("{name}: {label}", name=name, label=cell_words(scenario)), html.Small(standing)]
        # One at a robustness level comes back only with its level.
        free = not any(level.robustness for level in grid.design.cells[name].values())
        acts = [(mark_label(name in grid.marked), "mark-scenario")] * free
        rows.append(item_row(name, name, words, acts))
    listed = [html.Summary(_("Every scenario of the grid")), html.Ul(rows, className="list")]
    cards = [_factor_card(stock, grid, factor) for factor in grid.design.factors]
    return [html.Div(cards, className="cards factors"), html.Details(listed, className="more")]


@action("mark-scenario")
def _mark(editor: Editor, name: Target) -> Reply:
    def mark(workshop: Workshop) -> Workshop:
        if (grid := workshop.grid) and name in grid.design.cells:
            return workshop.with_sets(grid=grid.replace(marked=sorted({*grid.marked} ^ {name})))
        check_name("scenario", name, [scenario.name for scenario in workshop.single_scenarios])
        return workshop.with_sets(robustness=sorted({*workshop.robustness} ^ {name}))

    changed = editor.change(mark)
    if name in (*changed.robustness, *(changed.grid.marked if changed.grid else ())):
        words = _("{name} is no longer pooled. Its results stand apart, under Decide.", name=name)
        return Reply(notice=words)
    return Reply(notice=_("{name} is a reference scenario again.", name=name))


@action("pool-aim")
def _pool_aim(editor: Editor, target: Target) -> Reply:
    def pool(workshop: Workshop) -> Workshop:
        aim = workshop.find(Aim, target)
        return workshop.put(aim.edited(aim.version, objective=aim.objective.replace(weights={})))

    editor.change(pool)
    return Reply()
