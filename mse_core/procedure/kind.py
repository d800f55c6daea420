"""A kind of procedure: its parameters, its estimator and its rule."""

from collections.abc import Callable
from dataclasses import dataclass

from mse_core.assessment.estimate import ControlPoints, Estimate, Estimator, StockState
from mse_core.assessment.observations import Assumptions
from mse_core.messages import unknown
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.limits import LIMITS
from mse_core.stock.description import Stock

QUICK_BATCH = 800
FULL_ASSESSMENT = "full"


@dataclass(frozen=True, eq=False)
class Truth:
    """The one door to the true stock, by replicate, in the last year before a quota.

    `picture` gives the stock at the start of the following year. `shocks` gives standard normal
    draws [projection year so far, replicate], from which a made-up assessment takes its errors.
    """

    exploitable_biomass: Array
    depletion: Array
    umsy: Array
    picture: Callable[[], StockState]
    shocks: Callable[[], Array]


@dataclass(frozen=True)
class RuleShape:
    """How to draw a rule: `rate` as a function of status, and what the two axes mean.

    `corners` names the values at which the line bends, where the kind's `ordered` does not.
    `rate` takes values on the scale of status, which `drawn_values` gives for any procedure.
    """

    status_label: str
    status_unit: str
    rate_label: str
    rate_unit: str
    rate: Callable[[Values, Array], Array]
    corners: tuple[str, ...] = ()


@dataclass(frozen=True)
class Kind:
    """`rule` turns an estimate and last year's limit into advice, by replicate.

    A kind has an `estimator`, which sees observations, or an `oracle`, which sees the truth,
    or neither. With both, its `assessment` parameter chooses, so ask the `Procedure` what it does.
    `ordered` lists pairs of parameters of which the first must be the smaller. `suggest` derives
    defaults from a stock, and `check` refuses values that do not suit it.
    `batch` is how many replicates are best simulated together. A model's track through time is
    of spawning biomass if `tracks_spawners`, and otherwise of exploitable biomass.
    `levers` are the settings that a particular stock adds to every kind that fishes.
    """

    name: str
    title: str
    explanation: str
    parameters: tuple[Parameter, ...]
    rule: Callable[[Values, Estimate, Array], Array]
    estimator: Callable[[Assumptions, Values], Estimator] | None = None
    oracle: Callable[[Values, Truth], Estimate] | None = None
    shape: RuleShape | None = None
    ordered: tuple[tuple[str, str], ...] = ()
    control_points: Callable[[Values, StockState], ControlPoints] | None = None
    suggest: Callable[[Stock], Values] = lambda _stock: {}
    check: Callable[[Stock, Values], None] = lambda _stock, _values: None
    fits_model: bool = False
    uses_ages: bool = False
    needs_ages: bool = False
    tracks_spawners: bool = False
    batch: int = QUICK_BATCH
    levers: tuple[Parameter, ...] = ()

    @property
    def feedback(self) -> bool:
        return self.estimator is not None or self.oracle is not None

    @property
    def all_parameters(self) -> tuple[Parameter, ...]:
        return self.parameters + (LIMITS if self.feedback else ()) + self.levers

    def parameter(self, name: str) -> Parameter:
        for parameter in self.all_parameters:
            if parameter.name == name:
                return parameter
        raise unknown(f"parameter of {self.name}", name, (p.name for p in self.all_parameters))
