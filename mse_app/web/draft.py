"""The procedure on the sliders. It lives in the browser's choices until it is kept."""

from typing import Any

from dash import html

from mse_app.figures.results import Entry
from mse_app.figures.style import style_of
from mse_app.i18n import _
from mse_app.web import widgets
from mse_app.web.screen import Screen
from mse_app.web.slots import Children
from mse_app.wording import parameter_label, procedure_name, scale, unit_text
from mse_app.workshop.document import Kept
from mse_core.parameter import Parameter, value_text
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import Procedure, defaults, make_procedure, slider_range


class Draft:
    """Each kind keeps its own slider positions, under `draft.KIND.PARAMETER`."""

    def __init__(self, screen: Screen) -> None:
        self._screen, self._view, self._stock = screen, screen.view, screen.stock
        self.kind: Kind = KINDS[screen.view.one("draft.kind", KINDS)]
        self._defaults = defaults(self._stock, self.kind)
        self.name = " ".join(screen.view.text("draft.name").split())

    @property
    def editing(self) -> Kept | None:
        """The kept procedure that the sliders were loaded from, if they are to change it."""
        wanted = self._view.text("draft.editing")
        return next((kept for kept in self._screen.workshop.present if kept.id == wanted), None)

    @property
    def values(self) -> dict[str, Any]:
        """As the controls have them, not yet checked."""
        return {
            p.name: self._position(p) if self._on(p) else None for p in self.kind.all_parameters
        }

    @property
    def procedure(self) -> Procedure:
        return make_procedure(self._stock, self.kind.name, self.values)

    @property
    def entry(self) -> Entry:
        procedure, editing = self.procedure, self.editing
        serial = editing.serial if editing else self._screen.workshop.next_serial
        name = self.name or procedure_name(self._stock, procedure)
        return Entry("draft", name, procedure, style_of(self.kind.name, serial))

    def control(self, parameter: Parameter) -> Children:
        """The control for a parameter, made from its declaration alone."""
        choice, label = self._choice(parameter), parameter_label(parameter)
        position, hint = self._position(parameter), _(parameter.explanation)
        if parameter.form == "choice":
            options = {value: _(text) for value, text in parameter.choices.items()}
            picker = widgets.select(choice, label, options, position)
            return html.Div([picker, widgets.help_note(label, hint)], className="slider-label")
        if parameter.form == "series":
            return widgets.text_box(choice, label, position, redraw=True, description=hint)
        on = self._on(parameter)
        return widgets.slider(
            choice,
            label,
            position,
            slider_range(self._stock, parameter),
            unit=unit_text(self._stock, parameter.unit),
            scale=scale(parameter.unit),
            hint=hint,
            heading=widgets.switch(f"{choice}.on", label, on) if parameter.optional else None,
            disabled=not on,
        )

    def _choice(self, parameter: Parameter) -> str:
        return f"draft.{self.kind.name}.{parameter.name}"

    def _on(self, parameter: Parameter) -> bool:
        if not parameter.optional or parameter.form == "series":
            return True
        usual = self._defaults[parameter.name] is not None
        return self._view.flag(f"{self._choice(parameter)}.on", usual)

    def _position(self, parameter: Parameter) -> Any:
        choice, usual = self._choice(parameter), self._defaults[parameter.name]
        if parameter.form == "choice":
            return self._view.one(choice, parameter.choices, str(usual))
        if parameter.form == "series":
            return self._view.text(choice, value_text(usual) if usual else "")
        low, high, step = slider_range(self._stock, parameter)
        middle = low + step * round((high - low) / step / 2)
        return self._view.number(choice, usual if isinstance(usual, float) else middle)


def draft_choices(
    procedure: Procedure, name: str = "", editing: Kept | None = None
) -> dict[str, Any]:
    """The choices that put a procedure on the sliders."""
    kind = procedure.kind
    choices: dict[str, Any] = {
        "draft.kind": kind.name,
        "draft.name": name,
        "draft.editing": editing.id if editing else "",
        "draft.version": editing.version if editing else 0,
    }
    for parameter in kind.all_parameters:
        choice, value = f"draft.{kind.name}.{parameter.name}", procedure.values[parameter.name]
        choices[choice] = value_text(value or ()) if parameter.form == "series" else value
        if parameter.optional:
            choices[f"{choice}.on"] = value is not None
    return choices
