"""People's own scenarios: a copy of one, with some beliefs changed and the history fitted again."""

from dash import html

from mse_app.compute.jobs.fitting import Conditioning
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.form import Form
from mse_app.ui.screen import Screen
from mse_app.ui.slots import Children, Reply, action
from mse_app.wording import parameter_value
from mse_app.workshop.items import Variant, present
from mse_core.fitting.variant import HYPOTHESES, hypotheses_of
from mse_core.messages import InputError, unknown
from mse_core.stock.scenario import Scenario

_MAX_NAME = 24


def _original(screen: Screen) -> Scenario | None:
    wanted = screen.view.text("copy.of")
    return next((s for s in screen.workshop.all_scenarios if s.name == wanted), None)


def _form(screen: Screen, original: Scenario) -> Form:
    held = hypotheses_of(screen.stock, original)
    return Form(screen.view, screen.stock, "copy", list(HYPOTHESES.values()), held)


def copy_form(screen: Screen) -> Children:
    if (original := _original(screen)) is None:
        return None
    form = _form(screen, original)
    name = widgets.text_box(
        "copy.name", _("Name"), screen.view.text("copy.name"), inputProps={"maxLength": _MAX_NAME}
    )
    buttons = [
        widgets.button(_("Fit it to the history"), "fit-copy"),
        widgets.button(_("Cancel"), "forget", "copy.", "quiet"),
    ]
    return html.Section(
        [
            html.H2(_("A copy of {name}", name=original.name)),
            html.Div([widgets.control(form, p) for p in form.parameters], className="cards"),
            html.Div([name, *buttons], className="row"),
        ],
        className="card chosen form",
    )


def beliefs_text(screen: Screen, scenario: Scenario) -> str:
    held = hypotheses_of(screen.stock, scenario)
    return " · ".join(
        f"{_(p.short)} {parameter_value(screen.stock, p, held[name])}"
        for name, p in HYPOTHESES.items()
    )


@action("copy-scenario")
def _start(screen: Screen, name: str) -> Reply:
    taken = {scenario.name for scenario in screen.workshop.all_scenarios}
    names = (f"{name[: _MAX_NAME - 1]}{letter}" for letter in "bcdefghijklmnopqrstuvwxyz")
    free = next((one for one in names if one not in taken), "")
    return Reply(forget=("copy.",), choose={"copy.of": name, "copy.name": free}, go="/scenarios")


@action("fit-copy")
def _fit(screen: Screen, _target: str) -> Reply:
    if (original := _original(screen)) is None:
        raise unknown("scenario", screen.view.text("copy.of"), screen.scenario_names)
    name = " ".join(screen.view.text("copy.name").split())
    if not 0 < len(name) <= _MAX_NAME:
        raise InputError("Give the copy a name of at most {most} characters.", most=_MAX_NAME)
    # With no label it is described by its beliefs, in the reader's language.
    unnamed = original.replace(name=name, label="", description="")
    job = Conditioning(
        stock=screen.stock, scenario=unnamed, changes=_form(screen, original).checked
    )
    fitted, in_use = job.fitted(screen.whole(job)), screen.scenario_names
    bases = {copy.scenario.name: copy.base for copy in present(screen.workshop.scenarios)}
    base = bases.get(original.name, original.name)
    screen.change(
        lambda w: w.put(Variant(serial=w.next_serial(Variant), base=base, scenario=fitted))
    )
    return Reply(
        forget=("copy.",),
        choose={"scenarios": [*in_use, name]},
        notice=_("Fitted {name}. See below how well it explains the data.", name=name),
    )
