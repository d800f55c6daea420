"""A group of declared parameters, as the browser's choices have them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mse_app.ui.view import View
from mse_core.numerics.rounding import as_shown
from mse_core.parameter import Parameter, Value, Values, value_text
from mse_core.procedure.procedure import slider_range
from mse_core.stock.description import Stock


@dataclass(frozen=True)
class Form:
    """Each parameter is kept under `PREFIX.NAME`, and its switch under `PREFIX.NAME.on`.

    `resting` is where a slider sits whose default is to be switched off. The sliders of a `live`
    form report while they are dragged. The `suggested` values were worked out, and not typed.
    """

    view: View
    stock: Stock
    prefix: str
    parameters: Sequence[Parameter]
    defaults: Mapping[str, Value]
    resting: Mapping[str, Value] = field(default_factory=dict)
    live: bool = False
    suggested: Mapping[str, Value] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, Any]:
        """As the controls have them, not yet checked."""
        return {p.name: self.position(p) if self.on(p) else None for p in self.parameters}

    @property
    def checked(self) -> dict[str, Any]:
        values = self.values
        return {p.name: p.parse(values[p.name]) for p in self.parameters}

    def choice(self, parameter: Parameter) -> str:
        return f"{self.prefix}.{parameter.name}"

    def on(self, parameter: Parameter) -> bool:
        if not parameter.optional or parameter.form == "series":
            return True
        usual = self.defaults[parameter.name] is not None
        return self.view.flag(f"{self.choice(parameter)}.on", usual)

    def position(self, parameter: Parameter) -> Any:
        choice = self.choice(parameter)
        usual = self.resting.get(parameter.name, self.defaults[parameter.name])
        if parameter.form == "choice":
            return self.view.one(choice, parameter.choices, str(usual))
        if parameter.form == "series":
            return self.view.text(choice, value_text(usual) if usual else "")
        low, high, step = slider_range(self.stock, parameter)
        middle = low + step * round((high - low) / step / 2)
        return self.view.number(choice, usual if isinstance(usual, int | float) else middle)

    def boxed(self, parameter: Parameter) -> float:
        """The number in a slider's box. It stands for the exact position until somebody types."""
        position = self.position(parameter)
        return as_shown(position, worked_out=position == self.suggested.get(parameter.name))


def form_choices(prefix: str, parameters: Sequence[Parameter], values: Values) -> dict[str, Any]:
    """The choices that put values on a form's controls."""
    choices: dict[str, Any] = {}
    for parameter in parameters:
        choice, value = f"{prefix}.{parameter.name}", values[parameter.name]
        choices[choice] = value_text(value or ()) if parameter.form == "series" else value
        if parameter.optional:
            choices[f"{choice}.on"] = value is not None
    return choices
