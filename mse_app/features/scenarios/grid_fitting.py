"""From the form to the workshop's grid. The fits go on while the facilitator shows other pages."""

from dash import html

from mse_app.compute.jobs.fitting import GridFits
from mse_app.compute.standing import StandingOrders
from mse_app.features.scenarios.grid_form import GridForm
from mse_app.grid_words import level_text
from mse_app.i18n import _, ngettext, note_text
from mse_app.ui import widgets
from mse_app.ui.asker import Editor, Person
from mse_app.ui.results import Jobs
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import Children, Reply, action, aria
from mse_app.ui.view import View
from mse_app.wording import quantity
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.grid import CellFit, Grid

_STEP = "grid.step"
_STEPS = ("", "form", "fitting")


def step(view: View, seat: Seat) -> str:
    """How far the facilitator has come with a new grid."""
    return view.one(_STEP, _STEPS) if seat.facilitator else ""


def form_panel(view: View, seat: Seat, form: GridForm) -> Children:
    return form.draw() if step(view, seat) == "form" else None


def progress_panel(view: View, seat: Seat, stock: Stock, form: GridForm, jobs: Jobs) -> Children:
    if step(view, seat) != "fitting":
        return None
    fits = GridFits(stock, form.design)
    ready, count = jobs.need(fits.jobs), len(fits.jobs)
    if len(ready) < count:
        doing = _("Fitting the grid to the history: {done} of {all}", done=len(ready), all=count)
        parts = [
            widgets.headline(doing, _("You can show other pages meanwhile, and come back here.")),
            html.Progress(value=str(len(ready)), max=count, **aria(label=_("Progress"))),
            widgets.button(_("Stop"), "stop-grid", css="quiet"),
        ]
        return html.Section(html.Div(parts, className="split row"), className="card chosen form")
    grid = fits.grid(ready)
    count = len(grid.fits)
    done = count - len(grid.failures)
    headline = _("{done} of {all} scenarios are ready", done=done, all=count)
    buttons = [
        widgets.button(_("Use this grid"), "use-grid") if done else None,
        widgets.button(_("Change it"), "stop-grid", css="quiet"),
        widgets.button(_("Cancel"), "forget", "grid.", "quiet"),
    ]
    words = _("Once it is used, it takes the place of the scenarios in use, on every screen.")
    parts = [
        widgets.headline(headline, words if grid.weights else ""),
        *failure_list(stock, grid),
        html.Div(buttons, className="row"),
    ]
    return html.Section(parts, className="card chosen form")


def failure_texts(stock: Stock, grid: Grid) -> list[str]:
    """How many cells are left out and at what cost, and then each of them with its cause."""
    if not (count := len(grid.failures)):
        return []
    first = ngettext(
        "{count} scenario could not be fitted, and is left out.",
        "{count} scenarios could not be fitted, and are left out.",
        count,
    )
    if grid.lost_weight and grid.weights:
        share = quantity(stock, grid.lost_weight, "%")
        first += " " + _("That is {share} of the weight, which the others now share.", share=share)
    texts = [first]
    for name, note in grid.failures.items():
        levels = (level_text(f, grid.design.cells[name][f.name]) for f in grid.design.factors)
        texts.append(f"{' · '.join([name, *levels])}. {note_text(note)}")
    return texts


def failure_list(stock: Stock, grid: Grid) -> list[Children]:
    if not (texts := failure_texts(stock, grid)):
        return []
    which = [html.Summary(_("Which, and why")), html.Ul([html.Li(text) for text in texts[1:]])]
    return [html.P(texts[0], className="warning"), html.Details(which, className="more")]


@action("edit-grid")
def _edit(workshop: Workshop, form: GridForm) -> Reply:
    choices = form.choices_of(workshop.grid.design) if workshop.grid else {}
    return Reply(forget=("grid.",), choose=choices | {_STEP: "form"}, go="/grid")


@action("fit-grid")
def _fit(
    person: Person, editor: Editor, workshop: Workshop, form: GridForm, standing: StandingOrders
) -> Reply:
    design = form.design
    if (old := workshop.grid) and design.has_cells_of(old.design):
        editor.change(lambda w: _with_grid(w, workshop, old.replace(design=design)))
        return Reply(forget=("grid.",), notice=_("Saved. Nothing had to be fitted again."))
    # What would be refused in the end is refused before the wait.
    workshop.with_sets(grid=Grid(design=design, fits=(CellFit(),) * len(design.cells)))
    standing.place(person, GridFits(workshop.stock, design).jobs)
    return Reply(choose={_STEP: "fitting"})


@action("stop-grid")
def _stop(person: Person, standing: StandingOrders) -> Reply:
    standing.place(person, [])
    return Reply(choose={_STEP: "form"})


@action("use-grid")
def _use(editor: Editor, workshop: Workshop, form: GridForm, jobs: Jobs) -> Reply:
    fits = GridFits(workshop.stock, form.design)
    grid = fits.grid(jobs.whole(*fits.jobs))
    if len(grid.failures) == len(grid.fits):
        raise InputError("No scenario of this grid could be fitted. Change its levels.")
    editor.change(lambda w: _with_grid(w, workshop, grid))
    return Reply(forget=("grid.", Scenarios.WITH_GRID))


@action("remove-grid")
def _remove(editor: Editor) -> Reply:
    editor.change(lambda w: w.with_sets(grid=None))
    return Reply(forget=("grid.", Scenarios.WITH_GRID), notice=_("The grid is removed."))


def _with_grid(now: Workshop, seen: Workshop, grid: Grid) -> Workshop:
    if now.stock.simulated_digest != seen.stock.simulated_digest:
        raise InputError("That is no longer in this workshop.")
    return now.with_sets(grid=grid)
