"""A stock's limit and target reference points, which divide its size into three zones."""

from typing import Literal, Self, TypeAlias, TypeVar

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array, Columns
from mse_core.record import Record

Basis: TypeAlias = Literal["bmsy", "b0", "biomass"]
Size = TypeVar("Size", float, Array)

CROSSED = N_(
    "In {names} the limit is not under both the target and the unfished stock. Check its unit."
)
# Anything larger was meant as a biomass, or as a percentage.
_LARGEST_SHARE = {"bmsy": 3, "b0": 1}


class Zones(Record):
    """Spawning biomass is Critical under the limit, and Healthy from the target. It needs format 2.

    The defaults are those of Fisheries and Oceans Canada. No procedure reads these points.
    """

    limit: PositiveFloat = Field(default=0.4, description="The limit reference point.")
    limit_basis: Basis = Field(
        default="bmsy",
        description="The limit is a share of each future's true BMSY or B0, or a spawning biomass "
        "in the stock's unit.",
    )
    target: PositiveFloat = Field(
        default=0.8,
        description="The target, or upper stock reference. Where it falls under the limit, the "
        "limit stands for both.",
    )
    target_basis: Basis = Field(default="bmsy", description="As for the limit.")

    def limit_biomass(self, b0: Size, bmsy: Size) -> Size:
        """The limit as a spawning biomass, given the true B0 and BMSY."""
        return self.limit * _base(self.limit_basis, b0, bmsy)

    def target_biomass(self, b0: Size, bmsy: Size) -> Size:
        """The same for the target, which is never under the limit."""
        target, limit = (
            self.target * _base(self.target_basis, b0, bmsy),
            self.limit_biomass(b0, bmsy),
        )
        return target + (limit - target) * (limit > target)

    def zone_of(self, spawning_biomass: Array, b0: Size, bmsy: Size) -> Columns:
        """0 is the Critical zone, 1 the Cautious and 2 the Healthy."""
        edges = self.limit_biomass(b0, bmsy), self.target_biomass(b0, bmsy)
        zone: Columns = np.sum([spawning_biomass >= edge for edge in edges], axis=0)
        return zone

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("limit", "target"):
            value, basis = getattr(self, name), getattr(self, f"{name}_basis")
            if value > _LARGEST_SHARE.get(basis, value):
                raise InputError(
                    "A reference point of {value} times {basis} is too large. Write 40% as 0.4, or "
                    "give a biomass with {name}_basis=biomass.",
                    value=f"{value:g}",
                    basis=basis.upper(),
                    name=name,
                )
        if self.limit_basis == self.target_basis and self.limit > self.target:
            raise InputError("The limit reference point must not be above the target. Set both.")
        return self


def _base(basis: Basis, b0: Size, bmsy: Size) -> Size:
    bases: dict[str, Size] = {"bmsy": bmsy, "b0": b0, "biomass": 0 * b0 + 1}
    return bases[basis]


USUAL_ZONES = Zones()
