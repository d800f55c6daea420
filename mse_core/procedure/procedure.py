"""A procedure is a kind with a value for each parameter, written `KIND:name=value,...`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from mse_core.messages import Amount, InputError, Worded, unknown
from mse_core.parameter import Parameter, Value, Values, settings_text, split_settings
from mse_core.procedure.builder import check_built_name
from mse_core.procedure.history import span_of
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS, known_kind, stored_name
from mse_core.procedure.levers import levers_of, quota_shares
from mse_core.procedure.limits import SIDES, with_sides
from mse_core.procedure.preset import Follows
from mse_core.stock.description import Stock
from mse_core.stock.lengths import NO_LENGTH_CURVE, length_terms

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
        kind = self.kind
        # The text of a kind that 1.0.0 had names a later limit only if that is in use.
        later = [p for p in kind.limits if p.sealed and not kind.is_preset]
        idle = [p.name for p in later if self.values[p.name] == p.default]
        values = {name: value for name, value in self.values.items() if name not in idle}
        return settings_text(kind.name, with_fallback(kind, values))

    @cached_property
    def limits(self) -> Values:
        """The values less a user's own sliders, which may have a limit's name."""
        own = {p.name for p in self.kind.parameters if p.own}
        return {name: value for name, value in self.values.items() if name not in own}

    def lag(self, years_gone: int) -> int:
        """The years of data that are not ready, when so many of the projection have gone.

        A preset may read all that is on record, so its lag holds back only simulated years.
        """
        lag = int(self.limits.get("lag", 0))
        return min(lag, years_gone) if self.kind.is_preset else lag

    def first_quota(self, stock: Stock) -> float:
        """The quota that its first one changes from."""
        given = self.limits.get("last_quota")
        return stock.last_catch if given is None else float(given)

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
        usual = defaults(stock, self.kind, self.values)
        changed = {name: value for name, value in self.values.items() if value != usual[name]}
        if "max_change" in changed or any(
            self.values[s] is None for s in _sides(self.kind) if s in changed
        ):
            # Naming one of the three can change the others.
            changed |= {name: self.values[name] for name in ("max_change", *_sides(self.kind))}
        return settings_text(self.kind.name, with_fallback(self.kind, changed))

    def replace(self, **changes: object) -> "Procedure":
        """A copy with some values changed, each checked against its parameter."""
        return _checked(self.kind, with_sides(changes, self.values, _sides(self.kind)))


def _sides(kind: Kind) -> tuple[str, ...]:
    return tuple(p.name for p in kind.limits if p.name in SIDES)


def with_fallback(kind: Kind, values: Values) -> Values:
    """Values to be given again, less a largest rise or cut that is to follow `max_change`."""
    off = [side for side in _sides(kind) if values.get(side) is None]
    return {name: value for name, value in values.items() if name not in off}


def stored_text(text: str) -> str:
    """A procedure's text as a workshop keeps it."""
    name, colon, settings = text.partition(":")
    return stored_name(name.strip()) + colon + settings


def find_kind(stock: Stock, name: str) -> Kind:
    """The kind, with the stock's levers and its settings for each index."""
    if (kind := known_kind(name)) is None:
        check_built_name(name)
        raise unknown("procedure", name, (Worded(k.name, k.title) for k in KINDS.values()))
    return _for_stock(stock, kind)


@lru_cache(maxsize=512)
def _for_stock(stock: Stock, kind: Kind) -> Kind:
    if kind.by_index:
        kind = replace(kind, rule=replace(kind.rule, minor=kind.by_index(stock) + kind.rule.minor))
    return replace(kind, levers=levers_of(stock)) if kind.fishes else kind


