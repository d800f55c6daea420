"""A parameter is declared once. Its slider, validation, command-line name and docs follow."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, TypeAlias

from mse_core.messages import N_, Amount, InputError, Worded, check_range, plain_number, unknown

Value: TypeAlias = float | str | tuple[float, ...] | None
Values: TypeAlias = Mapping[str, Any]

OFF = "none"
_SEPARATOR = "/"


@dataclass(frozen=True)
class Parameter:
    """`bounds` is what is allowed; `slider` (low, high, step) is the part worth dragging over.

    An `optional` parameter can be switched off with None. `unit` may be "%" for a share,
    "stock" for the stock's unit or "survey" for its survey's. `needs` names another parameter
    and the value that it must have for this one to matter. `short` stands in for a `symbol`
    in a procedure's name. One of a user's `own` takes nothing from a stock by its bare name,
    and a `sealed` one nothing at all. `span` names a range from the stock's history, which replaces
    `slider`. With `needs_any`, it matters only if one of those others is on. `unchecked` marks a
    default that was not checked against its source.
    """

    name: str
    label: str
    explanation: str
    default: Value
    bounds: tuple[float, float] = (0, 1e12)
    slider: tuple[float, float, float] = (0, 1, 0.01)
    symbol: str = ""
    short: str = ""
    unit: str = ""
    form: Literal["number", "whole", "choice", "series"] = "number"
    choices: Mapping[str, str] = field(default_factory=dict)
    optional: bool = False
    needs: tuple[str, str] | None = None
    own: bool = False
    sealed: bool = False
    span: str = ""
    needs_any: tuple[str, ...] = ()
    unchecked: bool = False

    @property
    def is_switch(self) -> bool:
        """Whether it is only off (0) or on (1)."""
        return self.form == "whole" and self.bounds == (0, 1) and not self.own

    @property
    def mention(self) -> Worded:
        """For a message: its name, which a screen replaces with its label."""
        return Worded(self.name, N_("“{label}”"), label=Worded(self.name, self.label))

    def applies(self, values: Values) -> bool:
        """Whether it matters, given the values of the other parameters."""
        if self.needs_any and all(values.get(name) is None for name in self.needs_any):
            return False
        return self.needs is None or values[self.needs[0]] == self.needs[1]

    def is_off(self, value: object) -> bool:
        """Whether a value, checked or not, switches it off."""
        value = value.strip().lower() if isinstance(value, str) else value
        # A NumPy number cannot be compared with an empty list.
        return self.optional and not isinstance(value, Real) and value in (None, OFF, "", (), [])

    def parse(self, value: object) -> Value:
        """Check a value that came as text, from JSON or from Python."""
        if isinstance(value, str):
            value = value.strip().lower()
        if self.is_off(value):
            return None
        if self.form == "choice":
            if not isinstance(value, str) or value not in self.choices:
                allowed = (Worded(name, label) for name, label in self.choices.items())
                raise unknown(self.mention, value, allowed)
            return value
        if self.form == "series":
            parts = value.split(_SEPARATOR) if isinstance(value, str) else value
            return tuple(map(self._number, parts if isinstance(parts, list | tuple) else [parts]))
        return self._number(value)

    def _number(self, value: Any) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if math.isnan(number) or isinstance(value, bool):
            raise InputError(
                "{field} is '{value}', but must be a number from {low} to {high}.",
                field=self.mention,
                value="" if value is None else value,
                low=Amount(self.bounds[0], self.unit),
                high=Amount(self.bounds[1], self.unit),
            )
        if not self.bounds[0] <= number <= self.bounds[1]:
            # Only now, since wording the parameter takes longer than all the rest.
            check_range(self.mention, number, *self.bounds, self.unit)
        if self.form == "whole" and not number.is_integer():
            raise InputError(
                "{field} is {value}, but must be a whole number.",
                field=self.mention,
                value=Amount(str(number), self.unit),
            )
        # A slider's 0.060000000000000005 must share its cache key with a typed 0.06.
        return float(plain_number(number)) + 0.0


def value_text(value: Value) -> str:
    """A value as it is written in a procedure's text."""
    if value is None:
        return OFF
    if isinstance(value, tuple):
        return _SEPARATOR.join(map(plain_number, value))
    return value if isinstance(value, str) else plain_number(value)


def settings_text(head: str, values: Values) -> str:
    """Write `HEAD:name=value,name=value`, which `split_settings` reads."""
    settings = ",".join(f"{name}={value_text(value)}" for name, value in values.items())
    return f"{head}:{settings}" if settings else head


def split_settings(text: str) -> tuple[str, dict[str, str]]:
    """Read `HEAD` or `HEAD:name=value,name=value`."""
    head, _, settings = text.partition(":")
    values: dict[str, str] = {}
    for setting in filter(str.strip, settings.split(",")):
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(
                "'{setting}' in '{text}' must be written name=value.", setting=setting, text=text
            )
        if name in values:
            raise InputError("{name} is given twice in '{text}'.", name=name, text=text)
        values[name] = value
    return head.strip(), values
