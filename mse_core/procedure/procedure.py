"""A procedure is a kind with a value for each parameter, written `KIND:name=value,...`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from mse_core.messages import Amount, InputError, Worded, unknown
from mse_core.parameter import Parameter, Value, Values, settings_text, split_settings
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.levers import levers_of, quota_shares
from mse_core.stock.description import Stock

_LOOP_SECONDS = 6e-7


@dataclass(frozen=True)
class Procedure:
    """A management procedure: a kind, with a checked value for each of its `all_parameters`."""

    kind: Kind
    values: Values

    def __str__(self) -> str:
        """The full text, from which `parse_procedure` makes the same procedure again."""
        return self._text

    @cached_property
    def _text(self) -> str:
        return settings_text(self.kind.name, self.values)

    def __hash__(self) -> int:
        return hash(str(self))

    @property
    def sees_truth(self) -> bool:
        """Whether it reads the true stock, as a yardstick or a shortcut assessment does."""
        indicator = self.kind.indicator
        if indicator.from_truth is None:
            return False
        return indicator.from_data is None or self.values["assessment"] != "full"

    @property
    def fits_model(self) -> bool:
        """Whether it fits a model to the data, which takes most of a simulation's time."""
        return self.kind.indicator.fits_model and not self.sees_truth

    @property
    def batch(self) -> int:
        """How many replicates are best simulated together."""
        return 200 if self.fits_model else 800

    @property
    def seconds(self) -> float:
        """Roughly what a year of one replicate costs on one core, for dividing up the work."""
        return _LOOP_SECONDS + self.fits_model * self.kind.indicator.fit_seconds

    def short_text(self, stock: Stock) -> str:
        """The text with only those values that differ from the stock's defaults."""
        usual = defaults(stock, self.kind)
        changed = {name: value for name, value in self.values.items() if value != usual[name]}
        return settings_text(self.kind.name, changed)

    def replace(self, **changes: object) -> "Procedure":
        """A copy with some values changed, each checked against its parameter."""
        return _checked(self.kind, {**self.values, **changes})


def find_kind(stock: Stock, name: str) -> Kind:
    """The kind, with the stock's levers."""
    if name not in KINDS:
        raise unknown("procedure", name, (Worded(k.name, k.title) for k in KINDS.values()))
    kind = KINDS[name]
    return replace(kind, levers=levers_of(stock)) if kind.fishes else kind


def defaults(stock: Stock, kind: Kind) -> dict[str, Value]:
    """A stock's default for `KIND.name`, else for `name`, else the kind's, else the parameter's."""
    given = {**kind.suggest(stock), **stock.defaults}
    found = {}
    for p in kind.all_parameters:
        usual = p.default if p.own else given.get(p.name, p.default)
        found[p.name] = p.parse(given.get(f"{kind.name}.{p.name}", usual))
    return found


def slider_range(stock: Stock, parameter: Parameter) -> tuple[float, float, float]:
    """Lowest value, highest value and step, on the stock's own scale where it gives one."""
    usual = (stock.first_year, stock.last_year, 1) if parameter.unit == "year" else parameter.slider
    return usual if parameter.own else stock.sliders.get(parameter.name, usual)


def unavailable(stock: Stock, kind: Kind) -> InputError | None:
    """Why a kind of procedure cannot run on a stock, if it needs data that the stock lacks."""
    indicator, named = kind.indicator, Worded(f"{kind.title} ({kind.name})", kind.title)
    if indicator.needs_ages and not any(a.samples for a in stock.ages.values() if a.sex == "both"):
        return InputError("{kind} needs age samples, and this stock has none.", kind=named)
    reads_past = any(parameter.unit == "year" for parameter in kind.parameters)
    must_fit = indicator.fits_model and not indicator.from_truth
    if (reads_past or must_fit) and not stock.has_history:
        return InputError(
            "{kind} needs the history of the fishery, and this stock has only its present state.",
            kind=named,
        )
    return None


def make_procedure(stock: Stock, kind_name: str, values: Mapping[str, object]) -> Procedure:
    """From values and the stock's defaults. What cannot run on the stock is an `InputError`."""
    kind = find_kind(stock, kind_name)
    if reason := unavailable(stock, kind):
        raise reason
    procedure = _checked(kind, {**defaults(stock, kind), **values})
    kind.check(stock, procedure.values)
    quota_shares(stock, procedure.values)
    if procedure.fits_model and not stock.has_history:
        raise InputError(
            "The full assessment needs the history of the fishery, and this stock has only its "
            "present state. Use assessment=shortcut."
        )
    return procedure


def parse_procedure(stock: Stock, text: str) -> Procedure:
    """From text such as `index:lambda2=180,window=2`."""
    return make_procedure(stock, *split_settings(text))


def _checked(kind: Kind, given: Mapping[str, object]) -> Procedure:
    values: Values = {name: kind.parameter(name).parse(value) for name, value in given.items()}
    for low, high in kind.rule.ordered:
        if kind.parameter(low).applies(values) and values[low] >= values[high]:
            raise InputError(
                "{low} ({low_value}) must be below {high} ({high_value}): "
                "fishing has to be cut back before it is stopped.",
                low=kind.parameter(low).mention,
                low_value=Amount(values[low], kind.parameter(low).unit),
                high=kind.parameter(high).mention,
                high_value=Amount(values[high], kind.parameter(high).unit),
            )
    if values.get("ceiling") is not None and values["floor"] > values["ceiling"]:
        raise InputError(
            "{low} ({floor}) must not be above {high} ({ceiling}).",
            low=kind.parameter("floor").mention,
            floor=Amount(values["floor"]),
            high=kind.parameter("ceiling").mention,
            ceiling=Amount(values["ceiling"]),
        )
    return Procedure(kind, values)