def defaults(stock: Stock, kind: Kind, given: Values | None = None) -> dict[str, Value]:
    """A stock's default for `KIND.name`, else for `name`, else the kind's, else the parameter's.

    A preset's are never the stock's, but for its levers. One that `Follows` another parameter
    does so as that is `given`. None stands for one that the history cannot supply.
    """
    suggested, found = kind.suggest(stock), {}
    for p in kind.all_parameters:
        usual = suggested.get(p.name, p.default)
        if not (p.sealed or (kind.is_preset and p not in kind.levers)):
            usual = usual if p.own else stock.defaults.get(p.name, usual)
            usual = stock.defaults.get(f"{kind.name}.{p.name}", usual)
        if isinstance(usual, Follows):
            leader = (given or {}).get(usual.leader, suggested[usual.leader])
            usual = usual.share * float(str(kind.parameter(usual.leader).parse(leader)))
        found[p.name] = None if usual is None else p.parse(usual)
    return found


def slider_range(stock: Stock, parameter: Parameter) -> tuple[float, float, float]:
    """Lowest value, highest value and step, on the stock's own scale where it gives one."""
    if parameter.sealed and parameter.unit != "year":
        low, high, step = span_of(stock, parameter.span) if parameter.span else parameter.slider
        # One that a rule divides by starts a step above 0.
        return low + step * (low < parameter.bounds[0]), high, step
    usual = (stock.first_year, stock.last_year, 1) if parameter.unit == "year" else parameter.slider
    return usual if parameter.own else stock.sliders.get(parameter.name, usual)


def unavailable(stock: Stock, kind: Kind) -> InputError | None:
    """Why a kind of procedure cannot run on a stock as it comes, if the stock lacks the data."""
    usual = {parameter.name: parameter.default for parameter in kind.parameters}
    return _lacks_data(stock, kind) or _lacks_years(stock, kind, usual)


def _named(kind: Kind) -> Worded:
    return Worded(f"{kind.title} ({kind.name})", kind.title)


def _lacks_data(stock: Stock, kind: Kind) -> InputError | None:
    indicator = kind.indicator
    if indicator.needs_ages and not any(a.samples for a in stock.ages.values() if a.sex == "both"):
        return InputError("{kind} needs age samples, and this stock has none.", kind=_named(kind))
    reads_past = any(parameter.unit == "year" for parameter in kind.parameters)
    must_fit = indicator.fits_model and not indicator.from_truth
    if (reads_past or must_fit) and not stock.has_history:
        return InputError(
            "{kind} needs the history of the fishery, and this stock has only its present state.",
            kind=_named(kind),
        )
    if indicator.uses_lengths and not kind.own and length_terms(stock) is None:
        return InputError("{name}: {label}", name=_named(kind), label=Worded(NO_LENGTH_CURVE))
    return None


def _lacks_years(stock: Stock, kind: Kind, values: Values) -> InputError | None:
    cause = kind.rule.lacks(values, stock) if kind.rule.lacks else None
    return cause and InputError("{name}: {label}", name=_named(kind), label=cause)


def make_procedure(stock: Stock, kind_name: str, values: Mapping[str, object]) -> Procedure:
    """From values and the stock's defaults. What cannot run on the stock is an `InputError`."""
    kind = find_kind(stock, kind_name)
    if reason := _lacks_data(stock, kind):
        raise reason
    usual = defaults(stock, kind, values)
    for p in kind.parameters:
        if usual[p.name] is None and not (p.optional or p.name in values):
            raise InputError(
                "{field} must be given, because this stock's history suggests no value. {why}",
                field=p.mention,
                why=Worded(p.explanation),
            )
    procedure = _checked(kind, with_sides(values, usual, _sides(kind)))
    if reason := _lacks_years(stock, kind, procedure.values):
        raise reason
    kind.check(stock, procedure.values)
    quota_shares(stock, procedure.values)
    if procedure.fits_model and not stock.has_history:
        raise InputError(
            "The full assessment needs the history of the fishery, and this stock has only its "
            "present state. Use assessment=shortcut."
        )
    return procedure


def varied(stock: Stock, procedure: Procedure, changes: Values) -> Procedure:
    """`Procedure.replace`, with the checks that need the stock."""
    changed = procedure.replace(**changes)
    if reason := _lacks_years(stock, changed.kind, changed.values):
        raise reason
    changed.kind.check(stock, changed.values)
    return changed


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
