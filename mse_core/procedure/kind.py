"""A kind of procedure: an indicator and a rule, under a name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from mse_core.messages import N_, Worded, unknown
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import NO_INDICATOR, Indicator
from mse_core.procedure.limits import LIMITS
from mse_core.procedure.rules.rule import Locator, Rule, RuleShape
from mse_core.stock.description import Stock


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

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The rule's and the indicator's, main one first. Of two with one name, the rule's."""
        taken = {p.name for p in (*self.rule.parameters, *self.rule.minor)}
        of_indicator = (p for p in self.indicator.parameters if p.name not in taken)
        return (*self.rule.parameters, *of_indicator, *self.rule.minor)

    @cached_property
    def all_parameters(self) -> tuple[Parameter, ...]:
        """Its own, then the limits, then the levers."""
        return self.parameters + (LIMITS if self.feedback else ()) + self.levers

    def parameter(self, name: str) -> Parameter:
        """One of `all_parameters`, or an `InputError` that lists them."""
        for parameter in self.all_parameters:
            if parameter.name == name:
                return parameter
        field = Worded(N_("parameter of {kind}"), kind=Worded(self.name, self.title))
        raise unknown(field, name, (p.mention for p in self.all_parameters))
