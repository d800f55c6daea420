"""A part's numbers, and the scale that a status or a level is on."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from mse_core.messages import Amount
from mse_core.parameter import Parameter, Values

# A constant, or the name of the parameter that gives it
Setting: TypeAlias = float | tuple[float, ...] | str | None


def value_of(setting: Setting, values: Values) -> Any:
    """The constant, or the named parameter's value."""
    return values[setting] if isinstance(setting, str) else setting


def amount_of(setting: Setting, values: Values, unit: str = "") -> Amount:
    """Its value, for a sentence."""
    return Amount(value_of(setting, values), unit)


@dataclass(frozen=True)
class Scale:
    """The `unit`, `slider`, `bounds` and `span` that parameters of one quantity share."""

    unit: str = "%"
    slider: tuple[float, float, float] = (0, 2, 0.01)
    bounds: tuple[float, float] = (0, 1e12)
    span: str = ""

    def __call__(self, parameter: Parameter) -> Parameter:
        """The parameter, on this scale."""
        return replace(parameter, **vars(self))


SHARE = Scale(bounds=(0, 100))
DEPLETION = Scale(slider=(0, 1, 0.01), bounds=(0, 100))
TREND = Scale(slider=(-0.3, 0.3, 0.005), bounds=(-10, 10))
INDEX = Scale("survey", span="index")
SPAWNING = Scale("spawning", span="spawning")
CATCH = Scale("stock", span="catch")
PER_INDEX = Scale("stock", span="catch per index")
HARVEST_RATE = Scale(bounds=(0, 1), span="harvest rate")
FISHING_MORTALITY = Scale("", bounds=(0, 10), span="fishing mortality")
