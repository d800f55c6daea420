"""How a fishery is managed, apart from the size of its quota."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pydantic import Field

from mse_core.record import Record

Recovery: TypeAlias = Literal["reached-by", "above-in"]


class RebuildingTerms(Record):
    """When a stock counts as rebuilt, and the plan in force (Hamel 2005, section 2)."""

    target: float = Field(
        default=0.4,
        gt=0,
        lt=1,
        description="The spawning biomass of a rebuilt stock, as a share of B0.",
    )
    recovery: Recovery = Field(
        default="reached-by",
        description="With `reached-by`, getting there once is enough. With `above-in`, the stock "
        "must be there in the year asked about.",
    )
    declared: int | None = Field(
        default=None,
        description="The year in which the stock was declared overfished, which starts the clock; "
        "otherwise the first projection year does. A past year needs `declared_numbers` in every "
        "scenario.",
    )
    by: int | None = Field(default=None, description="The target year of the plan in force.")
    probability: float = Field(
        default=0.5, gt=0, lt=1, description="The plan's probability of rebuilding by then."
    )
    spr: float | None = Field(
        default=None, ge=0.05, le=1, description="The plan's spawning potential ratio."
    )
    limit_spr: float = Field(
        default=0.5,
        ge=0.05,
        le=1,
        description="The spawning potential ratio that gives the highest acceptable catch (the "
        "ABC).",
    )


@dataclass(frozen=True)
class Regulations:
    """What differs from the stock's own rules. Mappings are by the name of a fleet.

    Fish under `size_limit` cm are released, or with `full_retention` landed against the quota.
    A fleet avoids catching the share `avoided` of them. `shares` divide the whole quota.
    """

    size_limit: float | None = None
    full_retention: bool = False
    avoided: Mapping[str, float] = field(default_factory=dict)
    shares: Mapping[str, float] | None = None


STATUS_QUO = Regulations()
