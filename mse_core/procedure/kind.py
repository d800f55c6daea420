"""A kind of procedure: an indicator and a rule, under a name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from mse_core.messages import N_, Worded, unknown
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import NO_INDICATOR, Indicator
from mse_core.procedure.limits import AGREED, limits_on
from mse_core.procedure.names import RELEASED_KINDS, RELEASED_SETTINGS
from mse_core.procedure.parts.setting import INDEX, SHARE, Scale
from mse_core.procedure.rules.rule import Locator, Rule, RuleShape
from mse_core.stock.description import Stock
from mse_core.stock.note import Note


@dataclass(frozen=True)
class Source:
    """Where a preset comes from.

    Attributes:
        agency: Who has adopted it, if anyone has.
        unchecked: A sentence that names the constants that were not checked against the source.
        unchecked_limits: The limits among those. A rule's own parameters carry their own mark.
    """

    agency: str
    reference: str
    unchecked: str = ""
    unchecked_limits: tuple[str, ...] = ()


@dataclass(frozen=True)
class Kind:
    """A management procedure whose parameters have no values yet.

    Attributes:
        name: As in `--procedure NAME`, and in workshop files.
        suggest: Derives defaults from a stock.
        check: Raises `InputError` for values that do not suit a stock.
        fishes: Whether it ever sets a quota above 0, so that levers can matter.
        levers: The settings that a particular stock adds. `find_kind` fills them in.
        short: Stands in for the title on a crowded chart.
        by_index: Makes the rule's settings for each of a stock's indices. `find_kind` adds them.
        cautions: What must be said beside its results, for a stock and values.
        own: Whether it is a user's code.
    """

    name: str
    title: str
    explanation: str
    indicator: Indicator
    rule: Rule
    suggest: Callable[[Stock], Values] = lambda _stock: {}
    check: Callable[[Stock, Values], None] = lambda _stock, _values: None
    fishes: bool = True
    levers: tuple[Parameter, ...] = ()
    short: str = ""
    source: Source | None = None
    by_index: Callable[[Stock], tuple[Parameter, ...]] | None = None
    cautions: Callable[[Stock, Values], list[Note]] = lambda _stock, _values: []
    own: bool = False

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def is_preset(self) -> bool:
        """Whether it came after release 1.0.0, and so brings all its own defaults."""
        return not (self.own or self.name in RELEASED_KINDS)

    @property
    def feedback(self) -> bool:
        """Whether its quotas respond to the stock. Only then has it limits."""
        return self.indicator is not NO_INDICATOR

    @property
    def control_points(self) -> Locator | None:
        """How its rule finds its control points, if those are estimated."""
        return self.rule.control_points

    @property
    def shape(self) -> RuleShape | None:
        """The rule's, against the indicator's status unless the rule has its own measure."""
        shape, indicator = self.rule.shape, self.indicator
        if shape is None or shape.status_label:
            return shape
        return replace(shape, status_label=indicator.label, status_unit=indicator.unit)

    @property
    def status_scale(self) -> Scale:
        """That of the status which its rule reads."""
        return self.rule.status_scale or (INDEX if self.indicator.unit == "survey" else SHARE)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The rule's and the indicator's, main one first. Of two with one name, the rule's."""
        taken = {p.name for p in (*self.rule.parameters, *self.rule.minor)}
        of_indicator = (p for p in self.indicator.parameters if p.name not in taken)
        found = (*self.rule.parameters, *of_indicator, *self.rule.minor)
        return tuple(replace(p, sealed=True) if self.is_preset else _guarded(p) for p in found)

    @cached_property
    def limits(self) -> tuple[Parameter, ...]:
        """Those on its quota, less any whose name is one of its own parameters'."""
        effort, taken = self.rule.sets_effort, {p.name for p in self.parameters}
        offered = (
            limits_on(self.status_scale, effort=effort) if self.feedback else (AGREED,) * effort
        )
        unchecked = self.source.unchecked_limits if self.source else ()
        marked = (replace(p, unchecked=True) if p.name in unchecked else p for p in offered)
        return tuple(_guarded(p) for p in marked if p.name not in taken)

    @cached_property
    def all_parameters(self) -> tuple[Parameter, ...]:
        """Its own, then the limits, then the levers."""
        return self.parameters + self.limits + self.levers

    def parameter(self, name: str) -> Parameter:
        """One of `all_parameters`, or an `InputError` that lists them."""
        for parameter in self.all_parameters:
            if parameter.name == name:
                return parameter
        field = Worded(N_("parameter of {kind}"), kind=Worded(self.name, self.title))
        raise unknown(field, name, (p.mention for p in self.all_parameters))


def _guarded(parameter: Parameter) -> Parameter:
    free = parameter.own or parameter.name in RELEASED_SETTINGS
    return parameter if free else replace(parameter, sealed=True)
