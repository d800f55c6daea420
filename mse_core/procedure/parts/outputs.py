"""What a rule sets: a catch, a multiple of the last quota, a harvest rate or F, or effort."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

from mse_core.assessment.estimate import Estimate
from mse_core.messages import N_, Amount, Worded
from mse_core.numerics.arrays import Array
from mse_core.parameter import Values
from mse_core.procedure.parts.readings import Reading
from mse_core.procedure.parts.setting import Setting, value_of
from mse_core.stock.description import Stock

AT_THAT_RATE = N_("The quota is the catch that this rate is expected to take.")


@dataclass(frozen=True)
class Output(ABC):
    """A `level`, which shapes then scale, and the way in which the result becomes advice."""

    level: Setting = 1

    # A sentence to follow those of the shapes
    closing: ClassVar[str] = ""

    @property
    @abstractmethod
    def axis(self) -> tuple[str, str]:
        """The level's label and unit."""

    @abstractmethod
    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        """In the stock's unit, unless it is effort. `last` is the last limit."""

    @abstractmethod
    def words(self, values: Values, stock: Stock) -> Worded:
        """A noun phrase for the unscaled level."""

    def amount(self, values: Values) -> Amount:
        """The level, for a sentence."""
        return Amount(value_of(self.level, values), self.axis[1])


@dataclass(frozen=True)
class Catch(Output):
    """A catch in the stock's unit."""

    axis = N_("Quota"), "stock"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        return level

    def words(self, values: Values, stock: Stock) -> Worded:
        return Worded(N_("a catch of {level}"), level=self.amount(values))


@dataclass(frozen=True)
class LastQuota(Output):
    """A multiple of the last limit."""

    axis = N_("New quota against the last"), "%"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        return level * last

    def words(self, values: Values, stock: Stock) -> Worded:
        if value_of(self.level, values) == 1:
            return Worded(N_("the last quota"))
        return Worded(N_("{level} of the last quota"), level=self.amount(values))


@dataclass(frozen=True, kw_only=True)
class PerIndex(Output):
    """A catch for each unit of an `index`."""

    index: Reading

    axis = N_("Quota per unit of survey"), "stock"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        return level * self.index.measure(values, estimate)

    def words(self, values: Values, stock: Stock) -> Worded:
        index = self.index.words(values, stock)
        return Worded(
            N_("{level} for each unit of {index}"), level=self.amount(values), index=index
        )


@dataclass(frozen=True)
class HarvestRate(Output):
    """A share of the estimated exploitable biomass or, `of_msy`, a multiple of the MSY rate."""

    of_msy: bool = False

    @property
    def axis(self) -> tuple[str, str]:
        return N_("Fishing rate against FMSY") if self.of_msy else N_("Harvest rate"), "%"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        if self.of_msy:
            assert estimate.msy_rate is not None
            level = level * estimate.msy_rate
        return level * estimate.biomass

    def words(self, values: Values, stock: Stock) -> Worded:
        text = (
            N_(
                "the estimated fishable stock, taken at {level} of the estimated rate of greatest "
                "long-term catch (FMSY)"
            )
            if self.of_msy
            else N_("{level} of the estimated fishable stock")
        )
        return Worded(text, level=self.amount(values))


_RATES = {
    "": (N_("Fishing mortality (F)"), "", N_("a fishing mortality of {level} a year")),
    "fmsy": (
        N_("Fishing rate against FMSY"),
        "%",
        N_("{level} of the fishing rate of greatest long-term catch (FMSY)"),
    ),
    "spr": (
        N_("Fishing rate against SPR rate"),
        "%",
        N_(
            "{level} of the fishing rate that leaves each young fish {spr} of its lifetime spawning"
        ),
    ),
}


@dataclass(frozen=True)
class FishingMortality(Output):
    """F per year on the most heavily fished age: as it is, or as a multiple of a `basis`."""

    basis: Literal["", "fmsy", "spr"] = ""

    closing = AT_THAT_RATE

    @property
    def axis(self) -> tuple[str, str]:
        return _RATES[self.basis][:2]

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        state = estimate.state
        assert state is not None
        if self.basis:
            rate, _ = state.at_spr(values["spr"]) if self.basis == "spr" else state.at_msy()
            level = level * rate
        return state.catch_at(level)

    def words(self, values: Values, stock: Stock) -> Worded:
        spr = Amount(values.get("spr", 0), "%")
        return Worded(_RATES[self.basis][2], level=self.amount(values), spr=spr)


@dataclass(frozen=True)
class CatchAtSpr(Output):
    """A share of the catch at the F whose spawning potential ratio is the parameter `spr`."""

    axis = N_("Share of the ABC"), "%"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        state = estimate.state
        assert state is not None
        return level * state.catch_at(state.at_spr(values["spr"])[0])

    def words(self, values: Values, stock: Stock) -> Worded:
        text = N_(
            "the catch at the fishing rate that leaves each young fish {spr} of its lifetime "
            "spawning"
        )
        return Worded(text, spr=Amount(values["spr"], "%"))


@dataclass(frozen=True)
class Effort(Output):
    """A share of today's fishing effort. There is then no quota."""

    axis = N_("Effort against today's"), "%"

    def advice(self, values: Values, level: Array, estimate: Estimate, last: Array) -> Array:
        return level

    def words(self, values: Values, stock: Stock) -> Worded:
        return Worded(N_("{level} of today's fishing effort"), level=self.amount(values))
