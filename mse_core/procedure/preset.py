"""What presets and built rules share: defaults as data, and their usual parameters."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from mse_core.messages import N_, InputError, Phrase
from mse_core.parameter import Parameter, Value, Values
from mse_core.procedure import history
from mse_core.procedure.indicators import SURPLUS_PRODUCTION, U_REF
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.readings import REFERENCE, WEIGHT, index_words
from mse_core.procedure.parts.setting import Scale
from mse_core.stock.description import Stock

# A value that a rule divides by
ABOVE_ZERO = (1e-12, 1e12)


class Follows(NamedTuple):
    """A default that is a share of another parameter's value."""

    leader: str
    share: float


class Defaults:
    """A kind's `suggest`: constants, and functions of a stock for what is in its own units."""

    def __init__(self, **values: Value | Follows | Callable[[Stock], Value]) -> None:
        self.values = values

    def __call__(self, stock: Stock) -> Values:
        """Each default, for that stock."""
        return {name: v(stock) if callable(v) else v for name, v in self.values.items()}


def number(
    name: str,
    label: str,
    short: str,
    explanation: str,
    default: Value = None,
    on: Scale = setting.SHARE,
) -> Parameter:
    """A parameter on a scale."""
    return on(Parameter(name, label, explanation, default, short=short))


def divisor(parameter: Parameter) -> Parameter:
    """The same parameter, which may not be 0."""
    return replace(parameter, bounds=ABOVE_ZERO)


def window(default: int, least: int = 1) -> Parameter:
    """How many of an index's values a rule reads."""
    return Parameter(
        "window",
        N_("Survey values to read"),
        N_("More values smooth out noise, but notice change later. Years without one are skipped."),
        default,
        bounds=(least, 20),
        slider=(least, 10, 1),
        short=N_("values read"),
        form="whole",
    )


def gain(default: float, most: float = 3) -> Parameter:
    """How strongly a rule responds."""
    return number(
        "gain",
        N_("Strength of the response"),
        N_("response"),
        N_("At 1, a gap of 10% changes the result by 10%. Higher responds harder."),
        default,
        Scale("", (0, most, 0.05), (0, 100)),
    )


def thresholds(explanation: str, on: Scale, *usual: float | None) -> tuple[Parameter, Parameter]:
    """`upper` and `cutoff`, with their defaults."""
    top, foot = usual
    return (
        number("upper", N_("Start to cut back below"), N_("cuts back below"), explanation, top, on),
        number("cutoff", N_("Cut back fully below"), N_("fully below"), explanation, foot, on),
    )


def closure(explanation: str, on: Scale) -> Parameter:
    """`close_below`, which is off at first."""
    label, short = N_("Close the fishery below"), N_("closes below")
    return replace(number("close_below", label, short, explanation, None, on), optional=True)


def quickest_assessment(stock: Stock) -> str:
    """The full one, where there is a history to fit it to."""
    return "full" if stock.has_history else "shortcut"


def msy_rate(stock: Stock) -> float:
    """The harvest rate at MSY in the stock's scenarios."""
    return min(history.reference_point(stock, "umsy"), 1)


PRIOR_RATE = replace(
    setting.HARVEST_RATE(U_REF),
    label=N_("Prior guess at the best harvest rate"),
    explanation=N_("The production model starts from it, and the data then correct it."),
    short=N_("prior guess"),
    symbol="",
)
# Its rules set their rate by the model's own estimate, so `u_ref` is only its prior.
PRODUCTION_MODEL = replace(
    SURPLUS_PRODUCTION, parameters=(PRIOR_RATE, *SURPLUS_PRODUCTION.parameters[1:])
)
TARGET_LENGTH = number(
    "target_length",
    N_("Target for the mean length"),
    N_("target length"),
    N_("By default, the mean length of the catch when fishing kills as many fish as nature does."),
    on=Scale("cm", bounds=ABOVE_ZERO, span="length"),
)


@dataclass(frozen=True)
class ByIndex:
    """Makes a `Blend`'s parameters for each index that goes on in the future.

    Weights start at 1 / SD squared, as shares of their sum. An index with fewer than `least` values
    starts with none. A reference is the mean of the adopted `years`, or else of the latest values.
    """

    least: int
    years: range = range(0)
    references: bool = True

    def __call__(self, stock: Stock) -> tuple[Parameter, ...]:
        """All the weights, and then the references."""
        words = {name: word for word, name in index_words(tuple(stock.indices)).items()}
        indices = {name: stock.indices[name] for name in stock.continuing_indices}
        precision = {
            name: (len(index.observed) >= self.least) / max(index.sd or 0, 1e-6) ** 2
            for name, index in indices.items()
        }
        if not any(precision.values()):
            precision[stock.management.survey] = 1
        weights = [
            number(
                WEIGHT + words[name],
                Phrase(N_("{index}: weight"), index=index.label),
                Phrase(N_("{index} weight"), index=index.label),
                N_("Weights count as shares of their sum. By default a noisier index has less."),
                precision[name] / sum(precision.values()),
                Scale("", (0, 1, 0.01)),
            )
            for name, index in indices.items()
        ]
        references = [
            number(
                REFERENCE + words[name],
                Phrase(N_("{index}: reference level"), index=index.label),
                Phrase(N_("{index} reference"), index=index.label),
                N_("In the index's own unit. By default, its mean in the reference years."),
                history.reference_index(stock, self.least, self.years, name),
                Scale("", bounds=ABOVE_ZERO, span=f"index:{name}"),
            )
            for name, index in indices.items()
        ]
        return (*weights, *references * self.references)


def check_weights(_stock: Stock, values: Values) -> None:
    """A blend needs something to blend."""
    weights = [value for name, value in values.items() if name.startswith(WEIGHT)]
    if weights and not any(weights):
        raise InputError("Give at least one index a weight above 0.")
