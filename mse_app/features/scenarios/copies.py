"""People's own scenarios: a copy of one, with other hypotheses and the history fitted again."""

from dash import html

from mse_app.compute.jobs.fitting import Conditioning
from mse_app.i18n import _
from mse_app.ui import sliders, widgets
from mse_app.ui.asker import Editor
from mse_app.ui.form import Form
from mse_app.ui.results import Jobs
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import Children, Reply, Target, action
from mse_app.ui.view import View
from mse_app.wording import parameter_value
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Variant, present
from mse_core.fitting.variant import changeable, hypotheses_of
from mse_core.messages import InputError, unknown
from mse_core.numerics.rounding import significant
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_MAX_NAME = 24


def _original(view: View, workshop: Workshop) -> Scenario | None:
    wanted = view.text("copy.of")
    return next((s for s in workshop.single_scenarios if s.name == wanted), None)


def _form(view: View, stock: Stock, original: Scenario) -> Form:
    held = hypotheses_of(stock, original)
    return Form(view, stock, "copy", list(changeable(stock, original).values()), held)


def copy_form(view: View, workshop: Workshop, stock: Stock) -> Children:
    if (original := _original(view, workshop)) is None:
        return None
    form = _form(view, stock, original)
    name = widgets.text_box(
        "copy.name", _("Name"), view.text("copy.name"), inputProps={"maxLength": _MAX_NAME}
    )
    buttons = [
        widgets.button(_("Add it") if original.replay else _("Fit it to the history"), "fit-copy"),
        widgets.button(_("Cancel"), "forget", "copy.", "quiet"),
    ]
    return html.Section(
        [
            html.H2(_("A copy of {name}", name=original.name)),
            html.Div([sliders.control(form, p) for p in form.parameters], className="cards"),
            html.Div([name, *buttons], className="row"),
        ],
        className="card chosen form",
    )


def hypotheses_text(stock: Stock, scenario: Scenario) -> str:
    held = hypotheses_of(stock, scenario)
    return " · ".join(
        f"{_(p.short)} {parameter_value(stock, p, significant(held[name], 4))}"
        for name, p in changeable(stock, scenario).items()
    )


@action("copy-scenario")
def _start(workshop: Workshop, name: Target) -> Reply:
    taken = {scenario.name for scenario in workshop.all_scenarios}
    names = (f"{name[: _MAX_NAME - 1]}{letter}" for letter in "bcdefghijklmnopqrstuvwxyz")
    free = next((one for one in names if one not in taken), "")
    return Reply(forget=("copy.",), choose={"copy.of": name, "copy.name": free}, go="/scenarios")


@action("fit-copy")
def _fit(
    view: View, editor: Editor, workshop: Workshop, stock: Stock, scenarios: Scenarios, jobs: Jobs
) -> Reply:
    if (original := _original(view, workshop)) is None:
        raise unknown("scenario", view.text("copy.of"), scenarios.names)
    name = " ".join(view.text("copy.name").split())
    if not 0 < len(name) <= _MAX_NAME:
        raise InputError("Give the copy a name of at most {most} characters.", most=_MAX_NAME)
    # With no label it is described by its hypotheses, in the reader's language.
    unnamed = original.replace(name=name, label="", description="")
    job = Conditioning(stock=stock, scenario=unnamed, changes=_form(view, stock, original).checked)
    fitted, in_use = job.fitted(jobs.whole(job)), scenarios.chosen
    bases = {copy.scenario.name: copy.base for copy in present(workshop.scenarios)}
    base = bases.get(original.name, original.name)
    editor.change(
        lambda w: w.put(Variant(serial=w.next_serial(Variant), base=base, scenario=fitted))
    )
    notice = _("Fitted {name}. See below how well it explains the data.", name=name)
    if fitted.replay:
        notice = _(
            "Added {name}. Nothing was fitted: steepness changes only its future, and the stock "
            "size now changes its last ten years.",
            name=name,
        )
    return Reply(forget=("copy.",), choose={scenarios.choice: [*in_use, name]}, notice=notice)
