"""Prices and costs, as somebody entered them. No stock has any until then."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Self, TypeAlias

from pydantic import Field, model_validator

from mse_core.messages import InputError
from mse_core.record import Record

MAX_GRADES = 6
MAX_PRICE = 1e9
MAX_COST_SHARE = 3.0
Price: TypeAlias = Annotated[float, Field(ge=0, le=MAX_PRICE)]


class FleetEconomics(Record):
    """What one fleet is paid and spends today. Prices are for each unit of landings."""

    price: float = Field(gt=0, le=MAX_PRICE, description="For fish that have no other price.")
    cost_share: float | None = Field(
        default=None,
        ge=0,
        le=MAX_COST_SHARE,
        description="The share of today's revenue that goes on costs. Profit needs it.",
    )
    undersized_price: Price | None = Field(
        default=None,
        description="For landed fish under the stock's `size_limit`. Without it, they fetch the "
        "lowest grade's price, or else `price`.",
    )
    grade_prices: tuple[Price, ...] = Field(
        default=(), description="One for each of the `grades`, or none."
    )


class Economics(Record):
    """Prices and costs by fleet. It needs format 2. Only the `grades` bear on a simulation."""

    currency: str = Field(default="", max_length=12, description="The label for money.")
    discount_rate: float = Field(
        default=0.05, ge=0, le=1, description="Per year, for the net present value."
    )
    grades: tuple[Annotated[float, Field(gt=0, le=1e4)], ...] = Field(
        default=(),
        max_length=MAX_GRADES,
        description="The top weight in kg of one fish in each grade but the largest, rising.",
    )
    fleets: dict[str, FleetEconomics] = Field(default={}, description="By the name of a fleet.")
    entered_by: str = Field(default="", max_length=80, description="Whose figures these are.")

    @model_validator(mode="after")
    def _check_grades(self) -> Self:
        if any(lighter >= heavier for lighter, heavier in pairwise(self.grades)):
            raise InputError("The grades must be in order of rising weight.")
        for name, fleet in self.fleets.items():
            if len(fleet.grade_prices) not in (0, len(self.grades)):
                raise InputError("{fleet} needs a price for every grade, or for none.", fleet=name)
        return self

    def for_all(self, fleets: Iterable[str], settings: Mapping[str, object]) -> "Economics":
        """With some of the `ECONOMIC_SETTINGS` changed, alike for each of these fleets."""
        own = {n: settings[n] for n in ("price", "cost_share") if n in settings}
        changed: dict[str, object] = dict(self.fleets)
        for name in fleets if own else ():
            if name not in self.fleets and "price" not in own:
                raise InputError("cost_share is a share of revenue, so it needs a price too.")
            changed[name] = FleetEconomics.parse(dict(iter(self.fleets.get(name, ()))) | own)
        return self.replace(**{n: v for n, v in settings.items() if n not in own}, fleets=changed)


NO_ECONOMICS = Economics()
ECONOMIC_SETTINGS = ("price", "cost_share", "discount_rate", "currency", "entered_by")
