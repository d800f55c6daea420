"""An assessment's own history and schedules, which a scenario replays in place of a fit.

Tables are [year, sex, age], as `packed` has them. Numbers are thousands and weights kg, so that
their product is in the stock's unit. Rates are per year.
"""

from collections.abc import Callable
from typing import Self

import numpy as np
from pydantic import Field, PositiveFloat

from mse_core.equations.recruitment import CurveName
from mse_core.numerics.arrays import Array, ratio
from mse_core.record import Record
from mse_core.stock.packed import Packed, unpack
from mse_core.stock.stated import Stated

FISH_PER_THOUSAND = 1000


class FleetAtAge(Record):
    """What a fleet kills. Discards that survive are no part of it."""

    name: str = Field(description="As the assessment has it.")
    fishing: Packed = Field(description="F, of landings and dead discards together.")
    weight: Packed = Field(description="The mean weight of a fish that it kills (kg).")
    landed: Packed | None = Field(
        default=None, description="The share of the weight killed that is landed, if not all."
    )


class YearlySchedules(Record):
    """The rates of each year, as packed tables by year, sex and age."""

    mortality: Packed = Field(description="M, per year.")
    weight: Packed = Field(description="The weight of a fish in the stock, for indices (kg).")
    spawning_output: Packed = Field(
        description="Maturity times weight, or eggs, of a fish that lives until spawning."
    )
    natural_before_spawning: Packed | None = Field(
        default=None, description="The share of M that comes before spawning, if any does."
    )
    fishing_before_spawning: Packed | None = Field(default=None, description="The same for F.")
    fleets: tuple[FleetAtAge, ...] = Field(min_length=1, description="All that kill fish.")

    @property
    def fishing(self) -> Array:
        """All fleets' F."""
        return np.array(np.sum([unpack(fleet.fishing) for fleet in self.fleets], axis=0))

    def tables(self) -> list[str]:
        """Every table that is given."""
        return [table for record in (self, *self.fleets) for table in _tables(record).values()]

    def changed(self, change: Callable[[Array], Array]) -> Self:
        """With the same change to every table."""

        def new(record: Record) -> dict[str, Array]:
            return {name: change(unpack(table)) for name, table in _tables(record).items()}

        return self.replace(**new(self), fleets=[one.replace(**new(one)) for one in self.fleets])

    def spawning_per_fish(self, *, fished: bool = True) -> Array:
        """The output of a fish that is alive at the start of the year."""
        output = unpack(self.spawning_output)
        if self.natural_before_spawning:
            output = output * np.exp(-unpack(self.natural_before_spawning) * unpack(self.mortality))
        if fished and self.fishing_before_spawning:
            output = output * np.exp(-unpack(self.fishing_before_spawning) * self.fishing)
        return output

    def mean_of(self, years: slice) -> Self:
        """One year, with the mean rates of some. A fleet's weights count as much as its F."""

        def mean(table: str | None, by: Array | None = None) -> Array | None:
            if table is None:
                return None
            values = unpack(table)[years]
            plain: Array = values.mean(axis=0, keepdims=True)
            if by is None:
                return plain
            total = by[years].sum(axis=0)
            return np.where(total > 0, ratio((by[years] * values).sum(axis=0), total), plain)

        fleets = [
            fleet.replace(
                fishing=mean(fleet.fishing),
                weight=mean(fleet.weight, unpack(fleet.fishing)),
                landed=mean(fleet.landed, unpack(fleet.fishing) * unpack(fleet.weight)),
            )
            for fleet in self.fleets
        ]
        return self.replace(**{n: mean(t) for n, t in self if n != "fleets"}, fleets=fleets)

    def pooled(self, name: str = "") -> Self:
        """With one fleet that kills and lands what all of them do."""
        killed = [unpack(fleet.fishing) * unpack(fleet.weight) for fleet in self.fleets]
        total = np.sum(killed, axis=0)
        weight = np.where(self.fishing > 0, ratio(total, self.fishing), unpack(self.weight))
        landed = None
        if any(fleet.landed for fleet in self.fleets):
            shares = [unpack(fleet.landed) if fleet.landed else 1 for fleet in self.fleets]
            kept = np.sum([share * one for share, one in zip(shares, killed, strict=True)], axis=0)
            landed = np.where(total > 0, ratio(kept, total), 1)
        fleet = {"name": name, "fishing": self.fishing, "weight": weight, "landed": landed}
        return self.replace(fleets=[fleet])


def _tables(record: Record) -> dict[str, str]:
    return {name: table for name, table in record if table and name not in ("name", "fleets")}


class Replay(Record):
    """An assessment's own fit, which is the truth in this scenario. It needs format 2."""

    file: str = Field(description="The file that it was read from.")
    program: str = Field(description="The program that made it.")
    numbers: Packed = Field(description="Thousands of fish at the start of each year.")
    following: Packed = Field(
        description="Those of the first projection year. Recruits of 0 are left to the curve."
    )
    past: YearlySchedules = Field(description="Those of the history, with the fleets pooled.")
    future: YearlySchedules = Field(
        description="One year that holds throughout the projection, with the stock's fleets in "
        "order. They keep these proportions of F, unless a procedure sets their shares."
    )
    curve: CurveName = Field(default="beverton-holt", description="The stock-recruit curve.")
    curve_is_fitted: bool = Field(
        default=False, description="The import fitted it to the assessment's stock and recruits."
    )
    power: PositiveFloat = Field(
        default=1, description="Ricker's curve becomes the survival-based one at any but 1."
    )
    r0: PositiveFloat = Field(description="Thousands of recruits of both sexes at `curve_b0`.")
    curve_b0: PositiveFloat = Field(
        description="The spawning output that steepness refers to. It is `b0`, unless the "
        "assessment's benchmarks have other schedules than its virgin stock."
    )
    female_share: float = Field(
        default=0.5, gt=0, lt=1, description="The share of recruits that is female, of two sexes."
    )
    size_sd: float = Field(
        default=0, ge=0, le=3, description="Log-scale SD of present size, drawn in each future."
    )
    folded: bool = Field(default=False, description="Seasons or areas were folded into one.")
    msy_rate: PositiveFloat | None = Field(
        default=None,
        description="For a folded stock, FMSY as it was found with the seasons and areas kept.",
    )
    forecasting: YearlySchedules | None = Field(
        default=None,
        description="Those of the assessment's own forecast, for the comparison with it alone.",
    )
    stated: Stated = Field(default=Stated(), description="The assessment's own results.")
